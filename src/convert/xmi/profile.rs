//! Applies SysML's profile to the model, and defines ours for the attributes that SysML has no place for.

use super::Flavour;
use crate::convert::outline::{end_tag, identifier_like, start_tag};
use crate::xmi::own::{PROFILE, PROPERTY, STEREOTYPE};

const UML: &str = "http://www.omg.org/spec/UML/20131001";

const FOR_PAPYRUS: &str = r#"    <profileApplication xmi:type="uml:ProfileApplication" xmi:id="reqdesk.sysml">
      <eAnnotations xmi:type="ecore:EAnnotation" xmi:id="reqdesk.sysml.definition" source="http://www.eclipse.org/uml2/2.0.0/UML">
        <references xmi:type="ecore:EPackage" href="http://www.eclipse.org/papyrus/sysml/1.6/SysML#//requirements"/>
      </eAnnotations>
      <appliedProfile xmi:type="uml:Profile" href="pathmap://SysML16_PROFILES/SysML.profile.uml#SysML.package_packagedElement_Requirements"/>
    </profileApplication>
"#;

/// Tools make names of XML and of Java from these. `id` and `text` would make a requirement of any class.
pub(super) fn tag_names(names: &[String]) -> Vec<String> {
    identifier_like(names, &["id", "text", "href", "type", "class"])
}

/// The last members of the model. `tags` are the `names` as [`tag_names`] spells them.
pub(super) fn applications(flavour: Flavour, names: &[String], tags: &[String]) -> String {
    if flavour == Flavour::Papyrus {
        return FOR_PAPYRUS.to_owned();
    }
    let mut properties = String::new();
    for (name, tag) in names.iter().zip(tags) {
        let id = format!("{PROPERTY}{tag}");
        start_tag(
            &mut properties,
            4,
            "ownedAttribute",
            &[("xmi:type", "uml:Property"), ("xmi:id", &id), ("name", tag)],
        );
        properties += ">\n";
        let comment = [("xmi:type", "uml:Comment"), ("xmi:id", &format!("{id}.name")), ("body", name)];
        start_tag(&mut properties, 5, "ownedComment", &comment);
        properties += &format!(
            r#"/>
          <type href="{UML}/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="{id}.lower"/>
"#
        );
        end_tag(&mut properties, 4, "ownedAttribute");
    }
    format!(
        r#"    <packagedElement xmi:type="uml:Profile" xmi:id="reqdesk.profile" name="{STEREOTYPE}Profile" URI="{PROFILE}" metamodelReference="reqdesk.profile.uml">
      <packageImport xmi:type="uml:PackageImport" xmi:id="reqdesk.profile.uml">
        <importedPackage href="{UML}/UML.xmi#_0"/>
      </packageImport>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="reqdesk.profile.stereotype" name="{STEREOTYPE}">
        <ownedAttribute xmi:type="uml:Property" xmi:id="reqdesk.profile.base" name="base_Element" association="reqdesk.profile.extension">
          <type href="{UML}/UML.xmi#Element"/>
        </ownedAttribute>
{properties}      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="reqdesk.profile.extension" name="Element_{STEREOTYPE}" memberEnd="reqdesk.profile.end reqdesk.profile.base">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="reqdesk.profile.end" name="extension_{STEREOTYPE}" type="reqdesk.profile.stereotype" aggregation="composite" association="reqdesk.profile.extension"/>
      </packagedElement>
    </packagedElement>
    <profileApplication xmi:type="uml:ProfileApplication" xmi:id="reqdesk.sysml">
      <appliedProfile href="http://www.omg.org/spec/SysML/20181001/SysML.xmi#SysML"/>
    </profileApplication>
    <profileApplication xmi:type="uml:ProfileApplication" xmi:id="reqdesk.profile.applied" appliedProfile="reqdesk.profile"/>
"#
    )
}

//! Models as their tools write them, opened as a user would.

use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::base::Progress;
use crate::format::{Draft, Package, pack};
use crate::model::{MODEL_REQUIREMENT, Object, Role};
use crate::testing::{self, draft, id};
use crate::view::{self, Nesting, Reading, RowKind, Scope, Sheet};

const CAMEO: &str = include_str!("../../fixtures/models/cameo.xmi");
const SPARX: &str = include_str!("../../fixtures/models/sparx.xml");

/// A line for each row: its depth, kind, ID, heading and text.
fn rows(draft: &Draft) -> Vec<String> {
    let model = &draft.model;
    let reading = Reading::new(model);
    let mut lines = Vec::new();
    for scope in Scope::all(model) {
        lines.push(scope.title(model, &reading));
        for row in Sheet::new(model, &reading, scope).rows {
            let object = model.at(row.object.unwrap());
            let nesting = Nesting::of(!model[row.key].children.is_empty());
            let wording = reading.wording(object, nesting);
            let [heading, text] = [wording.heading, wording.text].map(Option::unwrap_or_default);
            let kind = reading.kind(object, nesting);
            lines.push(format!("{} {kind:?}|{}|{heading}|{text}", row.depth, reading.visible_id(object)));
        }
    }
    lines
}

fn links(draft: &Draft) -> Vec<String> {
    let reading = Reading::new(&draft.model);
    draft
        .model
        .relations()
        .map(|link| format!("{}: {}", link.spec_type().unwrap().name(), reading.title(link)))
        .collect()
}

fn value(draft: &Draft, owner: &str, name: &str) -> String {
    let owner = draft.model.at(id(&draft.model, owner));
    view::text_of(owner, owner.definitions().find(|it| it.name() == name).expect(name)).into_owned()
}

fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    Package::from_bytes("a.xmi", bytes.into(), &Progress::default()).unwrap_err().to_string()
}

fn model_with(members: &str, applications: &str) -> String {
    format!("<xmi:XMI xmlns:xmi='x'><uml:Model xmi:id='m'>{members}</uml:Model>{applications}</xmi:XMI>")
}

#[test]
fn cameos_requirements_arrive_with_their_tags_comments_and_links() {
    let draft = draft(CAMEO);
    assert_eq!(
        rows(&draft),
        [
            "Level crossing",
            "0 Heading||Needs|",
            "1 Information|||Agreed in March.",
            "1 Requirement|LC-1|Safety|",
            "2 Requirement|LC-2|Closing|The barrier shall close\nwithin 8 s.",
            "3 Information|||A lorry needs that long.",
            "2 Requirement|LC-3|Warning|Flash at 10² cd[secret.png], see this <secret.txt>.",
            "Linked model elements",
            "0 Information|||Barrier",
            "0 Information|||Tests::Timing",
        ]
    );
    assert_eq!(
        links(&draft),
        ["Satisfy: “Barrier” → LC-2", "Satisfy: “Barrier” → LC-1", "Verify: “Tests::Timing” → LC-2"]
    );
    for (owner, name, expected) in [
        ("element-close", "Stereotype", "performanceRequirement"),
        ("element-close", "risk", "High"),
        ("element-close", "DerivedFrom", "LC-1"),
        ("element-close", "standard", "EN 1\nEN 2"),
        ("reason", "Stereotype", "Rationale"),
        ("barrier", "Stereotype", "Block"),
        ("barrier", "Found in", "Design"),
        ("verifies", "Name", "On site"),
        ("verifies", "Comment", "With a stop watch."),
    ] {
        assert_eq!(value(&draft, owner, name), expected, "{name} of {owner}");
    }
}

#[test]
fn the_report_names_what_was_left_out() {
    assert_eq!(
        draft(CAMEO).package.conversion_report(),
        [
            "test.reqif is a SysML model from MagicDraw UML 19.0. Its requirements (3) and their links (3) were converted to ReqIF, and the rest was left out.",
            "Not all of a formatted text could be kept (1): the picture secret.png is replaced by its name.",
            "Remains of deleted requirements were left out (1): LC-9.",
            "Links lead to elements in other files, which were not read (1): tests.mdzip.",
            "Elements that are no requirement and have no link to one were left out (2): Class “Cabinet”, Package “Design”.",
            "Diagrams were left out (1): Overview.",
        ]
    );
}

#[test]
fn enterprise_architects_extension_gives_texts_tags_and_further_parents() {
    let draft = draft(SPARX);
    assert_eq!(
        rows(&draft),
        [
            "Requirements",
            "0 Heading||Pump|",
            "1 Requirement|P-1||The pump shall prime itself.",
            "2 Requirement||Noise|Below 40 dB\nat < 2 m.",
            "1 Requirement|P-3|Flow|It shall deliver 2 l/min.",
            "Linked model elements",
            "0 Information|||Impeller",
        ]
    );
    assert_eq!(links(&draft), ["Realisation: “Impeller” → P-3", "Nesting: “Noise” → P-1", "Nesting: P-1 → “Noise”"]);
    assert_eq!([value(&draft, "EAID_1", "Status"), value(&draft, "EAID_2", "Source")], ["Approved", "Site"]);
}

#[test]
fn a_project_is_read_from_its_archive_with_its_shared_packages_and_without_its_libraries() {
    let class = |id: &str| format!("<packagedElement xmi:type='uml:Class' xmi:id='{id}'/>");
    let with = |id: &str| model_with(&class(id), &format!("<s:Requirement base_Class='{id}' Id='{id}' Text='t'/>"));
    let project = pack(&[
        ("proxy.library.xml", with("library").as_bytes()),
        ("com.nomagic.magicdraw.uml_model.model", with("own").as_bytes()),
        ("com.nomagic.magicdraw.uml_model.shared_model", with("shared").as_bytes()),
    ])
    .unwrap();
    for bytes in [pack(&[("mail/a.mdzip", &project)]).unwrap(), project] {
        let draft = draft(bytes);
        assert_eq!(draft.model.objects().map(|it| it.identifier()).collect::<Vec<_>>(), ["own", "shared"]);
        assert!(!draft.package.is_archive());
    }
}

#[test]
fn two_imports_compare_like_two_revisions() {
    use crate::exchange::{Diff, Version};
    let added = "<packagedElement xmi:type='uml:Class' xmi:id='new'/><packagedElement xmi:type='uml:Class' xmi:id='element-safe'";
    let revised = CAMEO
        .replace("within 8 s", "within 6 s")
        .replace("<packagedElement xmi:type='uml:Class' xmi:id='element-safe'", added)
        .replace("</xmi:XMI>", "<sysml:Requirement base_Class='new' Id='LC-0' Text='First.'/></xmi:XMI>");
    let [old, new] = [CAMEO, &revised].map(|text| Version::new("a", draft(text)));
    assert_eq!(old.draft.to_bytes().unwrap(), draft(CAMEO).to_bytes().unwrap());
    let diff = Diff::new(old, new, &Progress::default()).unwrap();
    // The new object, its place, and the text.
    assert_eq!(diff.changes.len(), 3, "{:?}", diff.changes);
}

#[test]
fn a_model_is_never_written_and_nothing_beside_it_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for (name, content) in [("a.xmi", CAMEO), ("other.xml", SPARX), ("secret.png", "x"), ("secret.txt", "x")] {
        std::fs::write(path(name), content).unwrap();
    }
    let model = testing::open(&path("a.xmi"));
    for (draft, name) in [(&model, "a.xmi"), (&model, "new.uml"), (&draft(testing::EVERY_CONCEPT), "other.xml")] {
        assert!(draft.save(&path(name)).unwrap_err().to_string().contains("Models are never overwritten"), "{name}");
    }
    assert!(crate::Document::open(path("a.xmi")).unwrap().export(path("a.xmi")).is_err());
    assert_eq!(std::fs::read_to_string(path("a.xmi")).unwrap(), CAMEO);
    model.save(&path("a.reqifz")).unwrap();
    let saved = zip::ZipArchive::new(std::fs::File::open(path("a.reqifz")).unwrap()).unwrap();
    assert_eq!(saved.len(), 1);
}

#[test]
fn what_cannot_be_opened_says_why() {
    let requirement = "<s:Requirement base_Class='r'/>";
    let class = "<packagedElement xmi:type='uml:Class' xmi:id='r'/>";
    let deep = format!("{}{class}{}", "<p xmi:type='uml:Package'>".repeat(500), "</p>".repeat(500));
    let ends = "r ".repeat(1001);
    let dense = format!("{class}<d xmi:id='d' client='{ends}' supplier='{ends}'/>");
    let tags: String = (0..1001).map(|number| format!(" t{number}='x'")).collect();
    for (text, expected) in [
        (model_with(class, ""), "a.xmi is a model without requirements"),
        (CAMEO[..CAMEO.len() / 2].to_owned(), "a.xmi is damaged at line 17: it is cut short"),
        (CAMEO.replace("Id='LC-2'", "Id=LC-2"), "damaged at line 26: an attribute of <sysml:performanceRequirement>"),
        (format!("{CAMEO}<more/>"), "more follows the end of the document"),
        (model_with(&deep, requirement), "past the limit of 500 levels"),
        (model_with(&dense, requirement), "past the limit of one million links"),
        (model_with(class, &requirement.replace("/>", &format!("{tags}/>"))), "past the limit of 1,000 different tags"),
        (model_with(&"<".repeat(10_000_001), ""), "past the limit of 10 million XML tags"),
    ] {
        let refusal = refusal(text);
        assert!(refusal.contains(expected), "{refusal}");
    }
    assert_eq!(draft(model_with(&deep[26..deep.len() - 4], requirement)).model.objects().count(), 500);
}

proptest! {
    #![proptest_config(testing::seeded(300))]

    #[test]
    fn a_model_with_lines_lost_or_doubled_opens_without_errors_or_is_refused(
        is_cameo in any::<bool>(),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<bool>()), 1..4),
    ) {
        let mut lines: Vec<_> = if is_cameo { CAMEO } else { SPARX }.lines().collect();
        for (at, is_lost) in changes {
            let at = at.index(lines.len());
            if is_lost { _ = lines.remove(at) } else { lines.insert(at, lines[at]) }
        }
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a"), lines.join("\n")).unwrap();
        if let Ok(document) = crate::Document::open(folder.path().join("a")) {
            let problems = document.check().unwrap();
            prop_assert!(problems.iter().all(|it| it.severity != crate::Severity::Error), "{problems:?}");
        }
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn each_real_model_has_what_its_manifest_counts() {
    let manifest = std::fs::read_to_string(testing::shared("models/MANIFEST.tsv")).unwrap();
    let real: Vec<_> = manifest.lines().filter(|line| line.starts_with("real/")).collect();
    assert_eq!(real.len(), 9);
    for line in real {
        let (name, counted) = (line.split('\t').next().unwrap(), line.rsplit('\t').next().unwrap());
        let draft = testing::open(&testing::shared(&format!("models/{name}")));
        let model = &draft.model;
        let reading = Reading::new(model);
        let is_requirement = |object: Object| reading.kind(object, Nesting::Parent) == RowKind::Requirement;
        let found: Vec<_> = model.objects().filter(|&object| is_requirement(object)).collect();
        assert!(found.iter().all(|it| it.spec_type().unwrap().identifier() == MODEL_REQUIREMENT));
        let count = |test: &dyn Fn(Object) -> bool| found.iter().filter(|&&object| test(object)).count();
        let mut links = BTreeMap::<_, usize>::new();
        let mut between = 0;
        for link in model.relations() {
            *links.entry(link.spec_type().unwrap().name()).or_default() += 1;
            between +=
                usize::from([Role::Source, Role::Target].iter().all(|&end| is_requirement(link.end(end).unwrap())));
        }
        let is_nested = |object: Object| {
            object.placements().any(|node| node.parent().unwrap().object().is_some_and(is_requirement))
        };
        let ours = serde_json::json!({
            "requirements": found.len(),
            "with_id": count(&|object| !reading.visible_id(object).is_empty()),
            "with_text": count(&|object| reading.wording(object, Nesting::Parent).text.is_some()),
            // The manifest counts a Nesting connector as a link only.
            "nested": count(&is_nested) - links.get("Nesting").unwrap_or(&0),
            "links": links,
            "links_between_requirements": between,
        });
        assert_eq!(ours, serde_json::from_str::<serde_json::Value>(counted).unwrap(), "{name}");
        assert_eq!(testing::schema_errors(&draft.to_bytes().unwrap()), [].into(), "{name}");
    }
    for text in [CAMEO, SPARX] {
        assert_eq!(testing::schema_errors(&draft(text).to_bytes().unwrap()), [].into());
    }
}

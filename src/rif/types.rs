//! Datatypes and types. RIF has one sort of type for everything, and ReqIF needs a copy for each sort of user.

use hashbrown::{HashMap, HashSet};

use super::index::{Sort, label, members, references};
use super::{Converter, Item, Output};
use crate::model::{Class, Kind, TypeKind, parse_bool};
use crate::rif::field;
use crate::rif::spelling::simple;
use crate::tags::class_name;

#[derive(Default)]
pub(super) struct Types<'a> {
    pub list: Vec<Type<'a>>,
    /// By where the RIF type starts.
    places: HashMap<(Option<usize>, TypeKind), usize>,
    /// Where the RIF types and definitions start whose own identifier is in use.
    used: HashSet<usize>,
    /// Where the simple definitions start that have a value which their datatype does not allow.
    as_text: HashSet<usize>,
    /// Datatypes for attributes that have none of the right kind.
    stand_ins: Vec<(Kind, String)>,
}

pub(super) struct Type<'a> {
    pub identifier: String,
    kind: TypeKind,
    origin: Option<Item<'a>>,
    pub attributes: Vec<Attribute<'a>>,
    places: HashMap<(String, Kind), usize>,
}

#[derive(Clone)]
pub(super) struct Attribute<'a> {
    pub identifier: String,
    /// The identifier by which RIF values refer to it.
    pub original: String,
    pub kind: Kind,
    pub origin: Option<Item<'a>>,
    pub has_several: bool,
}

impl<'a> Converter<'a> {
    /// Settles each definition's kind, and which copy of a type keeps its identifiers.
    pub(super) fn plan_types(&mut self) {
        let index = self.index;
        let defined = index
            .all(Sort::Value)
            .iter()
            .filter_map(|&value| Some((index.target(value, "DEFINITION", Sort::Definition)?, value)));
        let defaults = index.all(Sort::Definition).iter().flat_map(|&definition| {
            members(definition, "DEFAULT-VALUE", Sort::Value).map(move |value| (definition, value))
        });
        for (definition, value) in defined.chain(defaults) {
            let kind = self.kind_of(definition);
            let unfit = field(value, "THE-VALUE").is_some_and(|text| simple(kind, &text).is_none());
            if unfit && self.types.as_text.insert(definition.tag.start) {
                let sentence = "Attributes became plain text, since ReqIF cannot spell all their values";
                self.report.note(sentence, &label(definition));
            }
        }
        let types_of = |sorts: &[Sort], wrapper| -> HashSet<usize> {
            let users = sorts.iter().flat_map(|&sort| index.all(sort));
            users.filter_map(|user| Some(index.target(user, wrapper, Sort::Type)?.tag.start)).collect()
        };
        let of_objects = types_of(&[Sort::Object], "TYPE");
        let of_others = types_of(&[Sort::Relation, Sort::Root], "TYPE");
        for &origin in index.all(Sort::Type) {
            if of_objects.contains(&origin.tag.start) || !of_others.contains(&origin.tag.start) {
                self.type_for(Some(origin), TypeKind::Object);
            }
        }
    }

    /// The place in the list of the type that `user` names in `wrapper`.
    pub(super) fn type_of(&mut self, user: Item<'a>, wrapper: &str, kind: TypeKind) -> usize {
        let origin = self.index.target(user, wrapper, Sort::Type);
        if origin.is_none() {
            self.report.note("Elements without a type were given one", &label(user));
        }
        self.type_for(origin, kind)
    }

    pub(super) fn type_for(&mut self, origin: Option<Item<'a>>, kind: TypeKind) -> usize {
        let place = self.types.list.len();
        let known = *self.types.places.entry((origin.map(|origin| origin.tag.start), kind)).or_insert(place);
        if known != place {
            return known;
        }
        let identifier = self.copy_identifier(origin, "_untyped", kind);
        self.types.list.push(Type { identifier, kind, origin, attributes: Vec::new(), places: HashMap::new() });
        for definition in origin.into_iter().flat_map(|origin| members(origin, "SPEC-ATTRIBUTES", Sort::Definition)) {
            let original = field(definition, "IDENTIFIER").unwrap_or_default();
            self.add_attribute(place, original, self.kind_of(definition), Some(definition));
        }
        place
    }

    /// The attribute of a type that `value` is for. A type that lacks it gets it, so that no value is lost.
    pub(super) fn attribute_for(&mut self, of: usize, value: Item<'a>) -> &mut Attribute<'a> {
        let original = references(value, "DEFINITION").next().unwrap_or_default();
        let origin = self.index.find(Sort::Definition, &original);
        let kind = self.kind_of_value(value, origin);
        let known = self.types.list[of].places.get(&(original.clone(), kind)).copied();
        let place = known.unwrap_or_else(|| {
            let name = origin.map_or_else(|| original.clone(), label);
            self.report.note("Attributes were added to types whose elements had values for them", &name);
            self.add_attribute(of, original, kind, origin)
        });
        &mut self.types.list[of].attributes[place]
    }

    fn add_attribute(&mut self, to: usize, original: String, kind: Kind, origin: Option<Item<'a>>) -> usize {
        let identifier = self.copy_identifier(origin, &original, self.types.list[to].kind);
        let Type { attributes, places, .. } = &mut self.types.list[to];
        places.entry((original.clone(), kind)).or_insert(attributes.len());
        attributes.push(Attribute { identifier, original, kind, origin, has_several: false });
        attributes.len() - 1
    }

    /// The first copy has the element's own identifier.
    fn copy_identifier(&mut self, origin: Option<Item<'a>>, otherwise: &str, kind: TypeKind) -> String {
        let own = origin.map_or_else(|| otherwise.to_owned(), |origin| self.identifiers.of(origin));
        if origin.is_some_and(|origin| self.types.used.insert(origin.tag.start)) {
            own
        } else {
            self.identifiers.fresh(&format!("{own}-{}", format!("{kind:?}").to_ascii_lowercase()))
        }
    }

    fn kind_of(&self, definition: Item<'a>) -> Kind {
        let declared = || Some(kind_of_datatype(self.index.target(definition, "TYPE", Sort::Datatype)?));
        match definition.local() {
            "ATTRIBUTE-DEFINITION-ENUMERATION" => Kind::Enumeration,
            "ATTRIBUTE-DEFINITION-COMPLEX" => Kind::Xhtml,
            _ if self.types.as_text.contains(&definition.tag.start) => Kind::String,
            _ => declared().filter(|&kind| is_simple(kind)).unwrap_or(Kind::String),
        }
    }

    fn kind_of_value(&self, value: Item<'a>, definition: Option<Item<'a>>) -> Kind {
        let defined = || definition.map(|definition| self.kind_of(definition)).filter(|&kind| is_simple(kind));
        match value.local() {
            "ATTRIBUTE-VALUE-SIMPLE" => defined().unwrap_or(Kind::String),
            "ATTRIBUTE-VALUE-ENUMERATION" => Kind::Enumeration,
            _ => Kind::Xhtml,
        }
    }

    pub(super) fn write_types(&mut self) -> Output {
        let mut out = Output::section();
        for Type { identifier, kind, origin, attributes, .. } in std::mem::take(&mut self.types.list) {
            let name = class_name(Class::Type(kind));
            match origin {
                Some(origin) => self.open(&mut out, &name, &identifier, origin, &[]),
                None => self.open_new(&mut out, &name, &identifier, kind.label(), &[]),
            }
            out.open("SPEC-ATTRIBUTES", &[]);
            for attribute in &attributes {
                self.write_attribute(&mut out, attribute, origin);
            }
            out.close();
            out.close();
        }
        self.write_lock(&mut out);
        out
    }

    fn write_attribute(&mut self, out: &mut Output, attribute: &Attribute<'a>, of: Option<Item<'a>>) {
        let Attribute { ref identifier, ref original, kind, origin, has_several } = *attribute;
        let datatype = origin.and_then(|origin| self.index.target(origin, "TYPE", Sort::Datatype));
        let datatype = datatype.filter(|datatype| kind_of_datatype(datatype) == kind);
        let says_several = origin.and_then(|origin| parse_bool(&field(origin, "MULTI-VALUED")?)) == Some(true);
        let mut more = Vec::new();
        if kind == Kind::Enumeration {
            more.push(("MULTI-VALUED", if says_several || has_several { "true" } else { "false" }));
        }
        if origin.is_some_and(|origin| self.grants_definition(origin, of, datatype.filter(|_| !more.is_empty()))) {
            more.push(("IS-EDITABLE", "true"));
        }
        let name = class_name(Class::Definition(kind));
        match origin {
            Some(origin) => self.open(out, &name, identifier, origin, &more),
            None => self.open_new(out, &name, identifier, original, &more),
        }
        self.write_datatype_reference(out, kind, datatype);
        if let Some(default) = origin.and_then(|origin| members(origin, "DEFAULT-VALUE", Sort::Value).next()) {
            out.open("DEFAULT-VALUE", &[]);
            if self.kind_of_value(default, origin) == kind {
                self.write_value(out, default, attribute);
            } else {
                self.report.note("Defaults of the wrong kind were left out", original);
            }
            out.close();
        }
        out.close();
    }

    pub(super) fn write_datatype_reference(&mut self, out: &mut Output, kind: Kind, datatype: Option<Item<'a>>) {
        let stand_in = self.types.stand_ins.iter().find(|(found, _)| *found == kind);
        let identifier = match (datatype, stand_in) {
            (Some(datatype), _) => self.identifiers.of(datatype),
            (None, Some((_, identifier))) => identifier.clone(),
            (None, None) => {
                let identifier = self.identifiers.fresh(&format!("_datatype-{kind:?}").to_ascii_lowercase());
                self.types.stand_ins.push((kind, identifier.clone()));
                identifier
            }
        };
        out.reference("TYPE", &class_name(Class::Datatype(kind)), &identifier);
    }

    pub(super) fn write_datatypes(&mut self) -> Output {
        let mut out = Output::section();
        for &datatype in self.index.all(Sort::Datatype) {
            let kind = kind_of_datatype(datatype);
            let spelling = |name| if matches!(name, "MIN" | "MAX") { kind } else { Kind::Integer };
            let given = |name| simple(spelling(name), &field(datatype, name)?);
            let limits: Vec<_> = widest(kind).iter().map(|&(name, widest)| (name, given(name), widest)).collect();
            if limits.iter().any(|(_, given, _)| given.is_none()) {
                self.report.note("Datatypes that lack a limit were given the widest", &label(datatype));
            }
            let limits: Vec<_> =
                limits.iter().map(|(name, given, widest)| (*name, given.as_deref().unwrap_or(widest))).collect();
            let identifier = self.identifiers.of(datatype);
            self.open(&mut out, &class_name(Class::Datatype(kind)), &identifier, datatype, &limits);
            if kind == Kind::Enumeration {
                self.write_literals(&mut out, datatype);
            }
            out.close();
        }
        for (kind, identifier) in &self.types.stand_ins {
            self.open_new(&mut out, &class_name(Class::Datatype(*kind)), identifier, kind.label(), widest(*kind));
            out.close();
        }
        out
    }

    fn write_literals(&mut self, out: &mut Output, datatype: Item<'a>) {
        out.open("SPECIFIED-VALUES", &[]);
        for (position, literal) in members(datatype, "SPECIFIED-VALUES", Sort::Literal).enumerate() {
            let embedded = literal.child("PROPERTIES").and_then(|properties| properties.child("EMBEDDED-VALUE"));
            let [key, other] = ["KEY", "OTHER-CONTENT"].map(|name| field(embedded?, name));
            let key = key.and_then(|key| simple(Kind::Integer, &key)).unwrap_or_else(|| position.to_string());
            let identifier = self.identifiers.of(literal);
            self.open(out, "ENUM-VALUE", &identifier, literal, &[]);
            out.open("PROPERTIES", &[]);
            out.open("EMBEDDED-VALUE", &[("KEY", &key), ("OTHER-CONTENT", &other.unwrap_or_default())]);
            for _ in 0..3 {
                out.close();
            }
        }
        out.close();
    }
}

fn is_simple(kind: Kind) -> bool {
    !matches!(kind, Kind::Enumeration | Kind::Xhtml)
}

/// Documents, files and XML data all become rich text.
fn kind_of_datatype(datatype: Item) -> Kind {
    match crate::tags::parse_class(datatype.local()) {
        Some(Class::Datatype(kind)) => kind,
        _ => Kind::Xhtml,
    }
}

/// The limits that ReqIF demands of a datatype, as wide as other tools can read them.
fn widest(kind: Kind) -> &'static [(&'static str, &'static str)] {
    match kind {
        Kind::String => &[("MAX-LENGTH", "2147483647")],
        Kind::Integer => &[("MIN", "-9223372036854775808"), ("MAX", "9223372036854775807")],
        Kind::Real => &[("MIN", "-1.7976931348623157E308"), ("MAX", "1.7976931348623157E308"), ("ACCURACY", "17")],
        _ => &[],
    }
}

//! The rules. Scripts depend on their names: add freely, rename nothing.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// What XML and the schema reject comes first, then the other errors, then the warnings.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Rule {
    XmlSyntax,
    Namespace,
    UnexpectedElement,
    MissingElement,
    ElementOrder,
    UnexpectedText,
    UnexpectedAttribute,
    MissingAttribute,
    InvalidValue,
    InvalidIdentifier,
    DuplicateIdentifier,
    Version,
    Xhtml,
    Encoding,
    DuplicateAlternativeId,
    UnresolvedReference,
    WrongReferenceKind,
    Range,
    Length,
    EnumerationMembership,
    EnumerationMultiplicity,
    ForeignDefinition,
    DuplicateValue,
    MissingAttachment,
    MissingFallback,
    XhtmlClass,
    MissingName,
    Accuracy,
    ZeroLength,
    RelationEndOutside,
    RelationGroup,
    DoorsNextEncoding,
    DoorsNextXhtml,
}

impl Rule {
    pub fn severity(self) -> Severity {
        if self < Self::MissingAttachment { Severity::Error } else { Severity::Warning }
    }

    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// The heading of a group of such problems.
    pub fn title(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::XmlSyntax => ("xml-syntax", "Not well-formed XML"),
            Self::Namespace => ("namespace", "Wrong or undeclared namespace"),
            Self::UnexpectedElement => ("unexpected-element", "Element not allowed here"),
            Self::MissingElement => ("missing-element", "Required part missing"),
            Self::ElementOrder => ("element-order", "Parts in the wrong order"),
            Self::UnexpectedText => ("unexpected-text", "Text not allowed here"),
            Self::UnexpectedAttribute => ("unexpected-attribute", "Property not allowed here"),
            Self::MissingAttribute => ("missing-attribute", "Required property missing"),
            Self::InvalidValue => ("invalid-value", "Number, date or flag misspelled"),
            Self::InvalidIdentifier => ("invalid-identifier", "Identifier not valid"),
            Self::DuplicateIdentifier => ("duplicate-identifier", "Identifier used twice"),
            Self::Version => ("version", "Wrong ReqIF version"),
            Self::Xhtml => ("xhtml", "Rich text that ReqIF does not allow"),
            Self::Encoding => ("encoding", "Not in the declared encoding"),
            Self::DuplicateAlternativeId => ("duplicate-alternative-id", "Alternative ID used twice"),
            Self::UnresolvedReference => ("unresolved-reference", "Reference to nothing"),
            Self::WrongReferenceKind => ("wrong-reference-kind", "Reference to the wrong kind"),
            Self::Range => ("range", "Number out of range"),
            Self::Length => ("length", "Text too long"),
            Self::EnumerationMembership => ("enumeration-membership", "Choice not offered"),
            Self::EnumerationMultiplicity => ("enumeration-multiplicity", "Too many choices"),
            Self::ForeignDefinition => ("foreign-definition", "Value of another type’s attribute"),
            Self::DuplicateValue => ("duplicate-value", "Two values for one attribute"),
            Self::MissingAttachment => ("missing-attachment", "Attachment missing"),
            Self::MissingFallback => ("missing-fallback", "Attachment without a preview or description"),
            Self::XhtmlClass => ("xhtml-class", "Style class in rich text"),
            Self::MissingName => ("missing-name", "Name missing"),
            Self::Accuracy => ("accuracy", "Too many decimal places"),
            Self::ZeroLength => ("max-length-zero", "Maximum length of 0"),
            Self::RelationEndOutside => ("relation-end-outside", "Link that leaves the file"),
            Self::RelationGroup => ("relation-group", "Link outside its group’s specifications"),
            Self::DoorsNextEncoding => ("doors-next-encoding", "Not UTF-8, which DOORS Next wants"),
            Self::DoorsNextXhtml => ("doors-next-xhtml", "Rich text that DOORS Next rejects"),
        }
    }
}

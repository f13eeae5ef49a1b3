//! What our own exports say beyond SysML, so that they come back as they went. This is a stored format.

/// Of the profile that an `.xmi` carries for a row's attributes.
pub(crate) const PROFILE: &str = "urn:reqdesk:profile:ReqIF:1";
pub(crate) const STEREOTYPE: &str = "ReqIFAttributes";
/// How the `xmi:id` of each of that profile's properties starts. Its comment has the attribute's own name.
pub(crate) const PROPERTY: &str = "reqdesk.profile.tag.";

/// After its owner's `xmi:id`, that of the comment with the owner's own text.
pub(crate) const TEXT: &str = ".text";
/// Likewise of the comment, or the stereotype's application, with the owner's attributes.
pub(crate) const ATTRIBUTES: &str = ".attributes";

pub(crate) const KIND: &str = "Row kind";
pub(crate) const ID: &str = "Row ID";
pub(crate) const NUMBER: &str = "Row number";
pub(crate) const TITLE: &str = "Row title";
pub(crate) const LINK_TYPE: &str = "Link type";
/// The stereotype that a link was given, and [`REVERSED`] after it if its ends were swapped.
pub(crate) const LINK_WRITTEN: &str = "Link written as";
pub(crate) const REVERSED: &str = ", reversed";

/// The values of [`KIND`].
pub(crate) const SPECIFICATION: &str = "Specification";
pub(crate) const HEADING: &str = "Heading";
pub(crate) const INFORMATION: &str = "Information";

const INDENT: &str = "  ";

/// A line `Name: value` for each, with a value's further lines indented. No name holds a line end or “: ”.
pub(crate) fn as_comment<'a>(tags: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let mut lines = Vec::new();
    for (name, value) in tags {
        lines.push(format!("{name}: {}", value.replace('\n', &format!("\n{INDENT}"))));
    }
    lines.join("\n")
}

/// `None` if someone has rewritten it into something else.
pub(super) fn from_comment(body: &str) -> Option<Vec<(String, String)>> {
    let mut tags: Vec<(String, String)> = Vec::new();
    for line in body.lines() {
        if let Some(more) = line.strip_prefix(INDENT) {
            tags.last_mut()?.1.extend(["\n", more]);
        } else {
            let (name, value) = line.split_once(": ")?;
            tags.push((name.to_owned(), value.to_owned()));
        }
    }
    Some(tags)
}

//! Names whatever in a sender's markup is not known to be drawn or harmless. Nothing is dropped because nobody
//! thought of it.

use super::declarations::declarations;
use crate::xml::Tag;

/// The attributes that the sanitiser lets through, and that are drawn.
pub(super) const DRAWN_ATTRIBUTES: &str = "style align valign width height colspan rowspan span border cellpadding rules \
    frame bgcolor color face start type value alt";

/// Addresses, and what changes neither words nor their meaning. A class is nothing without a style sheet.
const OTHER_KNOWN_ATTRIBUTES: &str = "href data src class id name lang space target rel rev cellspacing summary scope \
    headers abbr axis char charoff charset hreflang tabindex accesskey shape size nowrap clear hspace vspace noshade \
    compact bordercolor classid codetype standby contenteditable draggable spellcheck valuetype";

/// The properties that are drawn, and those that only change typeface, spacing or page breaks.
const KNOWN_PROPERTIES: &str = "color font-weight font-style font-size font-family text-align text-indent text-transform \
    vertical-align white-space list-style-type list-style-position display visibility float width height \
    background-color background-repeat background-position background-attachment background-size background-origin \
    background-clip line-height letter-spacing word-spacing orphans widows table-layout empty-cells caption-side \
    tab-stops word-wrap word-break overflow-wrap hyphens box-sizing box-shadow cursor clear min-width max-width \
    min-height text-justify text-autospace text-underline text-rendering text-shadow layout-grid-mode punctuation-wrap \
    language z-index zoom caret-color user-select";

/// The starts of whole families of such properties.
const KNOWN_FAMILIES: &str =
    "margin padding border outline font- text-decoration page-break break- mso- -webkit- -moz- -ms- -qt-";

const LIST_STYLES: &str = "none disc circle square decimal decimal-leading-zero lower-alpha upper-alpha lower-latin \
    upper-latin lower-roman upper-roman inherit initial";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Adds a phrase for each thing in one start tag that will not be shown as it is written.
pub(super) fn take(tag: Tag, flaws: &mut Vec<String>) {
    for (name, value) in tag.attributes() {
        let local = crate::xml::local_name(name).to_ascii_lowercase();
        if local == "style" {
            for (property, value) in declarations(&value) {
                if value.contains("url(") {
                    flaws.push(format!("the picture in the style “{property}” is not shown"));
                } else if !is_known(&property, &value) {
                    flaws.push(format!("the style “{property}: {value}” is not shown"));
                }
            }
        } else if local.starts_with("on") {
            flaws.push(format!("the script in {name} is not run"));
        } else if local == "title" {
            if !value.trim().is_empty() {
                flaws.push(format!("it has the tooltip “{}”", value.trim()));
            }
        } else {
            let is_known = name.starts_with("xmlns")
                || is_among(DRAWN_ATTRIBUTES, &local)
                || is_among(OTHER_KNOWN_ATTRIBUTES, &local)
                || (local == "dir" && value == "ltr");
            if !is_known {
                flaws.push(format!("{name}=“{value}” on <{}> is not shown", tag.local()));
            }
        }
    }
}

fn is_known(property: &str, value: &str) -> bool {
    match property {
        "list-style-type" => is_among(LIST_STYLES, value),
        "background" => !value.contains("gradient("),
        "text-transform" => value != "capitalize",
        _ if is_among(KNOWN_PROPERTIES, property) => true,
        _ if KNOWN_FAMILIES.split(' ').any(|start| property.starts_with(start)) => true,
        // Whatever the property, these values leave things as they are.
        _ => {
            is_among("none normal auto initial inherit unset visible static relative ltr 0 0px", value)
                || value.is_empty()
        }
    }
}

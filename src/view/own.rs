//! What a row says outside the values of its attributes. Each has a column too, so that nothing is hidden.

use serde::{Deserialize, Serialize};

use super::{attribute_title, display_text};
use crate::model::{Field, Object};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Own {
    /// LONG-NAME.
    Name,
    /// DESC.
    Description,
    /// The LONG-NAME and DESC of the nodes that show the object.
    PlaceRemark,
    /// A second value for one attribute, or one whose attribute the file does not have.
    OddValues,
}

impl Own {
    pub const ALL: [Self; 4] = [Self::Name, Self::Description, Self::PlaceRemark, Self::OddValues];

    /// Stored sheets go by these.
    pub fn title(self) -> &'static str {
        match self {
            Self::Name => "Own name",
            Self::Description => "Own description",
            Self::PlaceRemark => "Remark on the place",
            Self::OddValues => "Further values",
        }
    }

    pub fn text(self, object: Object) -> String {
        let mut lines = Vec::new();
        match self {
            Self::Name => lines.extend(object.long_name().map(String::from)),
            Self::Description => lines.extend(object.field(Field::Description).map(String::from)),
            Self::PlaceRemark => {
                for node in object.placements() {
                    lines.extend(
                        [node.long_name(), node.field(Field::Description)].into_iter().flatten().map(String::from),
                    );
                }
            }
            Self::OddValues => {
                for value in object.further_values() {
                    let model = object.model();
                    lines.push(format!(
                        "{}: {}",
                        attribute_title(model.name_of(&value.definition)),
                        display_text(model, value)
                    ));
                }
            }
        }
        lines.retain(|line| !line.trim().is_empty());
        lines.join("\n")
    }
}

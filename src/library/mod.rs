//! All that other programs see. It holds no rule of its own: each method asks the layers below.

mod checking;
mod comments;
mod document;
mod editing;
mod error;
mod exchanging;
#[cfg(feature = "exports")]
mod exporting;
mod ids;
mod rows;
mod types;
mod values;

pub use checking::{Problem, Severity};
pub use comments::{Comment, CommentKind, Thread};
pub use document::Document;
pub use editing::{Edit, NewRow, Position};
pub use error::{EditError, Error, FileError, MergeError};
pub use exchanging::{Change, ChangeKind, Comparison, ElementKind, MergeOptions, MergeReport, Outcome, Verdict};
pub use ids::{AttributeId, LinkId, ObjectId, RowId, SpecificationId, TypeId};
pub use rows::{Link, Object, Row, Specification};
pub use types::{Attribute, Datatype, Type, TypeKind};
pub use values::{Content, Value};

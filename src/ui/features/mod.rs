//! A folder for each feature, with its own state, commands and dialogs. None of them knows another.

pub(in crate::ui) mod compare;
pub(in crate::ui) mod export;
pub(in crate::ui) mod merge;
pub(in crate::ui) mod problems;
pub(in crate::ui) mod reading;
pub(in crate::ui) mod reply;
pub(in crate::ui) mod review;
pub(in crate::ui) mod rights;
pub(in crate::ui) mod team;
pub(in crate::ui) mod trace;
pub(in crate::ui) mod types;

use super::document::feature::Features;

/// In the order in which they draw, and stand in the menus.
pub(in crate::ui) static FEATURES: Features = &[
    &rights::Rights,
    &trace::Traceability,
    &problems::Problems,
    &reply::Replying,
    &team::Team,
    &review::Reviewing,
    &compare::Comparing,
    &merge::Merging,
    &export::Exporting,
    &types::Types,
    &reading::Correcting,
];

//! The fuzzers' findings, cut down to what matters.

use super::*;

#[test]
fn the_fixtures_have_the_properties() {
    properties::reqif(EVERY_CONCEPT.as_bytes());
    properties::rif(rif::EVERY_CONCEPT.as_bytes());
    properties::archive(format!("in/a.reqif|{EVERY_CONCEPT}|a.png|png").as_bytes());
}

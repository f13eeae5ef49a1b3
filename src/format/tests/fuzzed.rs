//! The fuzzers' findings, cut down to what matters.

use super::*;

#[test]
fn the_fixtures_have_the_properties() {
    properties::reqif(EVERY_CONCEPT.as_bytes());
    properties::rif(rif::EVERY_CONCEPT.as_bytes());
    properties::archive(format!("in/a.reqif|{EVERY_CONCEPT}|a.png|png").as_bytes());
}

#[test]
fn a_link_with_a_bad_scheme_or_host_is_written_validly() {
    for target in ["x y:z", ":", "1a:b", "//host:port/", "http://a@b@c/"] {
        properties::xhtml(format!(r#"<p><a href="{target}">d</a></p>"#).as_bytes());
    }
}

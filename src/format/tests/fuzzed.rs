//! The fuzzers' findings, cut down to what matters.

use super::*;

/// A file that is refused has the properties too, so these make sure that it opens.
fn reqif_holds(input: &[u8]) {
    assert!(!draft(input).package.is_converted());
    properties::reqif(input);
}

fn rif_holds(input: &[u8]) {
    assert!(draft(input).package.is_converted());
    properties::converted(input);
}

#[test]
fn the_fixtures_have_the_properties() {
    reqif_holds(EVERY_CONCEPT.as_bytes());
    rif_holds(rif::EVERY_CONCEPT.as_bytes());
    properties::archive(format!("in/a.reqif|{EVERY_CONCEPT}|a.png|png").as_bytes());
}

#[test]
fn a_link_with_a_bad_scheme_or_host_is_written_validly() {
    for target in ["x y:z", ":", "1a:b", "//host:port/", "http://a@b@c/"] {
        properties::xhtml(format!(r#"<p><a href="{target}">d</a></p>"#).as_bytes());
    }
}

#[test]
fn a_block_that_leaves_a_list_gets_no_paragraph_around_it() {
    properties::xhtml(b"<div><ul><li>b<hr/>c</li></ul></div>|0j");
}

#[test]
fn a_file_name_with_a_colon_becomes_a_valid_address() {
    rif_holds(rif::EVERY_CONCEPT.replace("curve[1].csv", "curve[1]:2.csv").as_bytes());
}

#[test]
fn an_edit_counts_where_a_value_is_given_twice() {
    let value = "<THE-VALUE><div>a</div></THE-VALUE>".repeat(2);
    let object =
        format!("<SPEC-OBJECT><VALUES><ATTRIBUTE-VALUE-XHTML>{value}</ATTRIBUTE-VALUE-XHTML></VALUES></SPEC-OBJECT>");
    reqif_holds(format!("<REQ-IF><SPEC-OBJECTS>{}</SPEC-OBJECTS></REQ-IF>", object.repeat(3)).as_bytes());
}

#[test]
fn an_edit_reads_back_where_it_tips_the_guess_of_the_encoding() {
    let object = b"<SPEC-OBJECT LONG-NAME='\xe0 \xe0 \xe0 \xe0 \xe0 \xe0 \xe0 \xe0'/>";
    for others in [&b""[..], b" ", b"  "] {
        reqif_holds(
            &["<REQ-IF><!--ÄÖÜß--><SPEC-OBJECTS>".as_bytes(), object, others, b"</SPEC-OBJECTS></REQ-IF>"].concat(),
        );
    }
}

#[test]
fn rif_that_is_named_like_reqif_keeps_its_place_in_an_archive() {
    properties::archive(b"a.reqif|<RIF/>|b.reqif|<REQ-IF/>");
}

#[test]
fn an_archive_that_declares_nearly_the_size_limit_opens_and_saves() {
    let archive = include_bytes!("../../../fixtures/at-the-size-limit.reqifz");
    assert_eq!(draft(archive).to_bytes().unwrap(), archive);
    properties::archive(archive);
}

//! The fuzz targets. `FUZZ_TARGET` chooses one, so that the layers below are compiled once for all.
#![no_main]

#[path = "../../src/base/mod.rs"]
mod base;
#[path = "../../src/conversion/mod.rs"]
mod conversion;
#[path = "../../src/format/mod.rs"]
mod format;
#[path = "../../src/model/mod.rs"]
mod model;
#[path = "../../src/format/tests/properties.rs"]
mod properties;
#[path = "../../src/richtext/mod.rs"]
mod richtext;
#[path = "../../src/rif/mod.rs"]
mod rif;
#[path = "../../src/tags/mod.rs"]
mod tags;
#[path = "../../src/xmi/mod.rs"]
mod xmi;
#[path = "../../src/xml/mod.rs"]
mod xml;

use std::sync::LazyLock;

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("FUZZ_TARGET").as_deref() {
    Ok("reqif") => properties::reqif,
    Ok("rif" | "model") => properties::converted,
    Ok("archive") => properties::archive,
    Ok("xhtml") => properties::xhtml,
    _ => panic!("FUZZ_TARGET must be reqif, rif, model, archive or xhtml"),
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET(input));

//! The spellings of a file's name.

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

/// A Mac spells “ö” in a file's name as “o” and two dots.
pub(super) fn composed(name: &str) -> String {
    ComposingNormalizerBorrowed::new_nfc().normalize(name).into_owned()
}

/// How rich text refers to an added file. The address needs no further escaping, as a URI or in XML.
pub(super) fn address_of(name: &str) -> String {
    let mut address = String::with_capacity(name.len());
    for c in name.chars() {
        if " %#&'[]{}^`".contains(c) {
            address.push_str(&format!("%{:02X}", u32::from(c)));
        } else {
            address.push(c);
        }
    }
    address
}

pub(super) fn decomposed(name: &str) -> String {
    DecomposingNormalizerBorrowed::new_nfd().normalize(name).into_owned()
}

//! FHIR's datatypes, as far as the guide's elements use them.

use serde_json::Value;

use super::rules::{FIXED_VALUE, MISSING_ELEMENT};
use super::schema::Count::{Any, Optional};
use super::schema::{Kind, Walk, element};
use crate::load::formats::fhir::datatypes::codings;
use crate::load::formats::json::value::quoted;

pub const UCUM: &str = "http://unitsofmeasure.org";

pub const PUBLICATION_STATUS: Kind = Kind::Code(&["draft", "active", "retired", "unknown"]);

const CODING: Kind = Kind::Object(&[
    element("system", Optional, Kind::Text),
    element("code", Optional, Kind::Text),
    element("display", Optional, Kind::Text),
]);

pub const CONCEPT: Kind = Kind::Object(&[
    element("coding", Any, CODING),
    element("text", Optional, Kind::Text),
]);

pub const IDENTIFIER: Kind = Kind::Object(&[
    element("system", Optional, Kind::Text),
    element("value", Optional, Kind::Text),
]);

pub const REFERENCE: Kind = Kind::Object(&[
    element("reference", Optional, Kind::Text),
    element("identifier", Optional, IDENTIFIER),
    element("display", Optional, Kind::Text),
]);

pub const PERIOD: Kind = Kind::Object(&[
    element("start", Optional, Kind::DateTime),
    element("end", Optional, Kind::DateTime),
]);

const SHARED_OPTIONS: [&str; 3] = [
    "after-deductible",
    "no-charge",
    "no-charge-after-deductible",
];

/// A concept that must hold one of the options of both generations, or one of `more`.
pub fn require_option(walk: &mut Walk, concept: &Value, more: &[&str]) {
    let allowed: Vec<&str> = SHARED_OPTIONS.iter().chain(more).copied().collect();
    let codings = codings(concept);
    if !codings
        .iter()
        .any(|coding| allowed.contains(&coding.code.as_str()))
    {
        walk.bad_code(
            &codings
                .first()
                .map_or_else(|| quoted(concept), |it| quoted(&it.code.as_str().into())),
            &allowed,
        );
    }
}

/// A concept that must hold one code. `system` is the end of its URL, less any trial-use suffix.
pub fn require_code(walk: &mut Walk, concept: &Value, system: &str, code: &str) {
    let codings = codings(concept);
    match codings.iter().find(|coding| coding.code == code) {
        Some(coding) if coding.system.contains(&system.to_lowercase()) => {}
        Some(coding) => walk.fault(
            &FIXED_VALUE,
            format!(
                "must be in the system {system} but is in \"{}\"",
                coding.system
            ),
        ),
        None => {
            let found = codings
                .first()
                .map_or_else(|| quoted(concept), |it| quoted(&it.code.as_str().into()));
            walk.fault(&FIXED_VALUE, format!("must be \"{code}\" but is {found}"));
        }
    }
}

pub fn require_any(walk: &mut Walk, found: bool, what: &str) {
    if !found {
        walk.fault(&MISSING_ELEMENT, format!("{what} is required but absent"));
    }
}

//! FHIR's datatypes as the model's.

use std::borrow::Cow;

use serde_json::Value;

use crate::load::draft::Reference;
use crate::load::formats::json::value::{each, one, text};
use crate::model::{Day, Period, Pharmacy, Status, Tier};

pub struct Coding<'a> {
    /// In lower case.
    pub system: Cow<'a, str>,
    pub code: String,
    pub display: Option<String>,
}

/// The codings of a CodeableConcept, the guide's own first. A bare Coding or code counts as one.
pub fn codings(concept: &Value) -> Vec<Coding<'_>> {
    let concept = one(concept);
    let listed = if concept.get("coding").is_some() {
        each(&concept["coding"])
    } else {
        std::slice::from_ref(concept)
    };
    let read = listed.iter().filter_map(|coding| {
        Some(Coding {
            system: lower_case(coding["system"].as_str().unwrap_or_default()),
            code: text(&coding["code"]).or_else(|| text(coding))?,
            display: text(&coding["display"]),
        })
    });
    let mut codings: Vec<Coding> = read.collect();
    codings.sort_by_key(|coding| !coding.system.contains("usdf-"));
    codings
}

fn lower_case(text: &str) -> Cow<'_, str> {
    // With no early exit, the compiler looks at many bytes at once.
    let has_capital = text
        .bytes()
        .fold(false, |any, it| any | it.is_ascii_uppercase());
    if has_capital || !text.is_ascii() {
        text.to_lowercase().into()
    } else {
        text.into()
    }
}

pub fn has_code(concepts: &Value, code: &str) -> bool {
    each(concepts)
        .iter()
        .flat_map(codings)
        .any(|coding| coding.code.eq_ignore_ascii_case(code))
}

/// The leading code and its display. A concept with only words has them as its code.
pub fn coded(concept: &Value) -> Option<(String, Option<String>)> {
    let words =
        || text(&one(concept)["text"]).or_else(|| text(&one(concept)["coding"][0]["display"]));
    match codings(concept).into_iter().next() {
        Some(coding) => Some((coding.code, coding.display.or_else(words))),
        None => words().map(|words| (words.clone(), Some(words))),
    }
}

pub fn label(concept: &Value) -> Option<String> {
    coded(concept).map(|(code, display)| display.unwrap_or(code))
}

pub fn tier(concept: &Value) -> Option<Tier> {
    let (code, display) = coded(concept)?;
    let others: Vec<String> = codings(concept)
        .into_iter()
        .skip(1)
        .map(|coding| coding.code)
        .collect();
    Some(Tier::with_other_codes(&code, display.as_deref(), &others))
}

pub fn pharmacy(concept: &Value) -> Option<Pharmacy> {
    coded(concept).map(|(code, display)| Pharmacy::new(&code, display.as_deref()))
}

pub fn period(value: &Value) -> Period {
    let day = |end: &str| text(&one(value)[end]).and_then(|text| Day::parse(&text));
    Period {
        start: day("start"),
        end: day("end"),
    }
}

pub fn status(value: &Value) -> Option<Status> {
    match coded(value)?.0.to_lowercase().as_str() {
        "current" => Some(Status::Active),
        // Not this element's codes, but showing such a listing as in force would be worse.
        "entered-in-error" | "inactive" => Some(Status::Retired),
        code => Status::parse(code),
    }
}

/// Those with no system come first: a payer's own systems often hold shared numbers like `001`.
pub fn identifiers(resource: &Value) -> Vec<String> {
    let mut all: Vec<&Value> = each(&resource["identifier"]).iter().collect();
    all.sort_by_key(|identifier| identifier.get("system").is_some());
    all.into_iter()
        .filter_map(|identifier| text(&identifier["value"]))
        .collect()
}

/// Reads a reference of any form. `kind` is the type that it should point at, and `within` the
/// name of the resource that holds it.
pub fn reference(value: &Value, kind: &str, within: &str) -> Option<Reference> {
    let value = one(value);
    let display = text(&value["display"]);
    let Some(address) = text(&value["reference"]).or_else(|| text(value)) else {
        let name = by_identifier(kind, &text(&value["identifier"]["value"])?);
        return Some(Reference {
            address: name.clone(),
            name,
            display,
        });
    };
    let unversioned = address
        .split("/_history")
        .next()
        .unwrap_or_default()
        .trim_end_matches('/');
    let name = if address.starts_with('#') {
        format!("{}{address}", within.split('#').next().unwrap_or_default())
    } else if let Some((_, identifier)) = address.split_once("?identifier=") {
        by_identifier(kind, identifier.rsplit('|').next().unwrap_or_default())
    } else if address.starts_with("urn:") {
        address.clone()
    } else {
        let mut segments = unversioned.rsplit('/');
        let id = segments.next().unwrap_or_default();
        format!("{}/{id}", segments.next().unwrap_or(kind))
    };
    Some(Reference {
        address: unversioned.to_owned(),
        name,
        display,
    })
}

/// The address under which a resource can be found by an identifier.
pub fn by_identifier(kind: &str, identifier: &str) -> String {
    format!("{kind}?identifier={identifier}")
}

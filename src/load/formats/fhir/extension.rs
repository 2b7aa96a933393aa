//! The guide's extensions, known by name however their URLs are spelt.

use serde_json::Value;

use crate::load::formats::json::value::{each, one};

pub const BASE: &str = "http://hl7.org/fhir/us/davinci-drug-formulary/StructureDefinition/";

const PREFIX: &str = "usdf-";
const SUFFIX: &str = "-extension";

/// Names from drafts of the guide that payers still publish, and what each became.
const EARLIER_NAMES: [(&str, &str); 3] = [
    ("PharmacyType", "PharmacyBenefitType"),
    ("DrugPlanReference", "FormularyReference"),
    ("SupportContact", "EmailPlanContact"),
];

pub fn url(extension: &Value) -> &str {
    extension["url"].as_str().unwrap_or_default()
}

/// The end of a URL without the guide's prefix, suffix and version: `PriorAuthorization`.
pub fn short_name(url: &str) -> &str {
    let unversioned = url.split('|').next().unwrap_or_default().trim();
    let mut name = unversioned
        .rsplit(['/', '#', '.', ':'])
        .next()
        .unwrap_or_default();
    if let Some((start, rest)) = name.split_at_checked(PREFIX.len())
        && start.eq_ignore_ascii_case(PREFIX)
    {
        name = rest;
    }
    if let Some((rest, end)) = name.split_at_checked(name.len().saturating_sub(SUFFIX.len()))
        && end.eq_ignore_ascii_case(SUFFIX)
    {
        name = rest;
    }
    name
}

/// The short name of an extension or profile of the guide. `None` for anyone else's.
pub fn guide_name(url: &str) -> Option<&str> {
    let is_guides = url
        .as_bytes()
        .windows(PREFIX.len())
        .any(|part| part.eq_ignore_ascii_case(PREFIX.as_bytes()));
    is_guides.then(|| short_name(url))
}

pub fn later_name(name: &str) -> Option<&'static str> {
    EARLIER_NAMES
        .iter()
        .find(|(earlier, _)| earlier.eq_ignore_ascii_case(name))
        .map(|(_, later)| *later)
}

/// An element's extensions, each under the name that the guide gives it now.
#[derive(Default)]
pub struct Extensions<'a>(pub Vec<(&'a str, &'a Value)>);

impl<'a> Extensions<'a> {
    pub fn name_of(extension: &Value) -> &str {
        guide_name(url(extension)).map_or("", |name| later_name(name).unwrap_or(name))
    }

    pub fn of(element: &'a Value) -> Extensions<'a> {
        Extensions(
            each(&element["extension"])
                .iter()
                .map(|it| (Extensions::name_of(it), it))
                .collect(),
        )
    }

    /// The parts of a complex extension, which have short URLs, or full ones by mistake.
    pub fn parts(extension: &'a Value) -> Extensions<'a> {
        Extensions(
            each(&extension["extension"])
                .iter()
                .map(|it| (short_name(url(it)), it))
                .collect(),
        )
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &'a Value> {
        self.0
            .iter()
            .filter(move |(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, extension)| *extension)
    }

    /// The `value[x]` of each extension of this name, whatever its `x`.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a Value> {
        self.all(name)
            .filter_map(|it| {
                it.as_object()?
                    .iter()
                    .find(|(key, _)| key.starts_with("value"))
            })
            .map(|(_, value)| one(value))
    }

    /// The first such value, or null.
    pub fn value(&self, name: &str) -> &'a Value {
        self.values(name).next().unwrap_or(&Value::Null)
    }
}

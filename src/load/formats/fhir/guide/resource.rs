//! Judges a resource's id, date and own elements.

use jiff::Timestamp;
use serde_json::Value;

use super::datatypes::require_any;
use super::elements;
use super::primitives::{instant, is_id};
use super::profile::Profile;
use super::rules::{MODIFIER_EXTENSION, TOO_MANY};
use super::schema::Count::{One, Optional};
use super::schema::{Fault, Kind, Step, Walk, element};
use crate::load::formats::fhir::datatypes::has_code;
use crate::load::formats::fhir::extension::url;
use crate::load::formats::fhir::stu2::drug_plans;
use crate::load::formats::json::unquote;
use crate::load::formats::json::value::{each, quoted};
use crate::model::{Format, Gap};

/// Judges everything but a resource's id, meta and extensions.
pub fn check_body(resource: &Value, profile: Profile) -> Vec<Fault> {
    let mut walk = Walk::default();
    for elements in elements::of(profile) {
        walk.members(resource, elements);
    }
    let any_of_type = |list: &str, code| {
        each(&resource[list])
            .iter()
            .any(|it| has_code(&it["type"], code))
    };
    match profile {
        Profile::Plan => {
            require_any(
                &mut walk,
                any_of_type("coverage", "DRUGPOL"),
                "a coverage of type DRUGPOL",
            );
            require_any(
                &mut walk,
                any_of_type("plan", "drug"),
                "a plan of type drug",
            );
            in_drug_plans(&mut walk, resource, |walk, plan| {
                walk.members(plan, elements::DRUG_PLAN)
            });
        }
        Profile::Formulary if each(&resource["plan"]).len() > 1 => {
            let complaint = format!(
                "may stand once but stands {} times",
                each(&resource["plan"]).len()
            );
            walk.inside(Step::Key("plan"), |walk| walk.fault(&TOO_MANY, complaint));
        }
        Profile::Area => {
            let has_map = each(&resource["extension"])
                .iter()
                .any(|it| url(it).ends_with("location-boundary-geojson"));
            require_any(
                &mut walk,
                has_map || resource.get("address").is_some(),
                "an address or a GeoJSON boundary",
            );
        }
        _ => {}
    }
    modifiers(&mut walk, resource);
    walk.faults
}

/// Runs a check inside each entry of `plan` that prices drugs.
pub(super) fn in_drug_plans(walk: &mut Walk, resource: &Value, check: fn(&mut Walk, &Value)) {
    walk.inside(Step::Key("plan"), |walk| {
        for (at, plan) in drug_plans(resource) {
            match &resource["plan"] {
                _ if !plan.is_object() => {}
                Value::Array(_) => walk.inside(Step::Index(at), |walk| check(walk, plan)),
                _ => check(walk, plan),
            }
        }
    });
}

/// Finds modifiers at any depth, but not in contained resources, which are judged by themselves.
fn modifiers(walk: &mut Walk, value: &Value) {
    match value {
        Value::Array(values) => {
            for value in values {
                modifiers(walk, value);
            }
        }
        Value::Object(members) => {
            for (name, member) in members.iter().filter(|(name, _)| *name != "contained") {
                if name != "modifierExtension" && name != "implicitRules" {
                    modifiers(walk, member);
                    continue;
                }
                for modifier in each(member) {
                    let complaint = format!(
                        "{name} {} is not understood",
                        quoted(modifier.get("url").unwrap_or(modifier))
                    );
                    walk.fault_leaving(&MODIFIER_EXTENSION, complaint, Some(Gap::Meaning));
                }
            }
        }
        _ => {}
    }
}

/// Judges the raw text of an id.
pub fn check_id(raw: &str) -> Vec<Fault> {
    let mut walk = Walk::default();
    if !unquote(raw).is_some_and(|id| is_id(&id)) {
        walk.inside(Step::Key("id"), |walk| {
            walk.value(&serde_json::from_str(raw).unwrap_or_default(), Kind::Id)
        });
    }
    walk.faults
}

/// Reads and judges the raw text of `meta.lastUpdated`.
pub fn check_last_updated(raw: Option<&str>, profile: Profile) -> (Option<Timestamp>, Vec<Fault>) {
    if let Some(time) = raw
        .and_then(unquote)
        .and_then(|text| instant(text.as_bytes()))
    {
        return (Some(time), Vec::new());
    }
    let mut walk = Walk::default();
    let meta = raw
        .and_then(|raw| serde_json::from_str(raw).ok())
        .map(|it: Value| serde_json::json!({ "lastUpdated": it }));
    let count = if profile.format() == Format::FhirStu2 && profile != Profile::Area {
        One
    } else {
        Optional
    };
    walk.inside(Step::Key("meta"), |walk| {
        walk.members(
            &meta.unwrap_or_default(),
            &[element("lastUpdated", count, Kind::Instant)],
        )
    });
    (None, walk.faults)
}

//! Judges extensions against their definitions.

use serde_json::Value;

use super::definitions::{
    DEPENDENTS, Definition, STU1_DRUG, STU1_PLAN, STU2_COVERAGE, STU2_LISTING, all_definitions,
};
use super::profile::Profile;
use super::rules::*;
use super::schema::Count::One;
use super::schema::{Fault, Kind, Step, Walk, element};

use crate::load::formats::fhir::extension::{
    BASE, Extensions, guide_name, later_name, short_name, url,
};
use crate::load::formats::json::value::{each, quoted};
use crate::model::Gap;
use crate::model::text::excerpt;

/// An unknown name that is more like a known one than this is taken for a misspelling.
const MISSPELLING_LIKENESS: f64 = 0.85;

/// Judges one extension by itself. Pointers are relative to it.
pub fn check_extension(extension: &Value) -> Vec<Fault> {
    let mut walk = Walk::default();
    top_level(&mut walk, extension, None);
    walk.faults
}

fn top_level(walk: &mut Walk, extension: &Value, index: Option<usize>) {
    let Some(name) = guide_name(url(extension)) else {
        let step = Step::Extension(index, "extension".into());
        return walk.inside(step, |walk| {
            walk.value(
                extension,
                const { Kind::Object(&[element("url", One, Kind::Text)]) },
            )
        });
    };
    walk.inside(Step::Extension(index, excerpt(name)), |walk| {
        let Some(definition) = find(walk, later_name(name).unwrap_or(name), all_definitions())
        else {
            return;
        };
        let expected = format!("{BASE}usdf-{}-extension", definition.name);
        // STU 1.0 itself had a capital D.
        if url(extension).replacen("/Davinci-", "/davinci-", 1) != expected {
            walk.fault(
                &EXTENSION_URL,
                format!(
                    "has the URL {}, not \"{expected}\"",
                    quoted(&extension["url"])
                ),
            );
        }
        content(walk, extension, definition);
    });
}

/// The definition of this name. Reports a name that has none.
fn find<'d>(
    walk: &mut Walk,
    name: &str,
    mut known: impl Iterator<Item = &'d Definition> + Clone,
) -> Option<&'d Definition> {
    let all = known.clone();
    let found = known.find(|definition| definition.name.eq_ignore_ascii_case(name));
    if found.is_none() {
        let typed = excerpt(name).to_lowercase();
        let likeness = all.map(|it| {
            (
                strsim::jaro_winkler(&typed, &it.name.to_lowercase()),
                it.name,
            )
        });
        match likeness
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(likeness, _)| *likeness > MISSPELLING_LIKENESS)
        {
            Some((_, like)) => walk.fault_leaving(
                &UNKNOWN_EXTENSION,
                format!("is not in the guide; did you mean {like}?"),
                Some(Gap::Value),
            ),
            None => walk.fault(&UNKNOWN_EXTENSION, "is not in the guide"),
        }
    }
    found
}

fn content(walk: &mut Walk, extension: &Value, definition: &Definition) {
    let members = extension.as_object().into_iter().flatten();
    let keys: Vec<&str> = members
        .map(|(key, _)| key.as_str())
        .filter(|key| key.starts_with("value"))
        .collect();
    let parts = Extensions::parts(extension);
    match (keys.as_slice(), definition.keys.first()) {
        ([], None) if parts.0.is_empty() && definition.name == "QuantityLimitDetail" => {
            walk.fault(
                &EMPTY_LIMIT_DETAIL,
                "is empty: it has no Description, Rolling, MaximumDaily or DaysSupply",
            );
        }
        ([], None) => check_parts(walk, &parts, definition.parts),
        ([key, ..], None) => {
            let complaint = format!(
                "takes only nested extensions but has {key}: {}",
                quoted(&extension[key])
            );
            walk.fault_leaving(&EXTENSION_VALUE, complaint, Some(Gap::Value));
        }
        // FHIR lets a primitive give the reason for its absence in place of a value.
        ([], Some(expected)) if extension.get(format!("_{expected}")).is_some() => {}
        ([], Some(expected)) => walk.fault(&EXTENSION_VALUE, format!("has no {expected}")),
        ([_], Some(_)) if !parts.0.is_empty() => {
            walk.fault(&EXTENSION_VALUE, "has both a value and nested extensions")
        }
        ([key], Some(expected)) => match definition.keys.iter().find(|allowed| *allowed == key) {
            Some(key) => walk.members(extension, &[element(key, One, definition.kind)]),
            None => {
                // Text is text under any name, and a code reads as a concept; other values are lost.
                let value = &extension[key];
                let is_read = match definition.kind {
                    Kind::Boolean => value.is_boolean(),
                    _ => {
                        let needs_structure =
                            expected.contains("Period") || expected.contains("Timing");
                        (value.is_string() && !needs_structure) || key.contains("Cod")
                    }
                };
                let complaint = format!("should have {expected} but has {key}: {}", quoted(value));
                walk.fault_leaving(&WRONG_TYPE, complaint, (!is_read).then_some(Gap::Value));
            }
        },
        (several, Some(_)) => walk.fault(
            &EXTENSION_VALUE,
            format!("has several values: {}", excerpt(&several.join(", "))),
        ),
    }
}

fn check_parts(walk: &mut Walk, parts: &Extensions, definitions: &[Definition]) {
    for (index, (name, part)) in parts.0.iter().enumerate() {
        // The slicing is open, so a payer may add parts under its own URLs.
        let is_known = definitions
            .iter()
            .any(|definition| definition.name.eq_ignore_ascii_case(name));
        if !is_known && url(part).contains("://") && guide_name(url(part)).is_none() {
            continue;
        }
        walk.inside(
            Step::Extension(Some(index), excerpt(short_name(url(part)))),
            |walk| {
                let Some(definition) = find(walk, name, definitions.iter()) else {
                    return;
                };
                if url(part) != definition.name {
                    walk.fault(
                        &EXTENSION_URL,
                        format!(
                            "has the URL {}, not \"{}\"",
                            quoted(&part["url"]),
                            definition.name
                        ),
                    );
                }
                content(walk, part, definition);
            },
        );
    }
    check_counts(walk, parts, definitions);
}

fn check_counts(walk: &mut Walk, extensions: &Extensions, definitions: &[Definition]) {
    for definition in definitions {
        let step = || Step::Extension(None, format!("{} extension", definition.name));
        match extensions.all(definition.name).count() {
            0 if definition.count.is_required() => walk.inside(step(), |walk| {
                walk.fault(&MISSING_ELEMENT, "is required but absent")
            }),
            times @ 2.. if !definition.count.allows_several() => {
                let values = Value::Array(extensions.values(definition.name).cloned().collect());
                walk.inside(step(), |walk| {
                    walk.fault(
                        &TOO_MANY,
                        format!(
                            "may stand once but stands {times} times: {}",
                            quoted(&values)
                        ),
                    )
                });
            }
            _ => {}
        }
    }
}

/// Judges which extensions a resource has, and how they go together. No such fault leaves a gap.
pub fn check_extension_set(extensions: &Extensions, profile: Profile) -> Vec<Fault> {
    let definitions = match profile {
        Profile::Listing => STU2_LISTING,
        Profile::Stu1Drug => STU1_DRUG,
        Profile::Stu1Plan => STU1_PLAN,
        _ => &[],
    };
    let mut walk = Walk::default();
    check_counts(&mut walk, extensions, definitions);
    for (index, (name, extension)) in extensions.0.iter().enumerate() {
        let is_named = |definition: &Definition| definition.name.eq_ignore_ascii_case(name);
        let step = || Step::Extension(Some(index), (*name).to_owned());
        if !definitions.iter().any(is_named) && all_definitions().any(is_named) {
            walk.inside(step(), |walk| {
                walk.fault(
                    &MISPLACED_EXTENSION,
                    format!("does not belong on {}", profile.words()),
                )
            });
        }
        let flag = DEPENDENTS
            .iter()
            .find(|(detail, _)| detail.eq_ignore_ascii_case(name))
            .map(|(_, flag)| *flag);
        // "New starts only: false" beside no restriction contradicts nothing.
        if let Some(flag) =
            flag.filter(|flag| extensions.value(flag) != true && extension["valueBoolean"] != false)
        {
            let state = extensions
                .values(flag)
                .next()
                .map_or("absent".into(), quoted);
            walk.inside(step(), |walk| {
                walk.fault(
                    &DETAIL_WITHOUT_FLAG,
                    format!("is given, but {flag} is {state}"),
                )
            });
        }
    }
    walk.faults
}

/// The extensions of a plan's drug coverage.
pub fn check_coverage(walk: &mut Walk, coverage: &Value) {
    for (index, extension) in each(&coverage["extension"]).iter().enumerate() {
        top_level(walk, extension, Some(index));
    }
    check_counts(walk, &Extensions::of(coverage), STU2_COVERAGE);
}

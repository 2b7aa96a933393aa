//! What each extension of the guide must hold, and which belong on which resource.

use serde_json::Value;

use super::datatypes::{CONCEPT, PERIOD, PUBLICATION_STATUS, REFERENCE, UCUM, require_option};
use super::profiles::Profile;
use super::rules::*;
use super::schema::Count::{self, Any, Never, One, Optional};
use super::schema::{Fault, Kind, Step, Walk, element};
use crate::load::formats::coinsurance;
use crate::load::formats::fhir::extension::{
    BASE, Extensions, guide_name, later_name, short_name, url,
};
use crate::load::formats::json::value::{decimal, each, quoted};
use crate::model::Gap;
use crate::model::text::excerpt;

struct Definition {
    name: &'static str,
    count: Count,
    /// The names that its value may have. Empty for a complex extension.
    keys: &'static [&'static str],
    kind: Kind,
    parts: &'static [Definition],
}

const fn simple(
    name: &'static str,
    count: Count,
    keys: &'static [&'static str],
    kind: Kind,
) -> Definition {
    Definition {
        name,
        count,
        keys,
        kind,
        parts: &[],
    }
}

const fn complex(name: &'static str, count: Count, parts: &'static [Definition]) -> Definition {
    Definition {
        name,
        count,
        keys: &[],
        kind: Kind::Text,
        parts,
    }
}

const fn flag(name: &'static str, count: Count) -> Definition {
    simple(name, count, &["valueBoolean"], Kind::Boolean)
}

const fn concept(name: &'static str, count: Count, kind: Kind) -> Definition {
    simple(name, count, &["valueCodeableConcept"], kind)
}

const fn string(name: &'static str, count: Count) -> Definition {
    simple(name, count, &["valueString"], Kind::Text)
}

/// STU 1.0 made links strings, and 1.1 made them URLs.
const fn link(name: &'static str, count: Count) -> Definition {
    simple(name, count, &["valueUrl", "valueString"], Kind::Text)
}

const STU2_LISTING: &[Definition] = &[
    simple("FormularyReference", One, &["valueReference"], REFERENCE),
    simple(
        "AvailabilityStatus",
        One,
        &["valueCode"],
        PUBLICATION_STATUS,
    ),
    simple("AvailabilityPeriod", Optional, &["valuePeriod"], PERIOD),
    concept("PharmacyBenefitType", Count::Some, CONCEPT),
    concept("DrugTierID", One, CONCEPT),
    flag("PriorAuthorization", Optional),
    flag("PriorAuthorizationNewStartsOnly", Optional),
    flag("StepTherapyLimit", Optional),
    flag("StepTherapyLimitNewStartsOnly", Optional),
    flag("QuantityLimit", Optional),
    complex("QuantityLimitDetail", Optional, LIMIT_PARTS),
    simple(
        "AdditionalCoverageInformation",
        Optional,
        &["valueMarkdown"],
        Kind::Text,
    ),
];

const LIMIT_PARTS: &[Definition] = &[
    string("Description", Optional),
    simple(
        "Rolling",
        Optional,
        &["valueTiming"],
        Kind::Object(&[
            element("event", Never, Kind::Text),
            element("repeat", One, ROLLING),
        ]),
    ),
    simple("MaximumDaily", Optional, &["valueQuantity"], DAILY),
    simple(
        "DaysSupply",
        Optional,
        &["valueTiming"],
        Kind::Object(&[
            element("event", Never, Kind::Text),
            element("repeat", One, SUPPLY),
        ]),
    ),
];

const NOT_NEGATIVE: Kind = Kind::With(&Kind::Decimal, |walk, number| {
    if decimal(number).is_some_and(|number| number.is_sign_negative()) {
        walk.fault(&INVALID_VALUE, format!("is {number}, which is below zero"));
    }
});

const ROLLING: Kind = Kind::Object(&[
    element("count", One, Kind::PositiveInt),
    element("period", One, NOT_NEGATIVE),
    element("periodUnit", Optional, Kind::Fixed("d")),
]);

const DAILY: Kind = Kind::Object(&[
    element("value", One, NOT_NEGATIVE),
    element("comparator", Optional, Kind::Code(&["<", "<=", ">=", ">"])),
    element("unit", Optional, Kind::Text),
]);

const SUPPLY: Kind = Kind::With(&ROLLING, |walk, repeat| {
    const BOUNDS: Kind = Kind::Object(&[
        element("value", One, Kind::Decimal),
        element("system", Optional, Kind::Fixed(UCUM)),
        element("code", Optional, Kind::Fixed("d")),
    ]);
    walk.members(repeat, &[element("boundsDuration", One, BOUNDS)]);
});

const STU2_COVERAGE: &[Definition] = &[simple(
    "FormularyReference",
    Count::Some,
    &["valueReference"],
    REFERENCE,
)];

const STU1_DRUG: &[Definition] = &[
    string("PlanID", One),
    concept("DrugTierID", One, CONCEPT),
    flag("PriorAuthorization", Optional),
    flag("StepTherapyLimit", Optional),
    flag("QuantityLimit", Optional),
    flag("MailOrder", Optional),
    simple("DrugAlternatives", Any, &["valueReference"], REFERENCE),
];

const STU1_PLAN: &[Definition] = &[
    complex("DrugTierDefinition", Count::Some, TIER_PARTS),
    string("Network", Count::Some),
    link("SummaryURL", One),
    link("FormularyURL", Optional),
    link("MarketingURL", Optional),
    link("EmailPlanContact", Optional),
    string("PlanIDType", One),
];

const TIER_PARTS: &[Definition] = &[
    concept("drugTierID", One, CONCEPT),
    flag("mailOrder", One),
    complex("costSharing", Any, SHARING_PARTS),
];

const SHARING_PARTS: &[Definition] = &[
    concept("pharmacyType", One, CONCEPT),
    simple(
        "copayAmount",
        One,
        &["valueMoney"],
        Kind::Object(&[element("value", Optional, Kind::Decimal)]),
    ),
    concept(
        "copayOption",
        One,
        Kind::With(&CONCEPT, |walk, it| {
            require_option(walk, it, &["before-deductible", "charge", "not-applicable"])
        }),
    ),
    simple(
        "coinsuranceRate",
        One,
        &["valueDecimal"],
        Kind::With(&Kind::Decimal, |walk, value| {
            if let Some(complaint) = decimal(value).and_then(coinsurance::complaint) {
                walk.fault(&coinsurance::RATE_AS_PERCENT, complaint);
            }
        }),
    ),
    concept(
        "coinsuranceOption",
        One,
        Kind::With(&CONCEPT, |walk, it| {
            require_option(walk, it, &["charge", "not-applicable"])
        }),
    ),
];

/// Details, and the flags that they depend on.
const DEPENDENTS: [(&str, &str); 3] = [
    ("QuantityLimitDetail", "QuantityLimit"),
    ("PriorAuthorizationNewStartsOnly", "PriorAuthorization"),
    ("StepTherapyLimitNewStartsOnly", "StepTherapyLimit"),
];

fn all_definitions() -> impl Iterator<Item = &'static Definition> + Clone {
    STU2_LISTING.iter().chain(STU1_DRUG).chain(STU1_PLAN)
}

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
            .filter(|(likeness, _)| *likeness > 0.85)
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
                        value.is_string()
                            && !expected.contains("Period")
                            && !expected.contains("Timing")
                            || key.contains("Cod")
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

/// Judges which extensions a resource has, and how they go together.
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
    each(&coverage["extension"])
        .iter()
        .enumerate()
        .for_each(|(index, it)| top_level(walk, it, Some(index)));
    check_counts(walk, &Extensions::of(coverage), STU2_COVERAGE);
}

//! What each profile asks of a resource's own elements.

use jiff::Timestamp;
use serde_json::Value;

use super::datatypes::*;
use super::extensions::check_coverage;
use super::rules::*;
use super::schema::Count::{self, Any, ListOfOne, One, Optional};
use super::schema::{Element, Fault, Kind, Step, Walk, element, instant, is_id};
use crate::load::formats::fhir::datatypes::{codings, has_code};
use crate::load::formats::fhir::drug::{is_form_group, is_rxnorm};
use crate::load::formats::fhir::extension::url;
use crate::load::formats::json::unquote;
use crate::load::formats::json::value::{each, quoted};
use crate::model::{Format, Gap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Profile {
    Plan,
    Formulary,
    Listing,
    Drug,
    Area,
    Stu1Plan,
    Stu1Drug,
}

impl Profile {
    pub fn words(self) -> &'static str {
        [
            "a plan",
            "a formulary",
            "an STU2 listing",
            "an STU2 drug",
            "a location",
            "an STU1 plan",
            "an STU1 drug",
        ][self as usize]
    }

    pub fn format(self) -> Format {
        if matches!(self, Profile::Stu1Plan | Profile::Stu1Drug) {
            Format::FhirStu1
        } else {
            Format::FhirStu2
        }
    }
}

const RXNORM: &str = "http://www.nlm.nih.gov/research/umls/rxnorm";
const DRUG_POLICY: Kind = Kind::With(&CONCEPT, |walk, it| {
    require_code(walk, it, "v3-ActCode", "DRUGPOL")
});

const INSURANCE_PLAN: &[Element] = &[
    element("identifier", Count::Some, IDENTIFIER),
    element("status", One, PUBLICATION_STATUS),
    element("name", Optional, Kind::Text),
    element("period", Optional, PERIOD),
    element("coverageArea", Any, REFERENCE),
    element("network", Any, REFERENCE),
    element(
        "contact",
        Any,
        Kind::Object(&[
            element("purpose", Optional, CONCEPT),
            element("telecom", Any, TELECOM),
        ]),
    ),
];

const TELECOM: Kind = Kind::With(
    &Kind::Object(&[
        element(
            "system",
            Optional,
            Kind::Code(&["phone", "fax", "email", "pager", "url", "sms", "other"]),
        ),
        element("value", Optional, Kind::Text),
    ]),
    |walk, telecom| {
        require_any(
            walk,
            telecom.get("value").is_none() || telecom.get("system").is_some(),
            "system",
        )
    },
);

const PLAN: &[Element] = &[
    element("type", ListOfOne, CONCEPT),
    element(
        "coverage",
        Any,
        Kind::With(
            &Kind::Object(&[
                element("type", One, CONCEPT),
                element("benefit", Count::Some, TYPED),
            ]),
            coverage,
        ),
    ),
    element(
        "plan",
        Any,
        Kind::With(
            &Kind::Object(&[element("type", Optional, CONCEPT)]),
            |walk, plan| {
                if has_code(&plan["type"], "drug") || plan.get("type").is_none() {
                    walk.members(
                        plan,
                        &[
                            element("network", Any, REFERENCE),
                            element("specificCost", Count::Some, SPECIFIC_COST),
                        ],
                    );
                }
            },
        ),
    ),
];

const TYPED: Kind = Kind::Object(&[element("type", One, CONCEPT)]);

const SPECIFIC_COST: Kind = Kind::Object(&[
    element("category", One, CONCEPT),
    element(
        "benefit",
        Count::Some,
        Kind::With(
            &Kind::Object(&[
                element("type", One, CONCEPT),
                element("cost", Count::Some, COST),
            ]),
            benefit,
        ),
    ),
]);

const COST: Kind = Kind::With(
    &Kind::Object(&[element("type", One, CONCEPT)]),
    |walk, cost| {
        if has_code(&cost["type"], "copay") {
            walk.members(cost, COPAY);
        } else if has_code(&cost["type"], "coinsurance") {
            walk.members(cost, COINSURANCE);
        } else {
            walk.members(cost, &[element("qualifiers", ListOfOne, CONCEPT)]);
        }
    },
);

const COPAY: &[Element] = &[
    element(
        "qualifiers",
        ListOfOne,
        Kind::With(&CONCEPT, |walk, it| {
            require_option(
                walk,
                it,
                &[
                    "before-deductible",
                    "charge",
                    "deductible-waived",
                    "copay-not-applicable",
                ],
            );
        }),
    ),
    element(
        "value",
        Optional,
        Kind::Object(&[
            element("value", One, Kind::Decimal),
            element("system", Optional, Kind::Fixed("urn:iso:std:iso:4217")),
            element("code", Optional, Kind::Fixed("USD")),
        ]),
    ),
];

const COINSURANCE: &[Element] = &[
    element(
        "qualifiers",
        ListOfOne,
        Kind::With(&CONCEPT, |walk, it| {
            require_option(
                walk,
                it,
                &["charge", "deductible-waived", "coinsurance-not-applicable"],
            );
        }),
    ),
    element(
        "value",
        Optional,
        Kind::Object(&[
            element("value", Optional, Kind::Decimal),
            element("system", Optional, Kind::Fixed(UCUM)),
            element("code", Optional, Kind::Fixed("%")),
        ]),
    ),
];

const FORMULARY: &[Element] = &[
    element("type", ListOfOne, DRUG_POLICY),
    element(
        "plan",
        Any,
        Kind::With(&TYPED, |walk, plan| {
            const TIERS: Kind = Kind::Object(&[
                element("category", One, CONCEPT),
                element("benefit", Any, TYPED),
            ]);
            if plan.get("type").is_some() && !has_code(&plan["type"], "drug") {
                walk.inside(Step::Key("type"), |walk| {
                    require_code(walk, &plan["type"], "", "drug")
                });
            }
            walk.members(plan, &[element("specificCost", Any, TIERS)]);
        }),
    ),
];

const LISTING: &[Element] = &[
    element(
        "code",
        One,
        Kind::With(&CONCEPT, |walk, it| {
            require_code(walk, it, "usdf-InsuranceItemTypeCS", "formulary-item")
        }),
    ),
    element("subject", One, REFERENCE),
];

const DRUG_STATUS: Kind = Kind::Code(&["active", "inactive", "entered-in-error"]);

const DRUG: &[Element] = &[
    element("code", One, Kind::With(&CONCEPT, rxnorm_product)),
    element("doseForm", Optional, CONCEPT),
    element("synonym", Any, Kind::Text),
];

const STU1_PLAN: &[Element] = &[
    element("identifier", Any, IDENTIFIER),
    element(
        "status",
        One,
        Kind::Code(&["current", "retired", "entered-in-error"]),
    ),
    element("mode", One, Kind::Code(&["working", "snapshot", "changes"])),
    element("title", Optional, Kind::Text),
    // STU 1.0 did not require it.
    element("code", Optional, DRUG_POLICY),
    element("date", Optional, Kind::DateTime),
    element(
        "entry",
        Any,
        Kind::Object(&[element("item", One, REFERENCE)]),
    ),
];

const AREA: &[Element] = &[
    element(
        "status",
        Optional,
        Kind::Code(&["active", "suspended", "inactive"]),
    ),
    element("name", Optional, Kind::Text),
    element(
        "address",
        Optional,
        Kind::Object(&[element("state", Optional, Kind::Text)]),
    ),
];

/// Judges everything but a resource's id, meta and extensions.
pub fn check_body(resource: &Value, profile: Profile) -> Vec<Fault> {
    let mut walk = Walk::default();
    let tables: &[&[Element]] = match profile {
        Profile::Plan => &[INSURANCE_PLAN, PLAN],
        Profile::Formulary => &[INSURANCE_PLAN, FORMULARY],
        Profile::Listing => &[LISTING],
        Profile::Drug => &[DRUG, &[element("status", One, DRUG_STATUS)]],
        Profile::Stu1Drug => &[DRUG, &[element("status", Optional, DRUG_STATUS)]],
        Profile::Stu1Plan => &[STU1_PLAN],
        Profile::Area => &[AREA],
    };
    tables
        .iter()
        .for_each(|elements| walk.members(resource, elements));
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
        Profile::Drug => form_group(&mut walk, &resource["code"]),
        _ => {}
    }
    modifiers(&mut walk, resource);
    walk.faults
}

fn coverage(walk: &mut Walk, coverage: &Value) {
    if has_code(&coverage["type"], "DRUGPOL") {
        check_coverage(walk, coverage);
        let benefits = each(&coverage["benefit"]);
        require_any(
            walk,
            benefits.is_empty() || benefits.iter().any(|it| has_code(&it["type"], "drug")),
            "benefit of type drug",
        );
    }
}

fn benefit(walk: &mut Walk, benefit: &Value) {
    for kind in ["copay", "coinsurance"] {
        if let times @ 2.. = each(&benefit["cost"])
            .iter()
            .filter(|cost| has_code(&cost["type"], kind))
            .count()
        {
            walk.fault(&TOO_MANY, format!("may have one {kind} but has {times}"));
        }
    }
}

fn rxnorm_product(walk: &mut Walk, code: &Value) {
    let codings = codings(code);
    if !codings
        .iter()
        .any(|coding| coding.system == RXNORM && !is_form_group(coding))
    {
        let given: Vec<String> = codings
            .iter()
            .map(|coding| format!("{}|{}", coding.system, coding.code))
            .collect();
        walk.fault(
            &NO_RXNORM_CODE,
            format!("has no RxNorm product among {}", quoted(&given.into())),
        );
    }
}

fn form_group(walk: &mut Walk, code: &Value) {
    let codings: Vec<_> = codings(code).into_iter().filter(is_rxnorm).collect();
    if let [only] = codings.as_slice()
        && !is_form_group(only)
        && only
            .display
            .as_ref()
            .is_some_and(|name| !name.starts_with('{'))
    {
        walk.inside(Step::Key("code"), |walk| {
            walk.fault(
                &NO_FORM_GROUP,
                format!("has RxCUI {} but no form group", only.code),
            )
        });
    }
}

/// Finds modifiers at any depth, but not in contained resources, which are judged by themselves.
fn modifiers(walk: &mut Walk, value: &Value) {
    match value {
        Value::Array(values) => values.iter().for_each(|value| modifiers(walk, value)),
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
    if let Some(time) = raw.and_then(unquote).and_then(|text| instant(&text)) {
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

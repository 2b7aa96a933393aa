//! What each extension of the guide must hold, and which belong on which resource.

use super::datatypes::{CONCEPT, PERIOD, PUBLICATION_STATUS, REFERENCE, UCUM, require_option};
use super::rules::INVALID_VALUE;
use super::schema::Count::{self, Any, Never, One, Optional};
use super::schema::{Kind, element};
use crate::load::formats::coinsurance;
use crate::load::formats::json::value::decimal;

pub struct Definition {
    pub name: &'static str,
    pub count: Count,
    /// The names that its value may have. Empty for a complex extension.
    pub keys: &'static [&'static str],
    pub kind: Kind,
    pub parts: &'static [Definition],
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

pub const STU2_LISTING: &[Definition] = &[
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

pub const STU2_COVERAGE: &[Definition] = &[simple(
    "FormularyReference",
    Count::Some,
    &["valueReference"],
    REFERENCE,
)];

pub const STU1_DRUG: &[Definition] = &[
    string("PlanID", One),
    concept("DrugTierID", One, CONCEPT),
    flag("PriorAuthorization", Optional),
    flag("StepTherapyLimit", Optional),
    flag("QuantityLimit", Optional),
    flag("MailOrder", Optional),
    simple("DrugAlternatives", Any, &["valueReference"], REFERENCE),
];

pub const STU1_PLAN: &[Definition] = &[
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
pub const DEPENDENTS: [(&str, &str); 3] = [
    ("QuantityLimitDetail", "QuantityLimit"),
    ("PriorAuthorizationNewStartsOnly", "PriorAuthorization"),
    ("StepTherapyLimitNewStartsOnly", "StepTherapyLimit"),
];

pub fn all_definitions() -> impl Iterator<Item = &'static Definition> + Clone {
    STU2_LISTING.iter().chain(STU1_DRUG).chain(STU1_PLAN)
}

//! Builds resources of the guide. The sample, the tests and the benchmarks all use it.

use serde_json::{Value, json};

pub const GUIDE: &str = "http://hl7.org/fhir/us/davinci-drug-formulary";
pub const RXNORM: &str = "http://www.nlm.nih.gov/research/umls/rxnorm";
const ACT_CODE: &str = "http://terminology.hl7.org/CodeSystem/v3-ActCode";
const PLAN_TYPE: &str = "http://terminology.hl7.org/CodeSystem/insurance-plan-type";

pub fn extension_url(name: &str) -> String {
    format!("{GUIDE}/StructureDefinition/usdf-{name}-extension")
}

pub fn extension(name: &str, key: &str, value: impl Into<Value>) -> Value {
    json!({ "url": extension_url(name), key: value.into() })
}

pub fn flag(name: &str, value: bool) -> Value {
    extension(name, "valueBoolean", value)
}

pub fn concept(system: &str, code: &str) -> Value {
    json!({ "coding": [{ "system": system, "code": code }] })
}

/// A concept from one of the guide's own code systems.
pub fn guide_concept(system: &str, code: &str) -> Value {
    concept(
        &format!("{GUIDE}/CodeSystem/usdf-{system}CS-TEMPORARY-TRIAL-USE"),
        code,
    )
}

pub fn tier(code: &str) -> Value {
    extension(
        "DrugTierID",
        "valueCodeableConcept",
        guide_concept("DrugTier", code),
    )
}

pub fn pharmacy(code: &str) -> Value {
    extension(
        "PharmacyBenefitType",
        "valueCodeableConcept",
        guide_concept("PharmacyBenefitType", code),
    )
}

pub fn limit_detail(parts: Vec<Value>) -> Value {
    json!({ "url": extension_url("QuantityLimitDetail"), "extension": parts })
}

pub fn rolling(count: u32, days: u32) -> Value {
    json!({ "url": "Rolling", "valueTiming": { "repeat": { "count": count, "period": days, "periodUnit": "d" } } })
}

pub fn daily(most: u32) -> Value {
    json!({ "url": "MaximumDaily", "valueQuantity": { "value": most } })
}

pub fn days_supply(courses: u32, days: u32, within: u32) -> Value {
    let bounds = json!({ "value": within, "system": "http://unitsofmeasure.org", "code": "d" });
    json!({ "url": "DaysSupply", "valueTiming": { "repeat": { "boundsDuration": bounds, "count": courses, "period": days, "periodUnit": "d" } } })
}

/// `body`, with what every resource has.
pub fn resource(kind: &str, id: &str, profile: &str, mut body: Value) -> Value {
    body["resourceType"] = kind.into();
    body["id"] = id.into();
    body["meta"] = json!({ "lastUpdated": "2026-01-01T00:00:00Z", "profile": [format!("{GUIDE}/StructureDefinition/usdf-{profile}")] });
    body
}

pub fn drug(rxcui: &str, name: &str) -> Value {
    let code = json!({ "coding": [{ "system": RXNORM, "code": rxcui, "display": name }] });
    resource(
        "MedicationKnowledge",
        &format!("drug-{rxcui}"),
        "FormularyDrug",
        json!({ "code": code, "status": "active" }),
    )
}

fn formulary_reference(formulary: &str) -> Value {
    extension(
        "FormularyReference",
        "valueReference",
        json!({ "reference": format!("InsurancePlan/{formulary}") }),
    )
}

pub fn listing(formulary: &str, rxcui: &str, status: &str, terms: Vec<Value>) -> Value {
    let extensions = [
        vec![
            formulary_reference(formulary),
            extension("AvailabilityStatus", "valueCode", status),
        ],
        terms,
    ]
    .concat();
    let body = json!({
        "extension": extensions,
        "code": concept(&format!("{GUIDE}/CodeSystem/usdf-InsuranceItemTypeCS"), "formulary-item"),
        "subject": { "reference": format!("MedicationKnowledge/drug-{rxcui}") },
    });
    resource(
        "Basic",
        &format!("{formulary}-{rxcui}"),
        "FormularyItem",
        body,
    )
}

pub fn formulary(id: &str, name: &str) -> Value {
    let body = json!({ "identifier": [{ "value": id }], "status": "active", "type": [concept(ACT_CODE, "DRUGPOL")], "name": name });
    resource("InsurancePlan", id, "Formulary", body)
}

/// One tier's price.
pub fn benefit(tier: &str, copay: f64, coinsurance: f64, option: &str) -> Value {
    let cost = |kind: &str, amount: f64, system: &str, code: &str| {
        let option = if amount == 0.0 { "no-charge" } else { option };
        json!({
            "type": guide_concept("BenefitCostType", kind),
            "qualifiers": [guide_concept("CostShareOption", option)],
            "value": { "value": amount, "system": system, "code": code },
        })
    };
    let costs = [
        cost("copay", copay, "urn:iso:std:iso:4217", "USD"),
        cost("coinsurance", coinsurance, "http://unitsofmeasure.org", "%"),
    ];
    json!({ "type": guide_concept("DrugTier", tier), "cost": costs })
}

/// `costs` gives each pharmacy type's benefits.
pub fn plan(id: &str, name: &str, formulary: &str, costs: Vec<(&str, Vec<Value>)>) -> Value {
    let costs = costs.into_iter().map(|(pharmacy, benefits)| json!({ "category": guide_concept("PharmacyBenefitType", pharmacy), "benefit": benefits }));
    let body = json!({
        "identifier": [{ "value": id }],
        "status": "active",
        "type": [concept("http://hl7.org/fhir/us/davinci-pdex-plan-net/CodeSystem/InsuranceProductTypeCS", if id.ends_with("hmo") { "commhmo" } else { "commppo" })],
        "name": name,
        "coverage": [{ "extension": [formulary_reference(formulary)], "type": concept(ACT_CODE, "DRUGPOL"), "benefit": [{ "type": concept(PLAN_TYPE, "drug") }] }],
        "plan": [{ "type": concept(PLAN_TYPE, "drug"), "specificCost": costs.collect::<Vec<_>>() }],
    });
    resource("InsurancePlan", id, "PayerInsurancePlan", body)
}

/// An STU1 drug, which is its own listing.
pub fn stu1_drug(plan_id: &str, rxcui: &str, name: &str, terms: Vec<Value>) -> Value {
    let mut drug = drug(rxcui, name);
    drug["id"] = format!("{plan_id}-{rxcui}").into();
    drug["extension"] = [vec![extension("PlanID", "valueString", plan_id)], terms]
        .concat()
        .into();
    drug
}

/// An STU1 plan. `tiers` gives each tier's copay and coinsurance rate for a month at retail.
pub fn stu1_plan(plan_id: &str, title: &str, tiers: &[(&str, f64, f64)]) -> Value {
    let coded = |url: &str, system: &str, code: &str| json!({ "url": url, "valueCodeableConcept": concept(&format!("{GUIDE}/CodeSystem/usdf-{system}CS"), code) });
    let option = |amount: f64| {
        if amount == 0.0 {
            "no-charge"
        } else {
            "after-deductible"
        }
    };
    let definitions = tiers.iter().map(|&(tier, copay, rate)| {
        let sharing = [
            coded("pharmacyType", "PharmacyType", "1-month-in-retail"),
            json!({ "url": "copayAmount", "valueMoney": { "value": copay } }),
            coded("copayOption", "CopayOption", option(copay)),
            json!({ "url": "coinsuranceRate", "valueDecimal": rate }),
            coded("coinsuranceOption", "CoinsuranceOption", option(rate)),
        ];
        let parts = [
            coded("drugTierID", "DrugTier", tier),
            json!({ "url": "mailOrder", "valueBoolean": true }),
            json!({ "url": "costSharing", "extension": sharing }),
        ];
        json!({ "url": extension_url("DrugTierDefinition"), "extension": parts })
    });
    let others = [
        extension("Network", "valueString", "PREFERRED"),
        extension("SummaryURL", "valueUrl", "https://example.org/summary"),
        extension("PlanIDType", "valueString", "OTHER-PLAN-ID"),
    ];
    let body = json!({
        "extension": definitions.chain(others).collect::<Vec<_>>(),
        "identifier": [{ "value": plan_id }], "status": "current", "mode": "snapshot", "title": title, "code": concept(ACT_CODE, "DRUGPOL"),
    });
    resource("List", &format!("plan-{plan_id}"), "CoveragePlan", body)
}

pub fn bundle(resources: &[Value]) -> Value {
    let address = |it: &Value| {
        format!(
            "https://example.org/fhir/{}/{}",
            it["resourceType"].as_str().unwrap_or("Basic"),
            it["id"].as_str().unwrap_or("none")
        )
    };
    let entries: Vec<Value> = resources
        .iter()
        .map(|it| json!({ "fullUrl": address(it), "resource": it }))
        .collect();
    json!({ "resourceType": "Bundle", "type": "collection", "entry": entries })
}

/// One line of JSON with the type, id and meta first, as servers write it.
pub fn line(resource: &Value) -> String {
    let Some(members) = resource.as_object() else {
        return resource.to_string();
    };
    let mut members: Vec<_> = members.iter().collect();
    members.sort_by_key(|(name, _)| {
        ["resourceType", "id", "meta", "text", "extension"]
            .iter()
            .position(|first| first == name)
            .unwrap_or(usize::MAX)
    });
    format!(
        "{{{}}}",
        members
            .iter()
            .map(|(name, value)| format!("\"{name}\":{value}"))
            .collect::<Vec<_>>()
            .join(",")
    )
}

pub fn ndjson<'a>(resources: impl IntoIterator<Item = &'a Value>) -> String {
    resources
        .into_iter()
        .map(|resource| line(resource) + "\n")
        .collect()
}

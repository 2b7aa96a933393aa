//! Harbor Health, the fictional payer, in FHIR.

use serde_json::{Value, json};

use super::fhir::{self, extension, flag};
use super::table::{Release, Row, TIERS, Terms, rows};

const PHARMACIES: [&str; 3] = ["1-month-in-retail", "3-month-in-retail", "3-month-in-mail"];
const SPECIALTY: usize = 5;

struct Plan {
    id: &'static str,
    name: &'static str,
    formulary: &'static str,
    /// For a month at retail, on the tiers up to the last two.
    copays: [f64; 4],
    /// In percent, on the last two.
    coinsurances: [f64; 2],
}

fn plans(release: Release) -> [Plan; 3] {
    let specialty = if release == Release::Next { 45.0 } else { 40.0 };
    [
        Plan {
            id: "gold-ppo",
            name: "Gold PPO",
            formulary: "harbor-gold",
            copays: [0.0, 5.0, 15.0, 45.0],
            coinsurances: [30.0, 25.0],
        },
        Plan {
            id: "gold-hmo",
            name: "Gold HMO",
            formulary: "harbor-gold",
            copays: [0.0, 3.0, 10.0, 40.0],
            coinsurances: [30.0, 25.0],
        },
        Plan {
            id: "value-hmo",
            name: "Value HMO",
            formulary: "harbor-value",
            copays: [0.0, 10.0, 25.0, 75.0],
            coinsurances: [45.0, specialty],
        },
    ]
}

pub fn resources(release: Release) -> Vec<Value> {
    let rows = rows(release);
    let mut all = vec![fhir::resource(
        "Location",
        "connecticut",
        "InsurancePlanLocation",
        json!({ "name": "Connecticut", "address": { "state": "CT", "country": "US" } }),
    )];
    for (id, name) in [
        ("harbor-gold", "Harbor Gold (fictional)"),
        ("harbor-value", "Harbor Value (fictional)"),
    ] {
        let mut formulary = fhir::formulary(id, name);
        // No end date, so that the sample never shows as expired.
        formulary["period"] = json!({ "start": "2026-01-01" });
        formulary["meta"]["security"] = json!([{ "system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "HTEST" }]);
        all.push(formulary);
    }
    all.extend(plans(release).iter().map(plan));
    all.extend(rows.iter().map(drug));
    all.extend(
        rows.iter()
            .filter_map(|row| Some(listing("harbor-gold", row, row.gold?))),
    );
    all.extend(
        rows.iter()
            .filter_map(|row| Some(listing("harbor-value", row, row.value?))),
    );
    all
}

fn plan(plan: &Plan) -> Value {
    let benefits = |months: f64| {
        let tiers = TIERS
            .iter()
            .enumerate()
            .filter(|(tier, _)| *tier != SPECIALTY || months == 1.0);
        let priced = tiers.map(|(tier, code)| match plan.copays.get(tier) {
            Some(copay) => fhir::benefit(
                code,
                copay * months,
                0.0,
                if tier < 3 {
                    "deductible-waived"
                } else {
                    "after-deductible"
                },
            ),
            None => fhir::benefit(
                code,
                0.0,
                plan.coinsurances[tier - plan.copays.len()],
                "after-deductible",
            ),
        });
        priced.collect()
    };
    // Three months by mail cost the same as two at retail.
    let mut resource = fhir::plan(
        plan.id,
        plan.name,
        plan.formulary,
        PHARMACIES
            .into_iter()
            .zip([1.0, 3.0, 2.0].map(benefits))
            .collect(),
    );
    let contact = |system: &str, code: &str, kind: &str, value: &str| json!({ "purpose": fhir::concept(system, code), "telecom": [{ "system": kind, "value": value }] });
    let own = format!(
        "{}/CodeSystem/usdf-PlanContactTypeCS-TEMPORARY-TRIAL-USE",
        fhir::GUIDE
    );
    resource["contact"] = json!([
        contact(
            "http://terminology.hl7.org/CodeSystem/contactentity-type",
            "PATINF",
            "phone",
            "+1 860 555 0142"
        ),
        contact(
            &own,
            "SUMMARY",
            "url",
            &format!("https://harbor.example/plans/{}", plan.id)
        ),
        contact(&own, "FORMULARY", "url", "https://harbor.example/drugs"),
    ]);
    resource["period"] = json!({ "start": "2026-01-01" });
    resource["coverageArea"] = json!([{ "reference": "Location/connecticut" }]);
    resource["plan"][0]["network"] = json!([{ "display": "Harbor Pharmacy Network" }]);
    resource
}

fn drug(row: &Row) -> Value {
    // Only codes that public Part D data confirms.
    const NDCS: [(&str, &str); 2] = [("1551300", "00002143380"), ("1551306", "00002143480")];
    let mut drug = fhir::drug(row.rxcui, row.name);
    if let Some((_, ndc)) = NDCS.iter().find(|(rxcui, _)| *rxcui == row.rxcui) {
        drug["code"]["coding"] = json!([drug["code"]["coding"][0], { "system": "http://hl7.org/fhir/sid/ndc", "code": ndc }]);
    }
    let unbranded = row.name.split(" [").next().unwrap_or_default();
    let form: Vec<&str> = unbranded
        .rsplit(' ')
        .take_while(|word| word.contains(char::is_lowercase))
        .collect();
    drug["doseForm"] = json!({ "text": form.into_iter().rev().collect::<Vec<_>>().join(" ") });
    if !row.alternative.is_empty() {
        let reference =
            json!([{ "reference": format!("MedicationKnowledge/drug-{}", row.alternative) }]);
        drug["relatedMedicationKnowledge"] = json!([{ "type": fhir::concept("https://harbor.example/relation", "alternative"), "reference": reference }]);
    }
    drug
}

/// The tier and the three flags, which both generations have.
fn tier_and_flags(terms: Terms) -> Vec<Value> {
    let mut extensions = vec![
        fhir::tier(TIERS[terms.tier()]),
        flag("PriorAuthorization", terms.get("PA").is_some()),
    ];
    if terms.get("?").is_none() {
        extensions.extend([
            flag("StepTherapyLimit", terms.get("ST").is_some()),
            flag("QuantityLimit", terms.has_limit()),
        ]);
    }
    extensions
}

pub fn listing(formulary: &str, row: &Row, terms: Terms) -> Value {
    let mut extensions = vec![extension(
        "AvailabilityPeriod",
        "valuePeriod",
        json!({ "start": "2026-01-01" }),
    )];
    let is_monthly = terms.tier() == SPECIALTY || row.note.contains("7-day");
    extensions.extend(
        PHARMACIES
            .iter()
            .take(if is_monthly { 1 } else { 3 })
            .map(|code| fhir::pharmacy(code)),
    );
    extensions.extend(tier_and_flags(terms));
    for (code, name) in [
        ("PA", "PriorAuthorizationNewStartsOnly"),
        ("ST", "StepTherapyLimitNewStartsOnly"),
    ] {
        extensions.extend(terms.get(code).map(|reach| flag(name, reach == "new")));
    }
    let mut parts = Vec::new();
    if let [count, days] = terms.numbers("QL")[..] {
        parts.push(fhir::rolling(count, days));
    }
    parts.extend(terms.numbers("MAX").into_iter().map(fhir::daily));
    if let [courses, days, within] = terms.numbers("DAYS")[..] {
        parts.push(fhir::days_supply(courses, days, within));
    }
    parts.extend(
        terms
            .get("TEXT")
            .map(|text| json!({ "url": "Description", "valueString": text.replace('_', " ") })),
    );
    extensions.extend((!parts.is_empty()).then(|| fhir::limit_detail(parts)));
    extensions.extend(
        (!row.note.is_empty())
            .then(|| extension("AdditionalCoverageInformation", "valueMarkdown", row.note)),
    );
    fhir::listing(formulary, row.rxcui, terms.status(), extensions)
}

/// A few heart drugs, as an STU1 Bundle.
pub fn stu1() -> Value {
    const ID: &str = "harbor-classic";
    let mut all = vec![fhir::stu1_plan(
        ID,
        "Harbor Classic (fictional)",
        &[
            ("preferred-generic", 5.0, 0.0),
            ("preferred-brand", 45.0, 0.0),
            ("non-preferred-brand", 0.0, 0.3),
        ],
    )];
    let is_chosen = |row: &&Row| {
        ["apixaban", "atorvastatin", "dabigatran", "warfarin"]
            .iter()
            .any(|name| row.name.starts_with(name))
    };
    for (row, terms) in rows(Release::Current)
        .iter()
        .filter(is_chosen)
        .filter_map(|row| Some((row, row.gold?)))
    {
        let mut extensions = tier_and_flags(terms);
        if !row.alternative.is_empty() {
            let to =
                json!({ "reference": format!("MedicationKnowledge/{ID}-{}", row.alternative) });
            extensions.extend([
                extension("DrugAlternatives", "valueReference", to),
                flag("MailOrder", false),
            ]);
        }
        all.push(fhir::stu1_drug(ID, row.rxcui, row.name, extensions));
    }
    fhir::bundle(&all)
}

/// A small export with one of each of the commonest faults.
pub fn faulty() -> String {
    let rows: Vec<Row> = rows(Release::Current)
        .into_iter()
        .filter(|row| row.name.starts_with("a") && row.value.is_some())
        .take(14)
        .collect();
    let is_kept = |it: &Value| {
        ["connecticut", "harbor-value", "value-hmo"]
            .iter()
            .any(|id| it["id"] == *id)
    };
    let mut head: Vec<Value> = resources(Release::Current)
        .into_iter()
        .filter(is_kept)
        .collect();
    head[2]["plan"][0]["specificCost"][0]["benefit"][4] =
        fhir::benefit("generic", 60.0, 100.0, "after-deductible");
    let mut drugs: Vec<Value> = rows.iter().map(drug).collect();
    drugs[0]["code"]["coding"][0]["code"] = "00406012301".into();
    drugs.remove(1);
    let mut listings: Vec<Value> = rows
        .iter()
        .filter_map(|row| Some(listing("harbor-value", row, row.value?)))
        .collect();
    let mut set = |at: usize, name: &str, key: &str, value: Value| {
        let extensions = listings[at]["extension"]
            .as_array_mut()
            .into_iter()
            .flatten();
        extensions
            .filter(|it| it["url"] == fhir::extension_url(name))
            .for_each(|it| it[key] = value.clone());
    };
    set(2, "PriorAuthorization", "valueBoolean", "yes".into());
    set(3, "QuantityLimit", "valueBoolean", false.into());
    set(
        4,
        "StepTherapyLimit",
        "url",
        fhir::extension_url("StepTherapy").into(),
    );
    set(
        5,
        "AvailabilityPeriod",
        "valuePeriod",
        json!({ "start": "2026-12-31", "end": "2026-01-01" }),
    );
    set(6, "AvailabilityStatus", "valueCode", "covered".into());
    let mut twin = listing(
        "harbor-value",
        &rows[8],
        rows[0].value.expect("a listed drug"),
    );
    twin["id"] = "harbor-value-again".into();
    listings.push(twin);
    let text = fhir::ndjson(head.iter().chain(&drugs).chain(&listings));
    text + &fhir::line(&listings[7])[..200] + "\n"
}

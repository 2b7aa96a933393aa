//! What FHIR's elements and references are read as.

use serde_json::{Value, json};

use crate::fhir::{self, extension, flag};
use crate::support::*;

fn first_listing(change: impl FnOnce(&mut Vec<Value>)) -> Value {
    Scratch::with(varied(change)).json(&["show", "apixaban", "data"])[0].clone()
}

#[test]
fn all_four_parts_of_a_limit_read_in_plain_words() {
    let limit = |parts| {
        first_listing(|it| set(&mut it[LISTING], fhir::limit_detail(parts)))["quantity_limit_text"]
            .clone()
    };
    let description = json!({ "url": "Description", "valueString": "One box a fill" });
    let all = vec![
        description,
        fhir::rolling(60, 30),
        fhir::daily(2),
        fhir::days_supply(1, 180, 365),
    ];
    assert_eq!(
        limit(all),
        "60 per 30 days; max 2 per day; 180 days of therapy per 365 days; One box a fill"
    );
    assert_eq!(
        limit(vec![fhir::days_supply(2, 14, 365)]),
        "2 courses of 14 days per 365 days"
    );
    let daily = json!({ "url": "MaximumDaily", "valueQuantity": { "value": 0.3, "unit": "mL", "comparator": "<" } });
    assert_eq!(limit(vec![daily]), "less than 0.3 mL per day");
}

#[test]
fn every_form_of_reference_finds_its_drug() {
    for address in [
        "https://payer.example/fhir/MedicationKnowledge/drug-1364447",
        "MedicationKnowledge/drug-1364447/_history/2",
        "drug-1364447",
    ] {
        assert_eq!(
            first_listing(|it| it[LISTING]["subject"]["reference"] = address.into())["rxcui"],
            "1364447",
            "{address}"
        );
    }
    let by_identifier = extension(
        "FormularyReference",
        "valueReference",
        json!({ "identifier": { "value": "f" } }),
    );
    assert_eq!(
        first_listing(|it| set(&mut it[LISTING], by_identifier))["formulary_name"],
        "Liste générale"
    );

    let mut bundle = fhir::bundle(&export());
    bundle["entry"][DRUG]["fullUrl"] = "urn:uuid:1-2".into();
    remove(&mut bundle["entry"][DRUG]["resource"], "id");
    bundle["entry"][LISTING]["resource"]["subject"]["reference"] = "urn:uuid:1-2".into();
    assert_eq!(
        Scratch::with(bundle.to_string()).listings(&["data"])[0]["rxcui"],
        "1364447"
    );
}

#[test]
fn contained_drugs_with_one_id_stay_apart() {
    let scratch = Scratch::with(varied(|it| {
        for (listing, drug) in [(LISTING, DRUG), (OTHER_LISTING, DRUG + 1)] {
            it[drug]["id"] = "drug".into();
            (it[listing]["contained"], it[listing]["subject"]) =
                (json!([it[drug]]), json!({ "reference": "#drug" }));
        }
        it.drain(DRUG..DRUG + 2);
    }));
    assert_eq!(
        rows(&scratch.listings(&["data"]), "rxcui tier"),
        ["1364447|brand", "314076|generic"]
    );
}

#[test]
fn strays_from_the_guide_are_still_read() {
    let listing = first_listing(|it| {
        let mut rolling = fhir::rolling(9, 30);
        rolling["url"] = fhir::extension_url("Rolling").into();
        set(&mut it[LISTING], fhir::limit_detail(vec![rolling]));
        set(
            &mut it[LISTING],
            extension(
                "DrugTierID",
                "valueCodeableConcept",
                json!({ "coding": [{ "code": "3" }] }),
            ),
        );
        set(&mut it[LISTING], period("2026", "2026-06"));
        push(
            &mut it[LISTING]["extension"],
            json!({ "url": fhir::extension_url("StepTherapyLimit").to_uppercase(), "valueBoolean": true }),
        );
        it[LISTING]["_id"] = json!({ "extension": [] });
        let group = json!({ "system": fhir::RXNORM, "code": "1364431", "display": "apixaban Oral Product" });
        it[DRUG]["code"]["coding"]
            .as_array_mut()
            .unwrap()
            .insert(0, group);
    });
    assert_eq!(
        fields(
            &listing,
            "rxcui tier_name start end in_force step_therapy quantity_limit_text"
        ),
        "1364447|Tier 3|2026|2026-06|true|true|9 per 30 days"
    );
}

#[test]
fn a_drug_may_have_only_an_ndc_and_padded_text() {
    let code = json!({ "coding": [{ "system": "https://payer.example/codes", "code": "0003-0894-21" }], "text": "APIXABAN TAB 5 MG   " });
    assert_eq!(
        fields(
            &first_listing(|it| it[DRUG]["code"] = code),
            "drug rxcui ndcs"
        ),
        "APIXABAN TAB 5 MG|null|[\"0003-0894-21\"]"
    );
}

#[test]
fn a_type_is_inferred_from_the_profile_or_the_files_name() {
    let expected = Scratch::with(varied(|_| {})).listings(&["data"]);
    assert_eq!(
        Scratch::with(varied(|it| it
            .iter_mut()
            .for_each(|it| remove(it, "resourceType"))))
        .listings(&["data"]),
        expected
    );
    let (scratch, mut bare) = (Scratch::new(), export());
    bare.iter_mut().for_each(|it| {
        ["resourceType", "meta"]
            .iter()
            .for_each(|name| remove(it, name))
    });
    for (name, resources) in ["InsurancePlan", "MedicationKnowledge", "Basic"]
        .iter()
        .zip(bare.chunks(2))
    {
        scratch.write(&format!("x/{name}.ndjson"), fhir::ndjson(resources));
    }
    assert_eq!(scratch.listings(&["x"]), expected);
}

#[test]
fn conflicting_values_and_modifiers_are_never_passed_over() {
    let twice = first_listing(|it| {
        push(
            &mut it[LISTING]["extension"],
            flag("PriorAuthorization", false),
        )
    });
    assert_eq!(twice["prior_auth"], Value::Null);
    assert_has(&twice["cautions"].to_string(), "no and yes");
    let scratch =
        Scratch::with(varied(
            |it| {
                it[LISTING]["modifierExtension"] =
                    json!([{ "url": "https://payer.example/void", "valueBoolean": true }])
            },
        ));
    let ran = scratch.run(&["search", "apixaban", "data"]);
    assert_has(&ran.out, "caution");
    assert_has(&ran.err, "payer.example/void");
}

#[test]
fn a_listing_without_its_drug_or_formulary_shows_under_its_reference() {
    let scratch = Scratch::with(varied(|it| drop((it.remove(DRUG), it.remove(FORMULARY)))));
    assert_eq!(
        rows(&scratch.listings(&["data"]), "drug formulary"),
        [
            "lisinopril 10 MG Oral Tablet|f",
            "MedicationKnowledge/drug-1364447|f"
        ]
    );
    assert_has(
        &scratch.run(&["search", "apixaban", "data"]).out,
        "incomplete",
    );
}

#[test]
fn repeats_merge_and_the_later_version_wins() {
    let scratch = Scratch::with(varied(|it| it.extend(export())));
    assert_eq!(
        (
            scratch.listings(&["data", "data"]).len(),
            scratch.rules(&["data"]).len()
        ),
        (2, 0)
    );
    for is_reversed in [false, true] {
        let scratch = Scratch::with(varied(|it| {
            it.push(it[LISTING].clone());
            set(&mut it[6], fhir::tier("generic"));
            // Later, though it sorts earlier as text.
            it[6]["meta"]["lastUpdated"] = "2025-12-31T23:00:00-05:00".into();
            if is_reversed {
                it.reverse();
            }
        }));
        assert_eq!(
            rows(&scratch.listings(&["data"]), "tier"),
            ["generic", "generic"]
        );
        assert_eq!(scratch.rules(&["data"]), ["duplicate-id"]);
    }
}

#[test]
fn two_paths_may_use_one_id_for_different_things() {
    let scratch = Scratch::with(varied(|_| {}));
    scratch.write(
        "other",
        varied(|it| {
            it[FORMULARY]["name"] = "Other".into();
            it[DRUG]["code"] =
                fhir::drug("855332", "warfarin sodium 5 MG Oral Tablet")["code"].clone();
        }),
    );
    let expected = [
        "1364447|Liste générale",
        "314076|Liste générale",
        "314076|Other",
        "855332|Other",
    ];
    assert_eq!(
        rows(
            &scratch.listings(&["data", "other"]),
            "rxcui formulary_name"
        ),
        expected
    );
    assert_eq!(
        rows(
            &scratch.listings(&["data", "other", "--formulary", "f@2"]),
            "rxcui"
        ),
        ["314076", "855332"]
    );
    // A reference that its own path lacks is looked for in the others.
    scratch
        .write("a", fhir::ndjson(&export()[..LISTING]))
        .write("b", fhir::ndjson(&export()[LISTING..]));
    assert_eq!(scratch.listings(&["b", "a"]), scratch.listings(&["data"]));
}

#[test]
fn stu1_links_by_plan_id_and_falls_back_on_the_list() {
    let mut plan = fhir::stu1_plan(
        "A",
        "Plan A",
        &[("generic", 7.5, 0.07), ("brand", 0.0, 30.0)],
    );
    plan["entry"] = json!([{ "item": { "reference": "MedicationKnowledge/none-2" } }]);
    let mut unassigned = fhir::stu1_drug("none", "2", "second", vec![fhir::tier("brand")]);
    unset(&mut unassigned, "PlanID");
    let drug = |plan_id| fhir::stu1_drug(plan_id, "1", "first", vec![fhir::tier("generic")]);
    let scratch = Scratch::with(fhir::ndjson(&[unassigned, drug("A"), drug("B"), plan]));
    assert_eq!(
        fields(
            &scratch.json(&["info", "data"])["counts"],
            "formularies plans drugs listings"
        ),
        "2|1|2|3"
    );
    assert_eq!(
        rows(&scratch.listings(&["data"]), "drug formulary cost"),
        ["first|B|null", "first|A|$7.50 + 7%", "second|A|30%"]
    );
    assert_eq!(
        scratch.json(&["show", "first", "data", "--plan", "A"])[0]["costs"][0]["coinsurance_percent"].to_string(),
        "7"
    );
    let classic = scratch.run(&["show", "pradaxa", &sample("stu1")]).out;
    [
        "Mail order      Not available",
        "Alternatives    apixaban 5 MG",
    ]
    .iter()
    .for_each(|part| assert_has(&classic, part));
}

#[test]
fn a_tier_priced_twice_shows_both_with_a_caution() {
    let scratch = Scratch::with(varied(|it| {
        push(
            &mut it[PLAN]["plan"][0]["specificCost"][0]["benefit"],
            fhir::benefit("generic", 20.0, 100.0, "charge"),
        )
    }));
    assert_eq!(
        scratch.listings(&["data"])[1]["cost"],
        "$10 or $20 + 100% !"
    );
    assert_has(
        &scratch.run(&["show", "lisinopril", "data"]).out,
        "confirm with the payer",
    );
}

#[test]
fn a_cost_with_no_type_or_in_another_currency_never_reads_as_free_or_as_dollars() {
    let cost = |change: fn(&mut Value)| {
        Scratch::with(varied(|it| {
            change(&mut it[PLAN]["plan"][0]["specificCost"][0]["benefit"][0]["cost"][0])
        }))
        .listings(&["data"])[1]["cost"]
            .clone()
    };
    assert_eq!(cost(|copay| remove(copay, "type")), "$10");
    assert_eq!(cost(|copay| copay["value"]["code"] = "EUR".into()), "$?");
}

#[test]
fn a_shared_identifier_puts_no_listing_on_the_wrong_formulary() {
    let shared = json!([{ "system": "urn:other", "value": "f" }]);
    let by_identifier = |resources: &mut Vec<Value>| {
        let to = json!({ "identifier": { "value": "f" } });
        let reference = extension("FormularyReference", "valueReference", to);
        set(&mut resources[LISTING], reference);
    };
    let beside_formulary = Scratch::with(varied(|it| {
        by_identifier(it);
        let mut other = fhir::formulary("a", "Other list");
        other["identifier"] = shared.clone();
        it.push(other);
    }));
    let names = rows(&beside_formulary.listings(&["data"]), "formulary_name");
    assert!(!names.contains(&"Other list".into()), "{names:?}");
    assert_has(
        &beside_formulary.run(&["check", "data"]).out,
        "could be any of several records",
    );

    let beside_plan = first_listing(|it| {
        by_identifier(it);
        it[PLAN]["id"] = "a".into();
        it[PLAN]["identifier"] = shared.clone();
    });
    assert_eq!(beside_plan["formulary_name"], "Liste générale");
}

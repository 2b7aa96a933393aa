//! Every rule, where it fires and where it does not.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::fhir::{self, extension, flag};
use crate::support::*;

type Case = (&'static str, fn(&mut Vec<Value>));

fn benefits(resources: &mut [Value]) -> &mut Value {
    &mut resources[PLAN]["plan"][0]["specificCost"][0]["benefit"]
}

fn twin(resources: &mut Vec<Value>) -> &mut Value {
    resources.push(resources[OTHER_LISTING].clone());
    resources[6]["id"] = "twin".into();
    set(&mut resources[6], fhir::tier("brand"));
    &mut resources[6]
}

/// A valid STU1 plan and drug in place of the export.
fn stu1(resources: &mut Vec<Value>) -> &mut Vec<Value> {
    *resources = vec![
        fhir::stu1_plan("A", "A", &[("generic", 5.0, 0.2)]),
        fhir::stu1_drug("A", "1", "x", vec![fhir::tier("generic")]),
    ];
    resources
}

fn rxcui(resources: &mut [Value], code: &str) {
    resources[DRUG]["code"]["coding"][0]["code"] = code.into();
}

/// Each change to a valid export, and exactly the rules that it sets off. Those with none are near misses.
#[rustfmt::skip]
const CASES: &[Case] = &[
    ("", |_| {}),
    ("", |it| _ = stu1(it)),
    ("missing-resource-type", |it| remove(&mut it[DRUG], "resourceType")),
    ("missing-element", |it| remove(&mut it[LISTING]["meta"], "lastUpdated")),
    ("missing-element", |it| remove(&mut it[FORMULARY], "identifier")),
    ("missing-element", |it| remove(&mut it[DRUG], "status")),
    ("missing-element", |it| unset(&mut it[LISTING], "PharmacyBenefitType")),
    ("missing-element", |it| remove(&mut benefits(it)[0]["cost"][0], "qualifiers")),
    ("missing-element", |it| set(&mut it[LISTING], fhir::limit_detail(vec![json!({ "url": "Rolling", "valueTiming": { "repeat": { "count": 1 } } }), fhir::daily(1)]))),
    ("missing-element", |it| it.push(fhir::resource("Location", "l", "InsurancePlanLocation", json!({ "name": "Nowhere" })))),
    ("missing-element", |it| unset(&mut stu1(it)[0], "Network")),
    ("", |it| it[DRUG]["_status"] = it[DRUG].as_object_mut().unwrap().remove("status").map(|_| json!({ "id": "a" })).unwrap()),
    ("too-many", |it| push(&mut it[LISTING]["extension"], fhir::tier("brand"))),
    ("too-many", |it| push(&mut it[PLAN]["type"], fhir::concept("x", "y"))),
    ("wrong-type", |it| set(&mut it[LISTING], extension("StepTherapyLimit", "valueString", "true"))),
    ("wrong-type", |it| it[DRUG]["code"]["coding"][0]["code"] = 1364447.into()),
    ("invalid-value", |it| set(&mut it[LISTING], period("2026-02-30", "2026-12-31"))),
    ("invalid-value", |it| it[DRUG]["meta"]["lastUpdated"] = "2026-01-01".into()),
    ("invalid-value", |it| it[LISTING]["id"] = "a b".into()),
    ("invalid-value", |it| set(&mut it[LISTING], fhir::limit_detail(vec![fhir::rolling(0, 30)]))),
    ("", |it| set(&mut it[LISTING], period("2026", "2026-12-31T23:59:59-05:00"))),
    ("invalid-code", |it| set(&mut it[LISTING], extension("AvailabilityStatus", "valueCode", "covered"))),
    ("invalid-code", |it| benefits(it)[1] = fhir::benefit("brand", 0.0, 20.0, "before-deductible")),
    ("", |it| benefits(it)[1] = fhir::benefit("brand", 20.0, 0.0, "before-deductible")),
    ("fixed-value", |it| it[LISTING]["code"]["coding"][0]["code"] = "other".into()),
    ("fixed-value", |it| benefits(it)[0]["cost"][0]["value"]["code"] = "EUR".into()),
    ("empty-element", |it| it[PLAN]["contact"] = json!([])),
    ("extension-value", |it| it[LISTING]["extension"][4]["valueString"] = "yes".into()),
    ("extension-url", |it| it[LISTING]["extension"][4]["url"] = fhir::extension_url("priorauthorization").into()),
    ("unknown-extension", |it| set(&mut it[LISTING], flag("StepTherapy", true))),
    ("", |it| push(&mut it[LISTING]["extension"], json!({ "url": "https://payer.example/own", "valueString": "x" }))),
    ("misplaced-extension", |it| set(&mut it[LISTING], flag("MailOrder", true))),
    ("modifier-extension", |it| it[PLAN]["plan"][0]["modifierExtension"] = json!([{ "url": "https://payer.example/not" }])),
    ("empty-limit-detail", |it| set(&mut it[LISTING], json!({ "url": fhir::extension_url("QuantityLimitDetail") }))),
    ("detail-without-flag", |it| unset(&mut it[LISTING], "QuantityLimit")),
    ("detail-without-flag", |it| set(&mut it[OTHER_LISTING], flag("PriorAuthorizationNewStartsOnly", true))),
    ("", |it| set(&mut it[LISTING], flag("PriorAuthorizationNewStartsOnly", true))),
    ("no-rxnorm-code", |it| it[DRUG]["code"]["coding"][0]["system"] = "http://hl7.org/fhir/sid/ndc".into()),
    ("server-error", |it| it.push(json!({ "resourceType": "OperationOutcome", "issue": [{ "severity": "fatal" }] }))),
    ("", |it| it.push(json!({ "resourceType": "OperationOutcome", "issue": [{ "severity": "information" }] }))),
    ("empty-record", |it| it.push(json!({}))),
    ("unreadable-record", |it| it.push(json!(7))),
    ("missing-pages", |it| it.push(json!({ "resourceType": "Bundle", "link": [{ "relation": "next", "url": "x" }] }))),
    ("dangling-reference", |it| drop(it.remove(DRUG))),
    ("dangling-reference", |it| it[PLAN]["coverageArea"] = json!([{ "reference": "Location/absent" }])),
    ("wrong-reference-type", |it| it[PLAN]["coverageArea"] = json!([{ "reference": "InsurancePlan/f" }])),
    ("wrong-reference-type unused-formulary", |it| it[LISTING]["extension"][0]["valueReference"]["reference"] = "InsurancePlan/p".into()),
    ("duplicate-id", |it| it.push(fhir::formulary("f", "Another name"))),
    ("plan-mismatch unused-formulary", |it| {
        stu1(it).push(fhir::stu1_drug("B", "2", "y", vec![fhir::tier("generic")]));
        it[0]["entry"] = json!([{ "item": { "reference": "MedicationKnowledge/B-2" } }]);
    }),
    ("unlisted-drug", |it| drop(it.remove(LISTING))),
    ("empty-formulary unused-formulary", |it| it.push(fhir::formulary("g", "G"))),
    ("", |it| drop(it.remove(PLAN))),
    ("conflicting-listings", |it| _ = twin(it)),
    ("", |it| set(twin(it), extension("AvailabilityStatus", "valueCode", "retired"))),
    ("", |it| {
        set(twin(it), period("2026-07-01", "2026-12-31"));
        set(&mut it[OTHER_LISTING], period("2026-01-01", "2026-06-30"));
    }),
    ("limit-without-detail", |it| unset(&mut it[LISTING], "QuantityLimitDetail")),
    ("unpriced-tier", |it| set(&mut it[LISTING], fhir::tier("specialty"))),
    ("", |it| {
        set(&mut it[LISTING], extension("DrugTierID", "valueCodeableConcept", fhir::concept("https://payer.example/tiers", "gold")));
        benefits(it)[1]["type"] = fhir::concept("https://payer.example/tiers", "gold");
    }),
    ("unpriced-pharmacy", |it| set(&mut it[LISTING], fhir::pharmacy("3-month-in-mail"))),
    ("tier-priced-twice", |it| push(benefits(it), fhir::benefit("generic", 11.0, 0.0, "charge"))),
    ("", |it| push(benefits(it), fhir::benefit("generic", 10.0, 0.0, "charge"))),
    ("negative-cost", |it| benefits(it)[0] = fhir::benefit("generic", -1.0, 0.0, "charge")),
    ("coinsurance-over-100", |it| benefits(it)[0] = fhir::benefit("generic", 0.0, 101.0, "charge")),
    ("copay-with-full-coinsurance", |it| benefits(it)[0] = fhir::benefit("generic", 5.0, 100.0, "charge")),
    ("", |it| benefits(it)[0] = fhir::benefit("generic", 0.0, 100.0, "charge")),
    ("charge-marked-free", |it| benefits(it)[0] = fhir::benefit("generic", 5.0, 0.0, "no-charge")),
    ("rate-as-percent", |it| stu1(it)[0] = fhir::stu1_plan("A", "A", &[("generic", 0.0, 20.0)])),
    ("dates-backwards", |it| set(&mut it[LISTING], period("2026-12-31", "2026-01-01"))),
    ("dates-outside-formulary", |it| {
        it[FORMULARY]["period"] = json!({ "start": "2026-01-01", "end": "2026-12-31" });
        set(&mut it[LISTING], period("2026-01-01", "2027-01-31"));
    }),
    ("expired", |it| set(&mut it[LISTING], period("2026-01-01", "2026-05-31"))),
    ("", |it| set(&mut it[LISTING], period("2026-01-01", TODAY))),
    ("malformed-rxcui", |it| rxcui(it, "1364447.0")),
    ("ndc-as-rxcui", |it| rxcui(it, "00003089421")),
    ("unnamed-drug", |it| remove(&mut it[DRUG]["code"]["coding"][0], "display")),
];

/// Rules that need a second file beside the valid export.
const FILE_CASES: &[(&str, &str, &[u8])] = &[
    ("cut-file", "more.json", b"[{\"resourceType\":\"Organization\"}"),
    ("unusable-file", "Basic.ndjson", b"<html>Sign in"),
    ("", "Location.ndjson", b""),
    ("unreadable-record", "Basic.ndjson", b"{\"error\":\"rate limit\"}"),
    ("unreadable-record", "batch", b"{\"resourceType\":\"Bundle\",\"entry\":[{\"response\":{\"status\":\"500\"}}]}"),
    ("missing-pages", "last", b"{\"resourceType\":\"Bundle\",\"link\":[{\"relation\":\"previous\",\"url\":\"x\"}]}"),
    ("not-utf-8", "more.json", b"{\"resourceType\":\"Organization\",\"name\":\"\xe9\"}"),
    ("unfinished-download", "formulary-fetch.json", b"{\"formulary_fetch\":1,\"complete\":false}"),
    ("", "formulary-fetch.json", b"{\"formulary_fetch\":1,\"complete\":true}"),
    ("manifest-mismatch", "manifest.json", b"{\"transactionTime\":\"2026\",\"output\":[{\"type\":\"Basic\",\"url\":\"b\",\"count\":3}]}"),
    ("unknown-rxcui", "RXNCONSO.RRF", b"314076|ENG||||||||||RXNORM|SCD|314076|lisinopril||N||\n"),
    ("unreadable-value unused-formulary", "list.csv", b"Drug,Tier,PA\nx,1,perhaps\n"),
    (
        "incomplete-export unused-formulary",
        "out.csv",
        b"drug,formulary_name,prior_auth_new_starts_only,quantity_limit_text,data_incomplete\nx,y,,,yes\n",
    ),
];

#[test]
fn each_change_sets_off_exactly_its_rules() {
    for (at, (expected, change)) in CASES.iter().enumerate() {
        assert_eq!(
            Scratch::with(varied(change)).rules(&["data"]).join(" "),
            *expected,
            "case {at}"
        );
    }
    for (expected, name, bytes) in FILE_CASES {
        assert_eq!(
            Scratch::with(varied(|_| {}))
                .write(name, bytes)
                .rules(&["."])
                .join(" "),
            *expected,
            "{name}"
        );
    }
}

#[test]
fn a_form_group_is_asked_of_all_but_packs() {
    let notes = |change: fn(&mut Vec<Value>)| {
        Scratch::with(varied(change)).json(&["check", "data"])["counts"]["note"].clone()
    };
    assert_eq!(notes(|_| {}), 1);
    assert_eq!(
        notes(|it| it[DRUG]["code"]["coding"][0]["display"] =
            "{74 (apixaban 5 MG Oral Tablet) } Pack".into()),
        1
    );
    assert_eq!(
        notes(|it| push(
            &mut it[DRUG]["code"]["coding"],
            json!({ "system": fhir::RXNORM, "code": "1", "display": "Eliquis Pill" })
        )),
        1
    );
}

#[test]
fn only_a_file_without_any_form_group_is_reported_as_a_whole() {
    let report = |change: fn(&mut Vec<Value>), options: &[&str]| {
        let arguments = [&["check", "data", "--all"], options].concat();
        Scratch::with(varied(change)).run(&arguments).out
    };
    let whole = "2 drugs have an RxCUI but no form group";
    assert!(report(|_| {}, &[]).contains(whole));
    assert!(report(|_| {}, &["--formulary", "f"]).contains(whole));

    let add_grouped_drug = |resources: &mut Vec<Value>| {
        let mut grouped = fhir::drug("855332", "warfarin sodium 5 MG Oral Tablet");
        push(
            &mut grouped["code"]["coding"],
            json!({ "system": fhir::RXNORM, "code": "1", "display": "warfarin Pill" }),
        );
        resources.push(grouped);
    };
    let mixed = report(add_grouped_drug, &[]);
    assert_eq!(mixed.matches("code has RxCUI").count(), 2);
}

#[test]
fn every_rule_has_a_case_and_an_explanation() {
    let cases = CASES
        .iter()
        .map(|case| case.0)
        .chain(FILE_CASES.iter().map(|case| case.0))
        .chain(["no-form-group"])
        // This has its cases among the tests of first rows.
        .chain(["guessed-header"])
        // These have their cases among the tests of PDFs.
        .chain(["only-in-index", "unread-page"])
        .chain(crate::reviewing::RULES);
    let tested: BTreeSet<&str> = cases.flat_map(str::split_whitespace).collect();
    let rules = Scratch::new().json(&["rules"]);
    let mut names = column(&rules, "rule");
    names.sort();
    assert_eq!(names, Vec::from_iter(tested));
    assert!(
        ["summary", "why", "fix", "element"]
            .iter()
            .all(|part| column(&rules, part).iter().all(|text| text.len() > 8))
    );
}

#[test]
fn a_finding_says_where_and_quotes_the_value() {
    let scratch = Scratch::with(varied(|it| {
        set(&mut it[LISTING], flag("PriorAuthorisation", true))
    }));
    let finding = &scratch.json(&["check", "data"])["findings"][0];
    let expected = "unknown-extension|error|data|5|Basic/f-1364447|PriorAuthorisation is not in the guide; did you mean PriorAuthorization?";
    assert_eq!(
        fields(finding, "rule severity file line resource message"),
        expected
    );
}

#[test]
fn text_groups_a_fault_and_flags_set_the_exit_code() {
    let scratch = Scratch::with(varied(|it| {
        it.extend((1..=500).map(|at| fhir::drug(&at.to_string(), "{1 (x) } Pack")))
    }));
    let ran = scratch.run(&["check", "data"]);
    assert!(
        ran.out
            .starts_with("No errors, but read the warnings: 0 errors, 500 warnings")
            && ran.out.lines().count() < 25,
        "{}",
        ran.out
    );
    assert_eq!(
        scratch
            .run(&["check", "data", "--all"])
            .out
            .matches("nothing lists")
            .count(),
        500
    );
    assert_eq!(
        scratch
            .run(&["check", "data", "--format", "csv"])
            .out
            .lines()
            .count(),
        502
    );
    let codes = [
        &[][..],
        &["--strict"],
        &["--strict", "--ignore", "unlisted-drug"],
        &["--strict", "--formulary", "f"],
        &["--ignore", "nonsense"],
    ];
    assert_eq!(
        codes.map(|flags| scratch.run(&[&["check", "data"], flags].concat()).code),
        [0, 1, 0, 0, 2]
    );
    assert_eq!(scratch.run(&["check", &sample("faulty")]).code, 1);
}

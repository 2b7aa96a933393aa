//! What changed, and in which direction.

use serde_json::{Value, json};

use crate::fhir::{self, extension, flag};
use crate::support::*;

type Change = fn(&mut Vec<Value>);

fn changes(old: Change, new: Change) -> Vec<String> {
    let diff = Scratch::new()
        .write("old", varied(old))
        .write("new", varied(new))
        .json(&["diff", "old", "new"]);
    rows(items(&diff["changes"]), "kind negative")
}

fn limit(resources: &mut [Value], parts: &[Value]) {
    set(&mut resources[LISTING], fhir::limit_detail(parts.to_vec()));
}

fn price(resources: &mut [Value], copay: f64, coinsurance: f64) {
    resources[PLAN]["plan"][0]["specificCost"][0]["benefit"][0] =
        fhir::benefit("generic", copay, coinsurance, "charge");
}

#[test]
fn each_change_has_its_direction_and_its_mirror() {
    let cases: &[(Change, &str, &str)] = &[
        (
            |it| set(&mut it[LISTING], fhir::tier("specialty")),
            "tier|true",
            "tier|false",
        ),
        (
            |it| set(&mut it[LISTING], fhir::tier("gold")),
            "tier|null",
            "tier|null",
        ),
        (
            |it| set(&mut it[OTHER_LISTING], flag("PriorAuthorization", true)),
            "prior_auth|true",
            "prior_auth|false",
        ),
        (
            |it| {
                set(
                    &mut it[LISTING],
                    flag("PriorAuthorizationNewStartsOnly", true),
                )
            },
            "prior_auth|false",
            "prior_auth|true",
        ),
        (
            |it| set(&mut it[LISTING], flag("StepTherapyLimit", true)),
            "step_therapy|null",
            "step_therapy|null",
        ),
        (
            |it| limit(it, &[fhir::rolling(90, 90)]),
            "quantity_limit|true",
            "quantity_limit|false",
        ),
        (
            |it| limit(it, &[fhir::rolling(180, 90)]),
            "quantity_limit|false",
            "quantity_limit|false",
        ),
        (
            |it| limit(it, &[fhir::daily(1)]),
            "quantity_limit|true",
            "quantity_limit|false",
        ),
        (
            |it| limit(it, &[fhir::rolling(60, 30), fhir::days_supply(1, 90, 365)]),
            "quantity_limit|true",
            "quantity_limit|false",
        ),
        (
            |it| unset(&mut it[LISTING], "QuantityLimitDetail"),
            "quantity_limit|null",
            "quantity_limit|null",
        ),
        (
            |it| {
                set(
                    &mut it[LISTING],
                    extension("AvailabilityStatus", "valueCode", "retired"),
                )
            },
            "status|true",
            "status|false",
        ),
        (
            |it| set(&mut it[LISTING], period("2026-01-01", "2026-12-31")),
            "dates|null",
            "dates|null",
        ),
        (
            |it| {
                set(
                    &mut it[LISTING],
                    extension("AdditionalCoverageInformation", "valueMarkdown", "Call"),
                )
            },
            "notes|null",
            "notes|null",
        ),
        (|it| price(it, 12.0, 0.0), "cost|true", "cost|false"),
        (|it| price(it, 0.0, 10.0), "cost|null", "cost|null"),
        (
            |it| set(&mut it[LISTING], fhir::tier("NF")),
            "tier|true",
            "tier|false",
        ),
        (
            |it| it[DRUG]["status"] = "inactive".into(),
            "status|true",
            "status|false",
        ),
        (
            |it| {
                push(
                    &mut it[LISTING]["extension"],
                    fhir::pharmacy("3-month-in-mail"),
                )
            },
            "cost|false",
            "cost|true",
        ),
        (
            |it| {
                it[PLAN]["plan"][0]["specificCost"][0]["benefit"][0] =
                    fhir::benefit("generic", 10.0, 0.0, "after-deductible")
            },
            "cost|true",
            "cost|false",
        ),
        (|it| drop(it.remove(LISTING)), "removed|true", "added|false"),
    ];
    for (at, (change, forward, backward)) in cases.iter().enumerate() {
        assert_eq!(
            (changes(|_| {}, *change), changes(*change, |_| {})),
            (vec![forward.to_string()], vec![backward.to_string()]),
            "case {at}"
        );
    }
}

#[test]
fn drugs_match_by_code_or_name_and_never_by_id() {
    let none: [&str; 0] = [];
    assert_eq!(
        changes(
            |_| {},
            |it| it[DRUG]["code"]["coding"][0]["display"] = "ELIQUIS 5MG".into()
        ),
        none
    );
    assert_eq!(
        changes(
            |_| {},
            |it| it[DRUG]["code"] = json!({ "text": "APIXABAN 5MG ORAL TABLET (ELIQUIS)" })
        ),
        none
    );
    assert_eq!(
        changes(
            |_| {},
            |it| it[DRUG]["code"] = json!({ "text": "apixaban .5 MG Oral Tablet [Eliquis]" })
        ),
        ["removed|true", "added|false"]
    );
    assert_eq!(
        changes(
            |_| {},
            |it| it[DRUG]["code"]["coding"][0]["code"] = "1".into()
        ),
        ["removed|true", "added|false"]
    );
    fn ndc(code: &str) -> Value {
        json!({ "coding": [{ "system": "http://hl7.org/fhir/sid/ndc", "code": code, "display": code }] })
    }
    assert_eq!(
        changes(
            |it| it[DRUG]["code"] = ndc("0003-0894-21"),
            |it| it[DRUG]["code"] = ndc("00003089421")
        ),
        none
    );
}

#[test]
fn the_samples_next_release_has_exactly_its_changes() {
    let (scratch, old, new) = (Scratch::new(), sample("current"), sample("next"));
    let diff = scratch.json(&["diff", &old, &new]);
    let (costs, others): (Vec<Value>, Vec<Value>) = items(&diff["changes"])
        .iter()
        .cloned()
        .partition(|it| it["kind"] == "cost");
    let expected = [
        "harbor-gold|1037049|removed|non-preferred-brand|null|true",
        "harbor-value|1116639|status|active|retired|true",
        "harbor-gold|1364447|tier|preferred-brand|non-preferred-brand|true",
        "harbor-gold|1545664|prior_auth|false|true|true",
        "harbor-gold|665036|step_therapy|Required, new starts only|Required|true",
        "harbor-gold|313160|quantity_limit|9 per 30 days|6 per 30 days|true",
        "harbor-value|859751|tier|generic|preferred-generic|false",
        "harbor-value|205323|step_therapy|true|false|false",
        "harbor-value|1486977|added|null|preferred-brand|false",
    ];
    assert_eq!(
        rows(&others, "formulary rxcui kind old new negative"),
        expected
    );
    let specialty = scratch.json(&["search", "tier:specialty", &new, "--formulary", "value"]);
    assert_eq!(costs.len(), items(&specialty).len());
    assert_eq!(
        items(&scratch.json(&["diff", &old, &new, "--negative"])["changes"]).len(),
        6 + costs.len()
    );
    let ran = scratch.run(&["diff", &old, &new]);
    assert!(
        ran.code == 1
            && ran
                .out
                .starts_with("22 changes in 2 formularies: 19 negative"),
        "{}",
        ran.out
    );
    assert_eq!(scratch.run(&["diff", &old, &old]).code, 0);
}

#[test]
fn a_workbook_is_compared_with_its_export() {
    let against = |export| {
        Scratch::new().run(&[
            "diff",
            &sample("spreadsheets/harbor-gold.xlsx"),
            &sample(export),
            "--new-formulary",
            "harbor-gold",
        ])
    };
    let same = against("next");
    assert_eq!(same.code, 0, "{}", same.out);
    assert_has(&same.out, "Not compared");
    assert!(against("current").out.starts_with("5 changes"));
}

#[test]
fn formularies_pair_by_id_identifier_or_name_and_the_rest_is_told() {
    let side = |formularies: &[(&str, &str, &str)]| {
        let each = formularies.iter().flat_map(|(id, identifier, name)| {
            let mut formulary = fhir::formulary(id, name);
            formulary["identifier"][0]["value"] = (*identifier).into();
            [formulary, fhir::listing(id, "1", "active", vec![])]
        });
        fhir::ndjson(&each.chain([fhir::drug("1", "x")]).collect::<Vec<_>>())
    };
    let scratch = Scratch::new();
    scratch.write(
        "old",
        side(&[
            ("a", "1", "A"),
            ("b", "2", "B"),
            ("c", "3", "C"),
            ("d", "4", "D"),
        ]),
    );
    scratch
        .write(
            "new",
            side(&[
                ("a", "5", "W"),
                ("x", "2", "X"),
                ("y", "6", "c"),
                ("z", "7", "Z"),
            ]),
        )
        .write("lone", side(&[("q", "8", "Q")]));
    let diff = scratch.json(&["diff", "old", "new"]);
    assert_eq!(
        rows(items(&diff["pairs"]), "old new"),
        ["a|a", "b|x", "c|y"]
    );
    assert_eq!(diff["unpaired"], json!({ "old": ["d"], "new": ["z"] }));
    assert_eq!(scratch.run(&["diff", "old", "lone"]).code, 2);
    assert_eq!(
        scratch
            .run(&["diff", "old", "lone", "--old-formulary", "d"])
            .code,
        0
    );
}

#[test]
fn removals_from_incomplete_data_are_doubted() {
    let text = varied(|_| {});
    let ran = Scratch::new()
        .write("old", &text)
        .write("new", &text[..text.len() - 20])
        .run(&["diff", "old", "new"]);
    assert_has(&ran.out, "removals and additions may not be real");
}

#[test]
fn a_catalog_equals_itself_and_swapping_the_sides_mirrors() {
    let mut random = fastrand::Rng::with_seed(11);
    let scratch = Scratch::new();
    for _ in 0..40 {
        for side in ["a", "b"] {
            let mut pick = |choices: &[&'static str]| *random.choice(choices).unwrap();
            let row = |_| {
                [
                    pick(&["x", "y", "z", "w"]),
                    pick(&["", "1", "2"]),
                    pick(&["1", "2", "brand", ""]),
                    pick(&["Y", "N", "?"]),
                    pick(&["N", "30/30", "60/30"]),
                ]
                .join(",")
                    + "\n"
            };
            scratch.write(
                side,
                "Drug,RxCUI,Tier,PA,QL\n".to_owned() + &(0..6).map(row).collect::<String>(),
            );
        }
        let sorted = |old, new, names, swap: bool| {
            let mut changes = rows(items(&scratch.json(&["diff", old, new])["changes"]), names);
            changes.iter_mut().filter(|_| swap).for_each(|it| {
                *it = if it.starts_with("added") {
                    it.replace("added", "removed")
                } else {
                    it.replace("removed", "added")
                }
            });
            changes.sort();
            changes
        };
        assert!(sorted("a", "a", "kind", false).is_empty());
        assert_eq!(
            sorted("a", "b", "kind old new", false),
            sorted("b", "a", "kind new old", true),
            "{}{}",
            scratch.read("a"),
            scratch.read("b")
        );
    }
}

#[test]
fn a_retired_formulary_or_plan_is_a_change() {
    assert_eq!(
        changes(|_| {}, |it| it[FORMULARY]["status"] = "retired".into()),
        ["status|true"; 2]
    );
    let ran = Scratch::new()
        .write("old", varied(|_| {}))
        .write("new", varied(|it| it[PLAN]["status"] = "retired".into()))
        .run(&["diff", "old", "new"]);
    assert_eq!(ran.code, 1);
    assert_has(&ran.out, "Plan: status active → retired");
}

#[test]
fn a_change_of_preferred_status_hides_no_change_of_cost() {
    let scratch = Scratch::new();
    for (side, preferred, copay) in [("old", "N", 10), ("new", "Y", 40)] {
        let sharing = json!([{ "pharmacy_type": "1-MONTH-IN-RETAIL", "copay_amount": copay }]);
        let plans = json!([{
            "plan_id": "P1",
            "marketing_name": "Plan",
            "formulary": [{ "drug_tier": "2", "cost_sharing": sharing }],
        }]);
        let list = format!("Plan ID,Drug,Tier,Preferred\nP1,Eliquis,2,{preferred}\n");
        scratch
            .write(&format!("{side}/plans.json"), plans.to_string())
            .write(&format!("{side}/list.csv"), list);
    }
    let diff = scratch.json(&["diff", "old", "new"]);
    assert_eq!(
        rows(items(&diff["changes"]), "kind negative"),
        ["cost|true", "tier|false"]
    );
}

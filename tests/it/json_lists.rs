//! Drug lists in a payer's own shape of JSON.

use serde_json::{Value, json};

use crate::support::*;

const ELIQUIS: &str = "Eliquis 5 mg tablet";
const LISINOPRIL: &str = "lisinopril 10 mg tablet";

fn read(json: impl ToString, names: &str) -> Vec<String> {
    let mut read = rows(&Scratch::with(json.to_string()).listings(&["data"]), names);
    read.sort();
    read
}

fn records() -> [Value; 2] {
    [
        json!({ "drugName": ELIQUIS, "tier": 3, "priorAuth": true }),
        json!({ "drugName": LISINOPRIL, "tier": 1, "priorAuth": false }),
    ]
}

#[test]
fn every_shape_of_one_list_gives_the_same_listings() {
    let [eliquis, lisinopril] = records();
    let both = json!(records());
    let header = json!(["Drug Name", "Tier", "Prior Auth"]);
    let cells = json!([[ELIQUIS, 3, true], [LISINOPRIL, 1, false]]);
    let shapes = [
        both.clone(),
        json!({ "status": "ok", "note": "PA applies", "result": { "page": { "items": both } } }),
        json!({ "issuers": [{ "name": "A" }, { "name": "B" }, { "name": "C" }], "data": both }),
        json!({ "drugs": both, "removed": [{ "drugName": "warfarin 5 mg tablet", "tier": 1 }] }),
        json!({ "drugs": both, "tiers": [{ "name": "Generic", "tier": 1 }] }),
        json!({ "Anticoagulants": [eliquis], "ACE inhibitors": [lisinopril] }),
        json!({ "0": eliquis, "1": lisinopril }),
        json!({
            ELIQUIS: { "tier": 3, "prior_auth": true },
            LISINOPRIL: { "tier": 1, "prior_auth": false },
        }),
        json!([header, cells[0], cells[1]]),
        json!({ "columns": header, "index": [0, 1], "data": cells }),
        json!({ "drug_name": [ELIQUIS, LISINOPRIL], "tier": [3, 1], "pa": [true, false] }),
        json!({
            "drug_name": { "0": ELIQUIS, "1": LISINOPRIL },
            "tier": { "0": 3.0, "1": 1.0 },
            "pa": { "0": true, "1": false },
        }),
        json!({
            "fields": [{ "name": "drugName" }, { "name": "tier" }, { "name": "priorAuth" }],
            "features": [{ "attributes": eliquis }, { "attributes": lisinopril }],
        }),
        json!({ "result": { "fields": [{ "id": "drug" }, { "id": "tier" }, { "id": "pa" }], "records": cells } }),
        json!({
            "meta": { "view": { "columns": [
                { "name": "sid", "fieldName": ":sid" }, { "name": "Drug" }, { "name": "Tier" }, { "name": "PA" },
            ] } },
            "data": [["row-a", ELIQUIS, "3", "Y"], ["row-b", LISINOPRIL, "1", "N"]],
        }),
        json!([
            { "drug": { "name": ELIQUIS }, "coverage": { "tier": 3, "priorAuth": { "required": true } } },
            { "drug": { "name": LISINOPRIL }, "coverage": { "tier": 1, "priorAuth": { "required": false } } },
        ]),
        json!([
            { "name": ELIQUIS, "tier": 3, "requirements": ["QL", "PA"], "alternatives": [{ "name": "warfarin", "tier": 1 }] },
            { "name": LISINOPRIL, "tier": 1, "requirements": null },
        ]),
        json!([
            { "drug_name": ELIQUIS, "tier": 3, "restrictions": [{ "code": "PA" }] },
            { "drug_name": LISINOPRIL, "tier": 1, "restrictions": [] },
        ]),
        json!([
            { "tier": 3, "drugs": [{ "name": ELIQUIS, "pa": true }] },
            { "tier": 1, "drugs": [{ "name": LISINOPRIL, "pa": false }] },
        ]),
    ];
    let expected = [
        format!("{ELIQUIS}|data|3|true"),
        format!("{LISINOPRIL}|data|1|false"),
    ];
    let lines = format!("{eliquis}\n{lisinopril}\n");
    for text in shapes.iter().map(Value::to_string).chain([lines]) {
        assert_eq!(
            read(&text, "drug formulary tier prior_auth"),
            expected,
            "{text}"
        );
    }
}

#[test]
fn records_inherit_from_their_class_and_subclass() {
    let [eliquis, lisinopril] = records();
    let classes = json!([
        { "name": "Blood", "subclasses": [{ "name": "Thinners", "drugs": [eliquis] }] },
        { "name": "Heart", "subclasses": [{ "name": "Pressure", "drugs": [lisinopril] }, { "name": "Unused", "drugs": [] }] },
    ]);
    assert_eq!(read(&classes, "drug"), [ELIQUIS, LISINOPRIL]);
    let shown = Scratch::with(classes.to_string()).run(&["show", "eliquis", "data"]);
    assert_has(&shown.out, "Blood");
    assert_has(&shown.out, "Thinners");
    assert!(!shown.out.contains("Heart"), "{}", shown.out);
}

#[test]
fn plans_in_one_file_are_separate_formularies() {
    let on = |tier: u8| json!([{ "drug_name": ELIQUIS, "tier": tier }]);
    for shape in [
        json!({ "East": on(2), "West": on(4) }),
        json!({ "plans": [{ "name": "East", "drugs": on(2) }, { "name": "West", "drugs": on(4) }] }),
        json!([{ "plan_id": "East", "drugs": on(2) }, { "plan_id": "West", "drugs": on(4) }]),
        json!([{ "drug_name": ELIQUIS, "plans": { "East": { "tier": 2 }, "West": { "tier": 4 } } }]),
        json!([{ "name": ELIQUIS, "plans": [{ "name": "East", "tier": 2 }, { "name": "West", "tier": 4 }] }]),
        json!([
            { "plan_id": "East", "drug_name": ELIQUIS, "drug_tier": 2 },
            { "plan_id": "West", "drug_name": ELIQUIS, "drug_tier": 4 },
        ]),
    ] {
        assert_eq!(
            read(&shape, "drug formulary tier"),
            [format!("{ELIQUIS}|East|2"), format!("{ELIQUIS}|West|4")],
            "{shape}"
        );
    }
}

#[test]
fn a_key_that_is_a_tier_holds_for_the_names_under_it() {
    let list = json!([{ "class": "Heart", "preferred": [LISINOPRIL], "nonPreferred": [ELIQUIS] }]);
    assert_eq!(
        read(list, "drug tier"),
        [
            format!("{ELIQUIS}|non preferred"),
            format!("{LISINOPRIL}|preferred")
        ]
    );
}

#[test]
fn marketplace_entries_with_no_plan_id_are_one_formulary_named_for_the_file() {
    let drugs = json!([
        { "rxnorm_id": "1364447", "drug_name": ELIQUIS, "plans": [{ "drug_tier": "3", "step_therapy": true }] },
        { "rxnorm_id": "", "drug_name": LISINOPRIL, "plans": [{ "plan_id": null, "drug_tier": "1", "step_therapy": false }] },
        { "rxnorm_id": "", "drug_name": "warfarin 5 mg tablet", "plans": [] },
    ]);
    let scratch = Scratch::new();
    scratch.write("acme.json.gz", gzip(drugs.to_string()));
    assert_eq!(
        rows(
            &scratch.listings(&["acme.json.gz"]),
            "formulary rxcui tier step_therapy prior_auth"
        ),
        ["acme|1364447|3|true|null", "acme|null|1|false|null"]
    );
    scratch.write("acme.csv", format!("Drug,Tier\n{ELIQUIS},2\n"));
    let info = scratch.json(&["info", "acme.json.gz", "acme.csv"]);
    assert_eq!(info["counts"]["formularies"], 2);
}

#[test]
fn a_listing_points_at_the_line_of_its_record() {
    let [eliquis, lisinopril] = records();
    let scratch = Scratch::with(format!("{{\"drugs\": [\n{eliquis},\n\n{lisinopril}]}}"));
    assert_eq!(
        column(&scratch.json(&["search", "", "data"]), "line"),
        ["2", "4"]
    );
}

#[test]
fn damage_costs_one_record_or_what_follows_a_cut() {
    let [eliquis, lisinopril] = records();
    let bad = r#"{"drugName":"warfarin 5 mg tablet","tier":oops}"#;
    for (text, rule) in [
        (
            format!("[{eliquis},{bad},{lisinopril}]"),
            "unreadable-record",
        ),
        (
            format!("{eliquis}\n{bad}\n{lisinopril}"),
            "unreadable-record",
        ),
        (
            format!("{{\"data\":[{eliquis},{lisinopril},{}", &bad[..34]),
            "cut-file",
        ),
    ] {
        assert_eq!(read(&text, "drug"), [ELIQUIS, LISINOPRIL], "{text}");
        assert_eq!(Scratch::with(&text).rules(&["data"]), [rule], "{text}");
    }
}

#[test]
fn damage_never_moves_a_drug_to_another_plan() {
    let [eliquis, lisinopril] = records();
    let text = format!(
        r#"[{{"plan_id":"East","drugs":[{eliquis},{{"drugName":oops}}]}},
            {{"plan_id":"West","drugs":[{eliquis},{lisinopril}]}}]"#
    );
    assert_eq!(read(text, "formulary"), ["East", "West", "West"]);
}

#[test]
fn json_that_is_no_drug_list_is_skipped_with_a_reason() {
    for foreign in [
        json!({ "name": "site", "version": "1.0.0", "files": ["a.js"], "scripts": { "test": "x" } }),
        json!({ "contributors": [{ "name": "Ann", "role": "author" }, { "name": "Bo", "role": "editor" }] }),
        json!([[1, 2], [3, 4]]),
        json!([]),
    ] {
        let scratch = Scratch::with(varied(|_| {}));
        scratch.write("other.json", foreign.to_string());
        let info = scratch.json(&["info", "data", "other.json"]);
        assert_eq!(info["counts"]["listings"], 2, "{foreign}");
        assert_eq!(info["incomplete"], false, "{foreign}");
        assert_has(
            &info.to_string(),
            "not FHIR, marketplace data or a drug list",
        );
    }
}

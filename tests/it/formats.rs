//! Marketplace JSON, Part D tables and RxNorm.

use serde_json::json;

use crate::support::*;

#[test]
fn marketplace_years_stay_apart_and_absent_flags_are_not_stated() {
    let scratch = Scratch::new();
    let entry = |tier: &str, years| json!({ "plan_id": "P", "drug_tier": tier, "prior_authorization": true, "years": years });
    let drugs = json!([
        { "rxnorm_id": 314076, "drug_name": "lisinopril", "plans": [entry("TIER-THREE", json!([2026])), entry("GENERIC", json!([2025]))] },
        { "rxnorm_id": null, "drug_name": "floss", "plans": [entry("NULL", json!([2026]))] },
    ]);
    let sharing = json!([{ "pharmacy_type": "1-MONTH-IN-RETAIL", "copay_amount": 0, "coinsurance_rate": 0.35, "coinsurance_opt": "AFTER-DEDUCTIBLE" }]);
    let plans = json!([{ "plan_id": "P", "marketing_name": "Silver", "years": [2026], "formulary": { "drug_tier": "TIER-THREE", "cost_sharing": sharing } }]);
    scratch
        .write("drugs", drugs.to_string())
        .write("plans", plans.to_string());
    let expected = [
        "null|P-2026|null|true|null|true|?",
        "314076|P-2025|GENERIC|true|null|false|null",
        "314076|P-2026|TIER-THREE|true|null|true|35%",
    ];
    assert_eq!(
        rows(
            &scratch.listings(&["drugs", "plans"]),
            "rxcui formulary tier prior_auth step_therapy in_force cost"
        ),
        expected
    );
    assert_eq!(scratch.listings(&["drugs"]).len(), 3);
    assert_eq!(
        scratch.rules(&["drugs"]),
        ["expired"],
        "the guide's rules are for FHIR only"
    );
}

fn part_d() -> Scratch {
    let scratch = Scratch::new();
    let outlets = ["PREF", "NONPREF", "MAIL_PREF", "MAIL_NONPREF"]
        .map(|it| format!("COST_TYPE_{it}|COST_AMT_{it}|COST_MIN_AMT_{it}|COST_MAX_AMT_{it}"))
        .join("|");
    let costs = format!(
        "CONTRACT_ID|PLAN_ID|SEGMENT_ID|COVERAGE_LEVEL|TIER|DAYS_SUPPLY|{outlets}\r\n\
         S1|001|000|1|3|1|0|0|0|0|2|0.22|5|35|0|0|0|0|0|0|0|0\r\nS1|001|000|1|3|2|0|0|0|0|1|90|0|0|0|0|0|0|0|0|0|0\r\n\
         S1|001|000|3|3|4|0|0|0|0|1|0|1.6|4.8|0|0|0|0|0|0|0|0\r\n"
    );
    let plans = b"CONTRACT_ID|PLAN_ID|SEGMENT_ID|PLAN_NAME|FORMULARY_ID|STATE\r\nS1|001|000|Se\xf1or Rx|00000007|NE\r\nS1|001|000|Se\xf1or Rx|00000007|IA\r\nS1|002|000|Other|00000007| \r\n";
    let drugs = "RXCUI|FORMULARY_ID|NDC|TIER_LEVEL_VALUE|QUANTITY_LIMIT_YN|QUANTITY_LIMIT_AMOUNT|QUANTITY_LIMIT_DAYS|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN\r\n\
        11|00000007|00002143380|3|Y|2.5|28|Y|N\r\n";
    let members: [(&str, &[u8]); 6] = [
        ("a.zip", &zip(&[("a.txt", costs.as_bytes())])),
        ("b.zip", &zip(&[("b.txt", plans)])),
        ("c.txt", drugs.as_bytes()),
        ("d.txt", b"CONTRACT_ID|PLAN_ID|RXCUI|TIER|QUANTITY_LIMIT_YN|PRIOR_AUTH_YN\r\nS1|001|22|2|1|N\r\n"),
        ("e.txt", b"CONTRACT_ID|PLAN_ID|RXCUI|DISEASE\r\nS1|001|11|PSORIASIS\r\n"),
        ("pharmacy networks file  20260630 part 1.zip", b"PK\x03\x04 never opened"),
    ];
    scratch.write("month.zip", zip(&members));
    scratch
}

#[test]
fn part_d_costs_keep_phase_supply_and_bounds() {
    let shown = &part_d().json(&["show", "11", "month.zip", "--plan", "S1-001"])[0];
    assert_eq!(
        fields(shown, "formulary ndcs quantity_limit_text cost"),
        "00000007|[\"00002143380\"]|2.5 per 28 days|22%"
    );
    let (offered, refused): (Vec<_>, Vec<_>) = items(&shown["costs"])
        .iter()
        .cloned()
        .partition(|cost| cost["offered"] == true);
    let expected = [
        "1-month-standard-retail|initial|null|22|5|35",
        "2-month-standard-retail|catastrophic|0|null|1.6|4.8",
        "3-month-standard-retail|initial|90|null|null|null",
    ];
    assert_eq!(
        rows(
            &offered,
            "pharmacy phase copay coinsurance_percent minimum maximum"
        ),
        expected
    );
    assert_eq!(
        rows(&refused, "copay coinsurance_percent"),
        ["null|null"; 9]
    );
    let text = part_d()
        .run(&["show", "11", "month.zip", "--plan", "señor"])
        .out;
    ["not offered", "$1.60 to $4.80", "insulin"]
        .iter()
        .for_each(|part| assert_has(&text, part));
}

#[test]
fn part_d_extras_and_indications_are_their_own_plans_only() {
    let scratch = part_d();
    assert_eq!(
        fields(
            &scratch.json(&["info", "month.zip"])["counts"],
            "plans listings unreadable"
        ),
        "2|2|0"
    );
    for (plan, rxcuis, is_limited) in [
        ("S1-001", &["11", "22"][..], true),
        ("S1-002", &["11"], false),
    ] {
        assert_eq!(
            rows(&scratch.listings(&["month.zip", "--plan", plan]), "rxcui"),
            rxcuis
        );
        assert_eq!(
            scratch
                .run(&["show", "11", "month.zip", "--plan", plan])
                .out
                .contains("only for: PSORIASIS"),
            is_limited
        );
    }
}

#[test]
fn rxnorm_names_drugs_as_a_path_or_from_the_settings() {
    let scratch = part_d();
    assert_has(
        &scratch.run(&["search", "", "month.zip"]).err,
        "RXNCONSO.RRF",
    );
    let row = |rxcui, source, kind, name| {
        format!("{rxcui}|ENG||||||||||{source}|{kind}|{rxcui}|{name}||N|4096|\n")
    };
    let names = [
        row(11, "RXNORM", "SCD", "zzz 1 MG Oral Tablet"),
        row(11, "RXNORM", "SY", "other"),
        row(11, "MTHSPL", "SCD", "other"),
        row(33, "RXNORM", "SBD", "zzz 1 MG Oral Tablet [Newbrand]"),
    ];
    scratch.write(
        "nlm.zip",
        zip(&[("rrf/RXNCONSO.RRF", names.concat().as_bytes())]),
    );
    assert_eq!(
        rows(
            items(&scratch.json(&["search", "newbrand", "month.zip", "nlm.zip"])),
            "drug match"
        ),
        ["zzz 1 MG Oral Tablet|generic"]
    );
    scratch.write(".home/settings.toml", "rxnorm = 'nlm.zip'");
    assert_eq!(scratch.run(&["search", "zzz", "month.zip"]).code, 0);
}

#[test]
fn every_sample_format_loads_whole() {
    for (folder, format) in [
        ("stu1", "fhir-stu1"),
        ("marketplace", "marketplace"),
        ("part-d", "part-d"),
        ("spreadsheets", "table"),
    ] {
        let scratch = Scratch::new();
        assert_eq!(
            scratch.json(&["info", &sample(folder)])["formats"][0],
            format
        );
        assert_eq!(scratch.rules(&[&sample(folder)]), [""; 0], "{folder}");
    }
}

#[test]
fn whole_numbers_written_with_a_point_are_the_same_numbers() {
    let drugs = r#"[{"rxnorm_id":11.0,"drug_name":"a","plans":[{"plan_id":"P","drug_tier":"1","years":[2026.0]}]}]"#;
    assert_eq!(
        rows(&Scratch::with(drugs).listings(&["data"]), "rxcui formulary"),
        ["11|P-2026"]
    );
    let table = "FORMULARY_ID|CONTRACT_YEAR|RXCUI|TIER_LEVEL_VALUE\n00000001|2026.0|11.0|2.0\n";
    assert_eq!(
        rows(
            &Scratch::with(table).listings(&["data"]),
            "rxcui tier start"
        ),
        ["11|2|2026-01-01"]
    );
}

//! The right answers for public files, which `FORMULARY_TEST_DATA` points at.

use std::collections::HashMap;

use crate::support::*;

pub fn data(name: &str) -> String {
    let folder = std::env::var("FORMULARY_TEST_DATA")
        .expect("FORMULARY_TEST_DATA should name the folder of public files");
    std::path::absolute(folder)
        .unwrap()
        .join(name)
        .display()
        .to_string()
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn counts_are_right() {
    const ALL: &str = "formularies plans drugs listings prior_auth step_therapy quantity_limit";
    for (name, counts, expected) in [
        ("fhir-stu2/guide-examples", ALL, "4|4|5|7|3|5|5"),
        ("fhir-stu2/bulk-export", ALL, "3|3|1000|3000|696|384|1101"),
        (
            "fhir-stu2/untyped-export",
            "formularies plans drugs listings prior_auth quantity_limit",
            "1|1|20|20|5|6",
        ),
        ("fhir-stu1/guide-examples", "plans listings", "4|4"),
        ("fhir-stu1/plans-without-drugs", "plans listings", "5|0"),
        ("fhir-stu1/kansas-medicaid", "formularies listings", "1|3"),
        ("marketplace/carefirst-2019", "drugs listings", "3|12"),
        (
            "marketplace/label-names-2026",
            "drugs listings",
            "4671|5699",
        ),
        ("part-d/2026-06", "plans formularies drugs", "5518|329|0"),
        // The rows that have a tier or status, counted with openpyxl.
        ("tables/bc3-2024.xlsx", "listings", "2115"),
        ("tables/healthnet-2024.xlsx", "listings", "4318"),
        ("tables/medicaid-FL-pdl.xlsx", "listings", "4564"),
        ("tables/medicaid-IL-pdl.xlsx", "listings", "5729"),
    ] {
        let info = Scratch::new().json(&["info", &data(name)]);
        assert_eq!(
            fields(&info["counts"], &format!("{counts} unreadable")),
            format!("{expected}|0"),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn stu2_details_are_right() {
    let scratch = Scratch::new();
    let percocet = &scratch.json(&[
        "search",
        "1049640",
        &data("fhir-stu2/guide-examples"),
        "--formulary",
        "FormularyD1002",
    ])[0];
    assert_eq!(
        fields(percocet, "quantity_limit_text prior_auth_new_starts_only"),
        "60 per 30 days; max 2 per day; 180 days of therapy per 365 days|true"
    );
    let one = data("fhir-stu2/bulk-export/10207VA0380001");
    let tiers = [
        "zero-cost-share-preventative|141",
        "generic|327",
        "preferred-brand|159",
        "non-preferred-brand|81",
        "specialty|108",
        "medical-service|184",
    ];
    assert_eq!(
        rows(
            items(&scratch.json(&["info", &one])["tiers"]),
            "tier listings"
        ),
        tiers
    );
    let found = |path: &str| {
        rows(
            items(&scratch.json(&["check", path])["rules"]),
            "rule count",
        )
    };
    assert!(found(&one).contains(&"tier-priced-twice|4".into()));
    assert!(found(&data("fhir-stu2/bulk-export")).contains(&"empty-limit-detail|80".into()));
    assert!(
        found(&data("fhir-stu1/plans-without-drugs")).contains(&"dangling-reference|19720".into())
    );
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn stu1_details_are_right() {
    let scratch = Scratch::new();
    assert_eq!(
        rows(
            &scratch.listings(&[&data("fhir-stu1/guide-examples")]),
            "formulary"
        ),
        ["40308VA0240008"; 4]
    );
    let clover = scratch.listings(&[&data("fhir-stu1/clover-json")]);
    assert_eq!(rows(&clover, "formulary"), ["H8010", "H5141"]);
    assert_eq!(scratch.listings(&[&data("fhir-stu1/clover-xml")]), clover);
    scratch.write(
        "drug",
        crate::fhir::stu1_drug("HIOS-PLAN-ID", "1", "x", vec![crate::fhir::tier("brand")])
            .to_string(),
    );
    assert_eq!(
        scratch.listings(&[
            "drug",
            &data("fhir-stu1/guide-examples/CoveragePlanV1002.json")
        ])[0]["cost"],
        "$20 + 20%"
    );
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn part_d_and_label_names_are_right() {
    let (scratch, slice) = (Scratch::new(), data("part-d/2027-slice"));
    assert_eq!(
        scratch.listings(&[&slice, "--formulary", "00027000"]).len(),
        80
    );
    let found = &scratch.json(&[
        "search",
        "trulicity 0.75 mg",
        &slice,
        &data("rxnorm"),
        "--plan",
        "S5921-383",
    ])[0];
    assert_eq!(
        fields(found, "rxcui tier prior_auth quantity_limit_text cost"),
        "1551300|3|true|2 per 28 days|22%"
    );
    for (query, first) in [
        (
            "venlafaxine extended release 37.5 capsule",
            "VENLAFAXINE HCL ER 37.5 MG CAP",
        ),
        (
            "lisinopril hydrochlorothiazide 20/12.5",
            "LISINOPRIL-HCTZ 20-12.5 MG TAB",
        ),
    ] {
        assert_eq!(
            scratch.json(&["search", query, &data("marketplace/label-names-2026")])[0]["drug"],
            first
        );
    }
}

fn rxnorm() -> HashMap<String, String> {
    let text = std::fs::read_to_string(data("rxnorm/RXNCONSO.RRF")).unwrap();
    text.lines()
        .map(|line| line.split('|').collect::<Vec<_>>())
        .map(|row| (row[0].to_owned(), row[14].to_owned()))
        .collect()
}

#[test]
#[ignore = "needs FORMULARY_TEST_DATA"]
fn the_sample_has_true_names_and_codes() {
    let names = rxnorm();
    for listing in Scratch::new().listings(&["--sample"]) {
        let code = listing["rxcui"].as_str().unwrap();
        let name = names.get(code).map(String::as_str);
        assert_eq!(listing["drug"].as_str(), name, "RxCUI {code}");
    }
}

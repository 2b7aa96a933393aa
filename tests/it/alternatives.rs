//! What is offered in place of a drug, and above all what is not.

use crate::support::*;

const LIST: &str = "\
Drug\tTier\tRequirements
CRESTOR 10 MG TABLET\t3\tST
ROSUVASTATIN 10 MG TABLET\t2\t
ROSUVASTATIN 20 MG TABLET\t2\t
PRAVASTATIN 20 MG TABLET\t1\tPA
SIMVASTATIN 20 MG TABLET\t1\t
LOVASTATIN 20 MG TABLET\tNF\t
EZETIMIBE-SIMVASTATIN 10-20 MG\t1\t
NYSTATIN 100,000 UNIT/ML SUSP\t1\t
LEVOFLOXACIN 500 MG TABLET\t1\t
CIPROFLOXACIN 0.3% EYE DROP\t1\t
OFLOXACIN 0.3% EYE DROPS\t1\t
LOSARTAN 50 MG TABLET\t1\t
LOSARTAN-HCTZ 50-12.5 MG TAB\t1\t
AMLODIPINE-OLMESARTAN 5-20 MG\t1\t
ADALIMUMAB-ADAZ 40 MG/0.4 ML PEN\t4\tPA
ENBREL 50 MG/ML SURECLICK\t4\tPA
";

fn offered(query: &str) -> Vec<String> {
    let found = Scratch::with(LIST).json(&["alternatives", query, "data"]);
    rows(items(&found), "relation drug")
}

#[test]
fn alternatives_of_equal_standing_are_in_alphabetical_order_of_ingredients() {
    let list = "Drug,Tier\nsimvastatin 20 mg tablet,1\nLIPITOR 20 MG TABLET,1\nfluvastatin 20 mg capsule,1\n";
    let found = Scratch::with(list).json(&["alternatives", "livalo", "data"]);
    assert_eq!(
        column(&found, "drug"),
        [
            "LIPITOR 20 MG TABLET",
            "fluvastatin 20 mg capsule",
            "simvastatin 20 mg tablet"
        ]
    );
}

#[test]
fn the_closest_come_first_and_then_the_cheaper_and_less_restricted() {
    assert_eq!(
        offered("Crestor 10 mg daily"),
        [
            "equivalent|ROSUVASTATIN 10 MG TABLET",
            "same-ingredients|ROSUVASTATIN 20 MG TABLET",
            "same-class|SIMVASTATIN 20 MG TABLET",
            "same-class|PRAVASTATIN 20 MG TABLET",
        ]
    );
    assert_eq!(
        offered("Humira pen"),
        [
            "biosimilar|ADALIMUMAB-ADAZ 40 MG/0.4 ML PEN",
            "same-class|ENBREL 50 MG/ML SURECLICK",
        ]
    );
}

#[test]
fn a_class_leaks_neither_across_routes_nor_through_combinations() {
    assert_eq!(
        offered("Cipro 500"),
        ["same-class|LEVOFLOXACIN 500 MG TABLET"]
    );
    assert_eq!(
        offered("valsartan 80"),
        ["same-class|LOSARTAN 50 MG TABLET"]
    );
    assert_eq!(
        offered("Diovan HCT"),
        ["same-class|LOSARTAN-HCTZ 50-12.5 MG TAB"]
    );
}

#[test]
fn filters_narrow_the_alternatives() {
    assert_eq!(
        offered("Livalo pa:no tier:1"),
        ["same-class|SIMVASTATIN 20 MG TABLET"]
    );
}

#[test]
fn text_folds_strengths_and_gives_the_caveat_once() {
    let scratch = Scratch::with(LIST);
    for command in ["alternatives", "show"] {
        let out = scratch.run(&[command, "Livalo 2 mg", "data"]).out;
        assert_has(&out, "Same class: statin");
        assert_has(&out, "rosuvastatin 10, 20 mg tablet");
        assert_eq!(out.matches("for the prescriber to consider").count(), 1);
    }
}

#[test]
fn an_excluded_drug_is_not_listed_and_nothing_instead_exits_1() {
    let scratch = Scratch::with(LIST);
    assert_has(
        &scratch.run(&["alternatives", "lovastatin", "data"]).out,
        ": not listed",
    );
    assert_eq!(scratch.run(&["alternatives", "warfarin", "data"]).code, 1);
    let unknown = scratch.run(&["alternatives", "zzzz", "data"]);
    assert_eq!(unknown.code, 1);
    assert_has(&unknown.out, "no drug or class that is known");
}

#[test]
fn the_payers_own_alternatives_come_first() {
    let scratch = Scratch::with(
        "drug,formulary,tier,alternatives,formulary_name,prior_auth_new_starts_only,quantity_limit_text\n\
         LIVALO TABS,f,3,ezetimibe | Zypitamag,F,,\n\
         EZETIMIBE 10 MG TABLET,f,2,,F,,\n\
         SIMVASTATIN 20 MG TABLET,f,1,,F,,\n",
    );
    assert_eq!(
        rows(
            items(&scratch.json(&["alternatives", "livalo", "data"])),
            "relation drug"
        ),
        [
            "stated|EZETIMIBE 10 MG TABLET",
            "same-class|SIMVASTATIN 20 MG TABLET"
        ]
    );
    assert_has(
        &scratch.run(&["alternatives", "livalo", "data"]).out,
        "but not listed: Zypitamag",
    );
}

#[test]
fn nadac_gives_what_a_pharmacy_pays_and_says_so() {
    let scratch = Scratch::with(LIST);
    scratch.write(
        "nadac.csv",
        "NDC Description,NDC,NADAC Per Unit,Effective Date,Pricing Unit,As of Date\n\
         SIMVASTATIN 20 MG TABLET,99999000101,0.03114,04/22/2026,EA,05/06/2026\n",
    );
    assert_eq!(scratch.run(&["reference", "install", "nadac.csv"]).code, 0);
    let out = scratch.run(&["alternatives", "livalo", "data"]).out;
    assert_has(&out, "NADAC $0.03 each");
    assert_has(&out, "as of 2026-05-06, and is not the patient's price");
}

//! The rules that know what a drug is, and the text of `check`.

use crate::support::*;

const NAMES: &str = include_str!("../fixtures/reference/RXNCONSO.RRF");
const NDCS: &str = include_str!("../fixtures/reference/RXNSAT.RRF");
const PART_D: &[&str] = &["--program", "part-d"];
const LOWER_TIERS: &str = "Drug,Tier\nlisinopril 10 mg tablet,1\nEliquis 5 mg tablet,2\n";
const HIV_ON_TOP: &str = "Biktarvy tablet,3\nTivicay 50 mg tablet,3\nabacavir 300 mg tablet,3\n";

pub const RULES: [&str; 4] = [
    "name-disagrees-with-code",
    "class-all-top-tier",
    "protected-class-gap",
    "class-too-thin",
];

/// One rule's messages on a list, a line each.
fn said(scratch: &Scratch, rule: &str, list: &str, more: &[&str]) -> String {
    scratch.write("list.csv", list);
    let checked = scratch.json(&[&["check", "list.csv"], more].concat());
    let findings = items(&checked["findings"]).iter();
    let of_rule = findings.filter(|it| it["rule"] == rule);
    of_rule.map(|it| fields(it, "message") + "\n").collect()
}

#[test]
fn a_name_is_held_against_its_rxcui() {
    let scratch = Scratch::with(NAMES);
    let of = |name: &str, more: &[&str]| {
        let list = format!("Drug,Tier,RxCUI\n{name},1,314076\n");
        said(&scratch, RULES[0], &list, more)
    };
    assert_has(&of("LOSARTAN TAB 10MG", &["data"]), "another medicine");
    assert_has(&of("LISINOPRIL TAB 20MG", &["data"]), "another strength");
    for name in ["ZESTRIL TAB 10MG", "lisinopril", "Qwxzy 5 mg tablet"] {
        assert_eq!(of(name, &["data"]), "", "{name}");
    }
    assert_eq!(of("LOSARTAN TAB 10MG", &[]), "");
}

#[test]
fn a_name_is_held_against_its_ndc_in_installed_data() {
    let scratch = Scratch::new();
    scratch.write("rrf/RXNCONSO.RRF", NAMES);
    scratch.write("rrf/RXNSAT.RRF", NDCS);
    assert_eq!(scratch.run(&["reference", "install", "rrf"]).code, 0);
    let list = "Drug,Tier,NDC\nwarfarin 5 mg tablet,1,11111000101\nPrinivil,2,11111000101\n";
    assert_eq!(
        said(&scratch, RULES[0], list, &[]),
        "\"warfarin 5 mg tablet\" has NDC 11111000101, which is another medicine: \"lisinopril 10 MG Oral Tablet\"\n"
    );
}

#[test]
fn one_cheaper_drug_clears_a_condition_unless_it_is_excluded() {
    let scratch = Scratch::new();
    let with = |row: &str| {
        let list = format!("{LOWER_TIERS}{HIV_ON_TOP}{row}");
        said(&scratch, RULES[1], &list, &[])
    };
    assert_has(&with(""), "HIV (3 medicines)");
    assert_has(&with("zidovudine tablet,NF\n"), "HIV (3 medicines)");
    assert_eq!(with("zidovudine tablet,1\n"), "");
}

#[test]
fn a_protected_drug_counts_only_for_its_protected_use() {
    let scratch = Scratch::new();
    let list = "Drug,Tier\nPrograf 1 mg capsule,1\nRestasis,1\nsirolimus tablet,NF\nCellCept,2\n";
    let gaps = said(&scratch, RULES[2], list, PART_D);
    assert_has(
        &gaps,
        "transplant immunosuppressants: azathioprine, cyclosporine, sirolimus\n",
    );
    for left_out in ["stavudine", "pembrolizumab", "capecitabine"] {
        assert!(!gaps.contains(left_out), "{left_out}");
    }
    assert_eq!(said(&scratch, RULES[2], list, &[]), "");
}

#[test]
fn a_brand_or_a_combination_is_no_second_drug() {
    let scratch = Scratch::new();
    let list = "Drug,Tier\nlisinopril,1\nZestril,2\nZestoretic,2\nLipitor,2\npravastatin,1\n";
    let thin = said(&scratch, RULES[3], list, PART_D);
    assert_has(&thin, "ACE inhibitor (lisinopril)");
    assert_has(&thin, "beta blocker (none)");
    assert!(!thin.contains(" statin ("), "{thin}");
}

#[test]
fn part_d_rules_say_when_they_cannot_judge() {
    let codes_only = "FORMULARY_ID|FORMULARY_VERSION|CONTRACT_YEAR|RXCUI|NDC|TIER_LEVEL_VALUE|QUANTITY_LIMIT_YN|QUANTITY_LIMIT_AMOUNT|QUANTITY_LIMIT_DAYS|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN\n1|1|2026|314076| |1|N| | |N|N\n";
    for (data, reason) in [
        (codes_only.to_owned(), "too many drugs have no name"),
        (varied(|it| it.push(7.into())), "the data is incomplete"),
    ] {
        let ran = Scratch::with(data).run(&[&["check", "data"], PART_D].concat());
        assert_has(&ran.err, &format!("not applied to 1 formulary: {reason}"));
        assert!(!ran.out.contains(RULES[2]), "{}", ran.out);
    }
}

#[test]
fn what_is_to_review_never_fails_a_strict_check() {
    let scratch = Scratch::with(NAMES);
    let list = format!("{LOWER_TIERS}{HIV_ON_TOP}").replace('\n', ",314076\n");
    scratch.write("list.csv", list.replacen("314076", "RxCUI", 1));
    let ran = scratch.run(&[&["check", "list.csv", "data", "--strict"], PART_D].concat());
    assert_eq!(ran.code, 0, "{}", ran.out);
    for rule in RULES {
        assert_has(&ran.out, rule);
    }
}

#[test]
fn text_has_a_table_first_and_paths_relative_to_the_source() {
    let scratch = Scratch::new();
    let source = sample("faulty");
    insta::assert_snapshot!(scratch.run(&["check", &source]).out);
    assert!(
        !scratch
            .run(&["check", &source, "--all"])
            .out
            .contains(&source)
    );
    let file = fields(&scratch.json(&["check", &source])["findings"][0], "file");
    assert!(file.starts_with(&source), "{file}");
}

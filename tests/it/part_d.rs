//! Part D costs, as CMS's record layout and methodology define them.

use serde_json::Value;

use crate::support::*;

const GLARGINE: &str = "100001";
const COMBINATION: &str = "100002";
const SYRINGE: &str = "100003";
const APIXABAN: &str = "100004";
const IMATINIB: &str = "100005";
const LISPRO: &str = "100006";
const METFORMIN: &str = "100007";
/// Each with its tier.
const DRUGS: [(&str, &str, u8); 7] = [
    (
        GLARGINE,
        "insulin glargine 100 UNT/ML Injectable Solution",
        3,
    ),
    (
        COMBINATION,
        "3 ML insulin degludec 100 UNT/ML / liraglutide 3.6 MG/ML Pen Injector",
        3,
    ),
    (SYRINGE, "insulin syringe 1 ML 31 gauge", 3),
    (APIXABAN, "apixaban 5 MG Oral Tablet", 3),
    (IMATINIB, "imatinib 400 MG Oral Tablet", 5),
    (
        LISPRO,
        "Sensor 3 ML insulin lispro 100 UNT/ML Pen Injector",
        5,
    ),
    (METFORMIN, "metformin hydrochloride 500 MG Oral Tablet", 1),
];
/// A package of apixaban that the month does not give.
const OTHER_NDC: &str = "55555-4444-22";
const PLAIN: &str = "H1-001";
const DUAL: &str = "H2-001";
const STANDARD: &str = "H3-001";
const NO_INSULIN: &str = "H4-001";
/// Suppressed, on the formulary that the others use.
const SHARING: &str = "H5-001";
/// Suppressed, on a formulary of its own.
const ALONE: &str = "H6-001";

const PLANS: &str = "CONTRACT_ID|PLAN_ID|SEGMENT_ID|PLAN_NAME|FORMULARY_ID|SNP|PLAN_SUPPRESSED_YN
H1|001|000|Plain|1|0|N
H2|001|000|Dual|1|2|N
H3|001|000|Standard|1|1|N
H4|001|000|Bare|1|0|N
H5|001|000|Sharing|1|0|Y
H6|001|000|Alone|2|0|Y
";
const INSULIN: &str = "CONTRACT_ID|PLAN_ID|SEGMENT_ID|TIER|DAYS_SUPPLY|copay_amt_pref_insln|copay_amt_nonpref_insln|coin_amt_pref_insln|coin_amt_nonpref_insln
H1|001|000|3|1| |30.00| |0.25
H2|001|000|3|1| |10.00| | 
H3|001|000|.|1| |35.00| |0.25
H3|001|000|.|2| | | |0.20
";

/// In `month`, with the names in `names`.
pub fn month() -> Scratch {
    let scratch = Scratch::new();
    write_month(&scratch, "month");
    let names = DRUGS
        .map(|(code, name, _)| format!("{code}|ENG||||||||||RXNORM|SCD|{code}|{name}||N|4096|\n"));
    scratch.write("names/RXNCONSO.RRF", names.concat());
    scratch
}

fn write_month(scratch: &Scratch, folder: &str) {
    let mut drugs = "FORMULARY_ID|RXCUI|NDC|TIER_LEVEL_VALUE|QUANTITY_LIMIT_YN|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN|SELECTED_DRUG_YN\n".to_owned();
    for (code, _, tier) in DRUGS {
        let is_selected = if code == APIXABAN { 'Y' } else { 'N' };
        drugs += &format!("1|{code}|99999{code}|{tier}|N|N|N|{is_selected}\n");
    }
    let mut costs = "CONTRACT_ID|PLAN_ID|SEGMENT_ID|COVERAGE_LEVEL|TIER|DAYS_SUPPLY|COST_TYPE_PREF|COST_TYPE_NONPREF|COST_AMT_NONPREF|TIER_SPECIALTY_YN|DED_APPLIES_YN\n".to_owned();
    for contract in ["H1", "H2", "H3", "H4"] {
        for row in [
            "1|1|1|0|1|4|N|N",
            "1|3|1|0|1|47|N|Y",
            "1|3|2|0|1|141|N|Y",
            "3|3|1|0|1|0|N|Y",
            "1|5|1|0|2|0.33|Y|Y",
        ] {
            costs += &format!("{contract}|001|000|{row}\n");
        }
    }
    for (name, text) in [
        ("drugs", &*drugs),
        ("costs", &costs),
        ("plans", PLANS),
        ("insulin", INSULIN),
    ] {
        scratch.write(&format!("{folder}/{name}.txt"), text);
    }
}

fn under<'a>(command: &'a str, query: &'a str, plan: &'a str) -> [&'a str; 6] {
    [command, query, "month", "names", "--plan", plan]
}

fn shown(scratch: &Scratch, query: &str, plan: &str) -> Value {
    scratch.json(&under("show", query, plan))[0].take()
}

fn offered(listing: &Value) -> Vec<Value> {
    let mut costs = items(&listing["costs"]).to_vec();
    costs.retain(|cost| cost["offered"] == true);
    costs.retain(|cost| !cost["copay"].is_null() || !cost["coinsurance_percent"].is_null());
    costs
}

fn caution(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

#[test]
fn insulin_and_its_combinations_have_the_insulin_price_and_syringes_do_not() {
    let scratch = month();
    let listings = scratch.listings(&["month", "names", "--plan", PLAIN]);
    let mut costs = rows(&listings, "rxcui cost");
    costs.sort();
    let expected = [
        "100001|up to $30",
        "100002|up to $30",
        "100003|$47",
        "100004|$47",
        "100005|33%",
        "100006|33% !",
        "100007|$4",
    ];
    assert_eq!(costs, expected);

    let costs = offered(&shown(&scratch, GLARGINE, PLAIN));
    assert_eq!(
        rows(
            &costs,
            "pharmacy phase copay coinsurance_percent copay_option insulin_price"
        ),
        [
            "1-month-standard-retail|initial|30|25|deductible-waived|true",
            "1-month-standard-retail|catastrophic|0|null|null|false",
            "3-month-standard-retail|initial|141|null|after-deductible|false",
        ]
    );
    assert_eq!(rows(&costs[..2], "caution"), ["null"; 2]);
    assert_has(caution(&costs[2]["caution"]), "insulin");
    let text = scratch.run(&under("show", GLARGINE, PLAIN)).out;
    assert_has(&text, "25% if that is less");
    assert!(!text.contains("$47"), "{text}");

    scratch.run(&["export", "month", "names", "--plan", PLAIN, "-o", "out.csv"]);
    assert_eq!(scratch.read("out.csv").matches("up to $30").count(), 2);
}

#[test]
fn an_insulin_row_with_no_tier_prices_every_tier_within_the_cap() {
    let scratch = month();
    assert_eq!(shown(&scratch, LISPRO, STANDARD)["cost"], "up to $35");
    let arguments = [
        &under("search", LISPRO, STANDARD)[..],
        &["--pharmacy", "3-month-standard-retail"],
    ];
    assert_eq!(scratch.json(&arguments.concat())[0]["cost"], "up to $105");
}

#[test]
fn insulin_without_its_price_and_drugs_without_names_carry_a_caution() {
    let scratch = month();
    let listing = shown(&scratch, GLARGINE, NO_INSULIN);
    assert_eq!(listing["cost"], "$47 !");
    assert_has(caution(&listing["cost_caution"]), "$35 a month");
    for cost in items(&listing["costs"]) {
        assert_has(caution(&cost["caution"]), "$35 a month");
    }
    assert_has(
        &scratch.run(&under("search", GLARGINE, NO_INSULIN)).out,
        "$35 a month",
    );
    assert!(shown(&scratch, SYRINGE, NO_INSULIN)["cost_caution"].is_null());

    let nameless = |code| scratch.json(&["show", code, "month", "--plan", PLAIN])[0].take();
    assert_has(
        caution(&nameless(GLARGINE)["costs"][0]["caution"]),
        "If this drug is an insulin",
    );
    assert!(nameless(METFORMIN)["costs"][0]["caution"].is_null());
}

#[test]
fn plans_rank_by_the_insulin_price_and_suppressed_ones_come_last() {
    let scratch = month();
    scratch.write(
        "list",
        "insulin glargine\napixaban 5 mg\natorvastatin 10 mg\n",
    );
    let plans = &scratch.json(&["meds", "list", "month", "names"])["plans"];
    assert_eq!(
        rows(
            items(plans),
            "plan_name copays unpriced not_listed no_data suppressed"
        ),
        [
            "Dual|57|0|1|0|false",
            "Plain|77|0|1|0|false",
            "Standard|82|0|1|0|false",
            "Bare|47|1|1|0|false",
            "Sharing|null|2|0|1|true",
            "Alone|null|0|0|3|true",
        ]
    );
    assert_has(caution(&plans[0]["caution"]), "dual-eligible");
    assert_has(caution(&plans[3]["caution"]), "insulin");
    let text = scratch.run(&["meds", "list", "month", "names"]).out;
    assert_has(&text, "$57 !");
    assert_has(&text, "suppressed");
}

#[test]
fn diff_follows_the_price_that_applies() {
    let scratch = month();
    let changed = |file: &str, from: &str, to: &str| {
        write_month(&scratch, "next");
        for folder in ["month", "next"] {
            scratch.write(
                &format!("{folder}/RXNCONSO.RRF"),
                scratch.read("names/RXNCONSO.RRF"),
            );
        }
        scratch.write(file, scratch.read(file).replace(from, to));
        let diff = scratch.json(&["diff", "month", "next"]);
        let mut changes = rows(items(&diff["changes"]), "rxcui kind negative");
        changes.sort();
        changes
    };
    assert_eq!(
        changed("next/insulin.txt", "30.00", "33.00"),
        ["100001|cost|true", "100002|cost|true"]
    );
    assert_eq!(
        changed(
            "next/costs.txt",
            "H1|001|000|1|3|1|0|1|47",
            "H1|001|000|1|3|1|0|1|40"
        ),
        ["100003|cost|false", "100004|cost|false"]
    );
}

#[test]
fn diff_does_not_take_suppression_for_removal() {
    let scratch = month();
    scratch.write("next/plans.txt", PLANS.replace("|N\n", "|Y\n"));
    let diff = scratch.json(&["diff", "month", "next"]);
    assert_eq!(items(&diff["changes"]).len(), 0);
    assert_has(
        &diff["plan_changes"].to_string(),
        "Plain: data published → suppressed",
    );
    assert_has(&diff["not_compared"].to_string(), "suppressed");
}

#[test]
fn costs_are_said_once_to_be_without_subsidy_and_a_dual_plan_cautions_each() {
    let scratch = month();
    let text = scratch.run(&["show", METFORMIN, "month", "names"]).out;
    assert_eq!(
        text.matches("Part D costs are for members with no subsidy")
            .count(),
        1
    );
    for command in ["show", "search"] {
        let text = scratch.run(&under(command, APIXABAN, PLAIN)).out;
        assert_eq!(text.matches("no subsidy").count(), 1, "{text}");
    }
    assert!(shown(&scratch, APIXABAN, STANDARD)["costs"][0]["caution"].is_null());
    for (drug, cost) in [(APIXABAN, "$47 !"), (GLARGINE, "up to $10 !")] {
        let listing = shown(&scratch, drug, DUAL);
        assert_eq!(listing["cost"], cost);
        for cost in items(&listing["costs"]) {
            assert_has(caution(&cost["caution"]), "no subsidy");
        }
    }
}

#[test]
fn another_packages_ndc_finds_the_product_or_says_why_not() {
    let scratch = month();
    scratch.write("list", OTHER_NDC);
    let says_why = |remedy: &str| {
        for ndc in [OTHER_NDC, &OTHER_NDC.replace('-', "")] {
            for (command, query) in [
                ("search", ndc),
                ("show", ndc),
                ("alternatives", ndc),
                ("meds", "list"),
            ] {
                let text = scratch.run(&under(command, query, PLAIN)).out;
                assert_has(&text, "proxy NDC");
                assert_has(&text, remedy);
                assert!(!text.to_lowercase().contains("not listed"), "{text}");
            }
        }
        let answer = &scratch.json(&under("meds", "list", PLAIN))["medications"][0]["answers"][0];
        assert_has(caution(&answer["note"]), remedy);
    };
    let install = |ndc: &str| {
        let row = format!("{APIXABAN}|||1|AUI|{APIXABAN}|||NDC|RXNORM|{ndc}|N|4096|\n");
        scratch.write("RXNSAT.RRF", row);
        assert_eq!(scratch.run(&["reference", "install", "RXNSAT.RRF"]).code, 0);
    };
    says_why("formulary reference install");
    install("11111222233");
    says_why("cannot name this NDC");
    install("55555444422");
    assert_eq!(
        fields(&shown(&scratch, OTHER_NDC, PLAIN), "rxcui match"),
        "100004|code"
    );
    assert_eq!(
        scratch.json(&["search", OTHER_NDC, "month"])[0]["rxcui"],
        APIXABAN
    );
    assert_eq!(
        scratch.json(&under("meds", "list", PLAIN))["plans"][0]["listed"],
        1
    );
}

#[test]
fn specialty_negotiation_and_the_deductible_follow_their_flags() {
    let scratch = month();
    assert_has(
        &scratch.run(&under("show", IMATINIB, PLAIN)).out,
        "Tier 5, specialty",
    );
    for (drug, expected) in [
        (IMATINIB, "true|null|after-deductible"),
        (METFORMIN, "false|deductible-waived|null"),
    ] {
        let costs = offered(&shown(&scratch, drug, PLAIN));
        assert_eq!(
            rows(&costs, "specialty_tier copay_option coinsurance_option"),
            [expected]
        );
    }
    assert_has(
        caution(&shown(&scratch, APIXABAN, PLAIN)["notes"]),
        "negotiation",
    );
    assert!(shown(&scratch, METFORMIN, PLAIN)["notes"].is_null());
}

#[test]
fn a_suppressed_plan_never_says_not_listed() {
    let scratch = month();
    scratch.write("list", "atorvastatin 10 mg");
    for plan in [SHARING, ALONE] {
        for (command, query) in [
            ("search", "atorvastatin"),
            ("show", "atorvastatin"),
            ("show", "apixaban"),
            ("alternatives", "atorvastatin"),
            ("meds", "list"),
        ] {
            let text = scratch.run(&under(command, query, plan)).out;
            assert_has(&text, "CMS suppressed");
            assert!(!text.to_lowercase().contains("not listed"), "{text}");
        }
        let review = scratch.json(&under("meds", "list", plan));
        assert_eq!(review["medications"][0]["answers"][0]["answer"], "no-data");
    }
    let text = scratch.run(&["show", "apixaban", "month", "names"]).out;
    assert!(!text.contains("Not listed in"), "{text}");
    let plans = &scratch.json(&["info", "month"])["plans"];
    let plans = rows(items(plans), "name special_needs suppressed");
    assert_eq!(
        plans[..3],
        [
            "Alone|null|true",
            "Bare|null|false",
            "Dual|dual-eligible|false"
        ]
    );
}

#[test]
fn a_formulary_with_no_rows_gives_no_answer() {
    let scratch = month();
    scratch.write("month/plans.txt", PLANS.replace("|Y\n", "|N\n"));
    let text = scratch.run(&under("show", "apixaban", ALONE)).out;
    assert_has(
        &text,
        "? NO DATA  The data has none of this formulary's drugs",
    );
}

#[test]
fn the_catastrophic_phase_does_not_choose_the_pharmacy_type() {
    let scratch = month();
    scratch.write(
        "month/costs.txt",
        "CONTRACT_ID|PLAN_ID|COVERAGE_LEVEL|TIER|DAYS_SUPPLY|COST_TYPE_PREF|COST_AMT_PREF|COST_TYPE_NONPREF|COST_AMT_NONPREF\n\
         H1|001|1|1|1|1|6|0|0\nH1|001|3|1|1|1|0|1|0\n",
    );
    assert_eq!(shown(&scratch, METFORMIN, PLAIN)["cost"], "$6");
}

#[test]
fn rows_with_the_same_text_keep_their_own_meaning_and_findings() {
    let scratch = Scratch::new();
    let header = "FORMULARY_ID|RXCUI|TIER_LEVEL_VALUE";
    scratch.write(
        "m/a",
        format!(
            "{header}|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN\n1|11|1|Y|N\n1|12|1|?|N\n1|13|1|?|N\n"
        ),
    );
    scratch.write(
        "m/b",
        format!("{header}|STEP_THERAPY_YN|PRIOR_AUTHORIZATION_YN\n1|14|1|Y|N\n"),
    );
    scratch.write(
        "m/c",
        "FORMULARY_ID,X,RXCUI,TIER_LEVEL_VALUE\n1,\"a,b\",15,\"2\"\n",
    );
    assert_eq!(
        rows(&scratch.listings(&["m"]), "rxcui tier prior_auth"),
        [
            "11|1|true",
            "12|1|null",
            "13|1|null",
            "14|1|false",
            "15|2|null"
        ]
    );
    assert_has(
        &scratch.run(&["info", "m"]).err,
        "2 values could not be read",
    );
}

#[test]
fn a_fhir_costs_caution_has_all_that_the_text_says() {
    let scratch = Scratch::with(varied(|resources| {
        let benefits = vec![
            crate::fhir::benefit("generic", 10.0, 100.0, "charge"),
            crate::fhir::benefit("generic", 20.0, 0.0, "charge"),
        ];
        resources[PLAN] =
            crate::fhir::plan("p", "Plan", "f", vec![("1-month-in-retail", benefits)]);
        resources[PLAN]["status"] = "retired".into();
    }));
    let text = scratch.run(&["show", "lisinopril", "data"]).out;
    let costs = &scratch.json(&["show", "lisinopril", "data"])[0]["costs"];
    for part in [
        "This plan is retired.",
        "prices this tier twice",
        "beside 100% coinsurance",
    ] {
        assert_has(&text, part);
        assert_has(caution(&costs[0]["caution"]), part);
    }
    assert!(!caution(&costs[1]["caution"]).contains("100%"));
}

/// Replaces some text in one table of `month`.
fn edit(scratch: &Scratch, table: &str, from: &str, to: &str) {
    let file = format!("month/{table}.txt");
    scratch.write(&file, scratch.read(&file).replace(from, to));
}

#[test]
fn a_minimum_and_a_maximum_follow_the_amount() {
    let scratch = month();
    scratch.write("list", "imatinib").write(
        "month/costs.txt",
        "CONTRACT_ID|PLAN_ID|COVERAGE_LEVEL|TIER|DAYS_SUPPLY|COST_TYPE_NONPREF|COST_AMT_NONPREF|COST_MIN_AMT_NONPREF|COST_MAX_AMT_NONPREF\n\
         H1|001|1|5|1|2|0.2|94|250\n",
    );
    for (command, query) in [("search", IMATINIB), ("show", IMATINIB), ("meds", "list")] {
        let text = scratch.run(&under(command, query, PLAIN)).out;
        assert_has(&text, "20% at least $94, at most $250");
    }
}

#[test]
fn a_vaccine_that_its_tier_would_charge_for_has_a_caution() {
    let scratch = month();
    let vaccine =
        "0.5 ML varicella zoster virus glycoprotein E, recombinant 0.1 MG/ML Injection [Shingrix]";
    let names = scratch.read("names/RXNCONSO.RRF");
    scratch.write("names/RXNCONSO.RRF", names.replace(DRUGS[3].1, vaccine));
    let listing = shown(&scratch, APIXABAN, PLAIN);
    assert_eq!(listing["cost"], "$47 !");
    assert_has(caution(&listing["cost_caution"]), "adult vaccine");
    edit(&scratch, "costs", "1|47|N|Y", "1|0|N|N");
    assert_eq!(shown(&scratch, APIXABAN, PLAIN)["cost"], "$0");
}

#[test]
fn meds_answers_for_a_whole_plan_with_specialty_negotiation_and_a_capped_supplement() {
    let scratch = month();
    edit(
        &scratch,
        "drugs",
        &format!("1|{METFORMIN}|"),
        &format!("7|{METFORMIN}|"),
    );
    scratch.write(
        "month/extras.txt",
        format!("CONTRACT_ID|PLAN_ID|RXCUI|TIER|CAPPED_BENEFIT_YN\nH1|001|{METFORMIN}|1|Y\n"),
    );
    scratch.write("list", "imatinib\napixaban\nmetformin\n");
    let text = scratch.run(&under("meds", "list", PLAIN)).out;
    for part in [
        "Plain lists 3 of 3",
        "Tier 5, specialty",
        "negotiation",
        "capped",
    ] {
        assert_has(&text, part);
    }
    assert!(!text.contains("not listed"), "{text}");
}

#[test]
fn a_plans_supplement_does_not_answer_for_its_absent_formulary() {
    let scratch = month();
    edit(&scratch, "plans", "Plain|1", "Plain|9");
    scratch.write("list", "apixaban").write(
        "month/extras.txt",
        format!("CONTRACT_ID|PLAN_ID|RXCUI|TIER\nH1|001|{METFORMIN}|1\n"),
    );
    let text = scratch.run(&under("show", "apixaban", PLAIN)).out;
    assert_has(&text, "? NO DATA");
    let review = scratch.json(&under("meds", "list", PLAIN));
    assert_eq!(fields(&review["plans"][0], "not_listed no_data"), "0|1");
}

#[test]
fn diff_sees_new_limits_by_diagnosis_and_flags_and_keeps_to_the_chosen_plan() {
    let scratch = month();
    write_month(&scratch, "before");
    scratch.write(
        "month/indications.txt",
        format!("CONTRACT_ID|PLAN_ID|RXCUI|DISEASE\nH1|001|{IMATINIB}|LEUKEMIA\n"),
    );
    edit(&scratch, "plans", "Plain|1|0", "Plain|1|2");
    edit(&scratch, "costs", "0.33|Y", "0.33|N");
    edit(
        &scratch,
        "costs",
        "H4|001|000|1|1|1|0|1|4",
        "H4|001|000|1|1|1|0|1|9",
    );
    let diff = scratch.json(&["diff", "before", "month", "--plan", PLAIN]);
    assert_eq!(
        diff["plan_changes"],
        serde_json::json!([
            "Plain: limits by diagnosis none stated → RxCUI 100005 for LEUKEMIA",
            "Plain: special needs none → dual-eligible",
            "Plain: specialty tiers 5 → none",
        ])
    );
    assert_eq!(items(&diff["changes"]).len(), 0);
    let text = scratch.run(&["diff", "before", "month"]).out;
    assert_has(&text, "under Bare");
    assert_eq!(text.matches("no subsidy").count(), 1, "{text}");
}

#[test]
fn a_bad_deductible_and_the_diagnoses_of_an_absent_plan_are_findings() {
    let scratch = Scratch::new();
    scratch
        .write(
            "m/a",
            "CONTRACT_ID|PLAN_ID|PLAN_NAME|FORMULARY_ID|DEDUCTIBLE\nH1|1|A|1|lots\n",
        )
        .write("m/b", "CONTRACT_ID|PLAN_ID|RXCUI|DISEASE\nH2|1|11|ASTHMA\n");
    let text = scratch.run(&["check", "m"]).out;
    assert_has(&text, "DEDUCTIBLE should be a number");
    assert_has(&text, "plan H2-001 has limits by diagnosis");
}

#[test]
fn from_2026_insulin_costs_at_most_a_quarter_of_its_price() {
    let scratch = month();
    for (column, rate, expected) in [
        ("coin_amt_nonpref_insln", " ", "up to $30|25"),
        ("coin_amt_nonpref_insln", "0.40", "up to $30|25"),
        ("coin_amt_nonpref_insln", "0.10", "up to $30|10"),
        ("copay_amt_pref_insln", " ", "$30|null"),
    ] {
        let header = "CONTRACT_ID|PLAN_ID|SEGMENT_ID|TIER|DAYS_SUPPLY|copay_amt_nonpref_insln";
        let table = format!("{header}|{column}\nH1|001|000|3|1|30.00|{rate}\n");
        scratch.write("month/insulin.txt", table);
        let listing = shown(&scratch, GLARGINE, PLAIN);
        let percent = fields(&offered(&listing)[0], "coinsurance_percent");
        assert_eq!(format!("{}|{percent}", fields(&listing, "cost")), expected);
    }
}

#[test]
fn a_blank_first_column_loses_no_rows() {
    let header = ",FORMULARY_ID,RXCUI,TIER_LEVEL_VALUE\n";
    let scratch = Scratch::with(format!(
        "{header},1,100001,3\n{header},1,100002,4\n,Total,,\n"
    ));
    let listings = scratch.listings(&["data"]);
    assert_eq!(rows(&listings, "rxcui tier"), ["100001|3", "100002|4"]);
}

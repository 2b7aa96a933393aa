//! `formulary meds`, from the list's bytes to the rankings.

use std::io::Write;
use std::process::Stdio;

use calamine::{Reader, Xlsx, open_workbook};
use serde_json::Value;

use crate::support::{Ran, Scratch, assert_has, column, fields, items, rows};

const LIST: &str = "Current medications:\n\n1. Zoloft 50 qam\n• lisinopril 10 mg daily\n";
/// Cost types of Part D.
const COPAY: u8 = 1;
const PERCENTAGE: u8 = 2;

/// A Part D month in `month`. Formulary 1 has both drugs of `LIST`, 2 has both with a prior
/// authorization, and 3 has another ACE inhibitor.
fn month() -> Scratch {
    let scratch = Scratch::new();
    let names = [
        (1, "sertraline 50 MG Oral Tablet"),
        (2, "lisinopril 10 MG Oral Tablet"),
        (3, "benazepril hydrochloride 10 MG Oral Tablet"),
    ];
    let names = names
        .map(|(code, name)| format!("{code}|ENG||||||||||RXNORM|SCD|{code}|{name}||N|4096|\n"));
    scratch.write("month/RXNCONSO.RRF", names.concat());

    let mut drugs = "FORMULARY_ID|RXCUI|TIER_LEVEL_VALUE|QUANTITY_LIMIT_YN|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN\n".to_owned();
    for (formulary, rxcui, tier, prior_auth) in [
        (1, 1, 1, 'N'),
        (1, 2, 2, 'N'),
        (2, 1, 1, 'N'),
        (2, 2, 2, 'Y'),
        (2, 3, 1, 'N'),
        (3, 1, 1, 'N'),
        (3, 3, 1, 'N'),
    ] {
        drugs.push_str(&format!("{formulary}|{rxcui}|{tier}|N|{prior_auth}|N\n"));
    }
    scratch.write("month/drugs.txt", drugs);

    let mut plans =
        "CONTRACT_ID|PLAN_ID|SEGMENT_ID|PLAN_NAME|FORMULARY_ID|STATE|COUNTY_CODE|PDP_REGION_CODE\n"
            .to_owned();
    let mut costs = "CONTRACT_ID|PLAN_ID|SEGMENT_ID|COVERAGE_LEVEL|TIER|DAYS_SUPPLY|COST_TYPE_NONPREF|COST_AMT_NONPREF\n".to_owned();
    for (contract, name, formulary, place, second_tier) in [
        ("H1", "Percent", 1, "NE|1|", Some((PERCENTAGE, "0.25"))),
        ("H2", "Dear", 1, "NE|2|", Some((COPAY, "40"))),
        ("H3", "Cheap", 1, "KS|3|", Some((COPAY, "7"))),
        ("H4", "Silent", 1, "KS|3|", None),
        ("S5", "Strict", 2, "||25", Some((COPAY, "1"))),
        ("H6", "Narrow", 3, "NE|2|", Some((COPAY, "1"))),
    ] {
        plans.push_str(&format!("{contract}|001|000|{name}|{formulary}|{place}\n"));
        costs.push_str(&format!("{contract}|001|000|1|1|1|{COPAY}|5\n"));
        if let Some((kind, amount)) = second_tier {
            costs.push_str(&format!("{contract}|001|000|1|2|1|{kind}|{amount}\n"));
        }
    }
    scratch.write("month/plans.txt", plans);
    scratch.write("month/costs.txt", costs);
    scratch.write(
        "month/counties.txt",
        "COUNTY_CODE|STATENAME|COUNTY|PDP_REGION_CODE|PDP_REGION\n\
         1|Nebraska|Douglas|25|Plains\n2|Nebraska|Sarpy|25|Plains\n3|Kansas|Douglas|24|Kansas\n",
    );
    scratch.write("list", LIST);
    scratch
}

fn review(scratch: &Scratch, more: &[&str]) -> Value {
    scratch.json(&[&["meds", "list", "month"], more].concat())
}

#[test]
fn each_medication_is_answered_on_each_formulary() {
    let review = review(&month(), &[]);
    let medications = items(&review["medications"]);
    assert_eq!(
        rows(medications, "line text"),
        ["3|Zoloft 50 qam", "4|lisinopril 10 mg daily"]
    );
    assert_has(
        &fields(&medications[0], "understood_as"),
        "(sertraline) 50 mg",
    );
    assert_eq!(
        column(&medications[0]["answers"], "answer"),
        ["equivalent"; 3]
    );
    let answers = items(&medications[1]["answers"]);
    assert_eq!(
        rows(answers, "formulary answer"),
        ["00000001|listed", "00000002|listed", "00000003|not-listed"]
    );
    assert_eq!(fields(&answers[1]["listing"], "rxcui prior_auth"), "2|true");
    assert!(items(&answers[0]["alternatives"]).is_empty());
    for answer in &answers[1..] {
        assert_eq!(
            rows(items(&answer["alternatives"]), "rxcui relation"),
            ["3|same-class"]
        );
    }
    assert_eq!(
        rows(
            items(&review["formularies"]),
            "formulary listed not_listed restrictions"
        ),
        ["00000001|2|0|0", "00000002|2|0|1", "00000003|1|1|0"]
    );
    assert_eq!(
        rows(items(&review["omitted"]), "line reason"),
        ["1|heading"]
    );
}

#[test]
fn a_plan_gains_nothing_by_being_unpriced() {
    let scratch = month();
    assert_eq!(
        rows(
            items(&review(&scratch, &[])["plans"]),
            "plan_name copays unpriced"
        ),
        [
            "Cheap|12|0",
            "Dear|45|0",
            "Percent|5|1",
            "Silent|5|1",
            "Strict|6|0",
            "Narrow|5|0"
        ]
    );
    assert_has(
        &scratch.run(&["meds", "list", "month"]).out,
        "$5 + 1 unpriced",
    );
}

#[test]
fn a_county_keeps_its_own_plans_and_those_of_its_region() {
    let scratch = month();
    let plans = |more: &[&str]| column(&review(&scratch, more)["plans"], "plan_name");
    assert_eq!(
        plans(&["--state", "ne"]),
        ["Dear", "Percent", "Strict", "Narrow"]
    );
    assert_eq!(
        plans(&["--county", "sarpy county"]),
        ["Dear", "Strict", "Narrow"]
    );
    assert_eq!(
        plans(&["--county", "Douglas", "--state", "NE"]),
        ["Percent", "Strict"]
    );
    let kansas = review(&scratch, &["--state", "Kansas"]);
    assert_eq!(column(&kansas["formularies"], "formulary"), ["00000001"]);
    for (flag, value, advice) in [
        ("--county", "Douglas", "Kansas, Nebraska"),
        ("--county", "Nowhere", "check its spelling"),
        ("--state", "ZZ", "Choose from"),
    ] {
        let ran = scratch.run(&["meds", "list", "month", flag, value]);
        assert_eq!(ran.code, 2);
        assert_has(&ran.err, advice);
    }
}

#[test]
fn the_exit_code_says_whether_one_formulary_has_them_all() {
    let scratch = month();
    let code = |more: &[&str]| {
        scratch
            .run(&[&["meds", "list", "month"], more].concat())
            .code
    };
    assert_eq!(code(&[]), 0);
    assert_eq!(code(&["--plan", "Narrow"]), 1);
    scratch.write(
        "list",
        "Allergy meds:\nZoloft 50 Status:active\nqqqzzz 5 mg\nssri\n",
    );
    assert_eq!(code(&[]), 1);
    let best = &review(&scratch, &[])["formularies"][0];
    assert_eq!(fields(best, "listed not_listed not_understood"), "1|0|2");
    scratch.write("list", "\nMedications:\n");
    assert_eq!(code(&[]), 2);
}

#[test]
fn a_list_reads_alike_however_it_was_saved() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let cells = [
        ["Medication", "Strength"],
        ["Zoloft", "50 mg"],
        ["lisinopril", "10 mg"],
    ];
    workbook
        .add_worksheet()
        .write_row_matrix(0, 0, cells)
        .unwrap();
    let utf16 = "\u{feff}Drug\tDose\r\nZoloft\t50 mg\r\nlisinopril\t10 mg\r\n".encode_utf16();
    let scratch = month();
    for bytes in [
        workbook.save_to_buffer().unwrap(),
        utf16.flat_map(u16::to_le_bytes).collect(),
        b"\r\x95 Zoloft\xa050 mg\r\x96 lisinopril 10 mg\r".to_vec(),
    ] {
        scratch.write("list", bytes);
        assert_eq!(
            rows(items(&review(&scratch, &[])["medications"]), "line text"),
            ["2|Zoloft 50 mg", "3|lisinopril 10 mg"]
        );
    }
}

#[test]
fn files_are_written_on_request_and_never_over_the_list() {
    let scratch = month();
    let save = |name| scratch.run(&["meds", "list", "month", "-o", name]).code;
    assert_eq!(
        ["a.xlsx", "a.csv", "a.json", "a.csv"].map(save),
        [0, 0, 0, 2]
    );
    let mut workbook: Xlsx<_> = open_workbook(scratch.path("a.xlsx")).unwrap();
    let sheets = workbook.worksheets();
    let heights: Vec<_> = sheets
        .iter()
        .map(|(name, cells)| (&**name, cells.height()))
        .collect();
    assert_eq!(heights, [("Answers", 7), ("Formularies", 4), ("Plans", 7)]);
    let printed = scratch
        .run(&["meds", "list", "month", "--format", "csv"])
        .out;
    assert_has(&printed, "benazepril 10 mg tablet (same-class)");
    assert_eq!(scratch.read("a.csv"), format!("\u{feff}{printed}"));
    let saved: Value = serde_json::from_str(&scratch.read("a.json")).unwrap();
    assert_eq!(saved, review(&scratch, &[]));

    scratch.write("own.csv", LIST);
    let ran = scratch.run(&["meds", "own.csv", "month", "-o", "own.csv", "--force"]);
    assert_eq!((ran.code, scratch.read("own.csv").as_str()), (2, LIST));
}

#[test]
fn a_list_leaves_no_trace() {
    let scratch = month();
    let files = || {
        let walk = walkdir::WalkDir::new(scratch.path("")).sort_by_file_name();
        Vec::from_iter(walk.into_iter().map(|it| it.unwrap().into_path()))
    };
    let before = files();
    let mut command = scratch.command(&["meds", "-", "month", "--format", "json"]);
    // With no folder for them, even a temporary file that is deleted again would fail.
    for name in ["TMPDIR", "TMP", "TEMP"] {
        command.env(name, scratch.path("absent"));
    }
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(LIST.as_bytes())
        .unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!(ran.code, 0, "{}", ran.err);
    assert_has(&ran.out, "Zoloft");
    assert!(!ran.err.contains("Zoloft"));
    assert_eq!(scratch.run(&["meds", "list", "month"]).code, 0);
    assert_eq!(files(), before);
}

#[test]
fn no_error_quotes_the_list() {
    let scratch = month();
    let refuse = |arguments: &[&str]| {
        let ran = scratch.run(arguments);
        assert_eq!(ran.code, 2);
        assert!(!ran.err.contains("Zoloft"), "{}", ran.err);
    };
    refuse(&["meds", "Zoloft 50", "month"]);
    refuse(&["meds", "list", "absent"]);
    refuse(&["meds", "-", "-"]);
    for list in [
        "Zoloft 50\n".repeat(300),
        "Zoloft ".repeat(1_000),
        "Zoloft\0\0\0".into(),
        "PK\x03\x04Zoloft".into(),
        "Allergies: Zoloft".into(),
    ] {
        scratch.write("list", list);
        refuse(&["meds", "list", "month"]);
    }
}

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::List;
use crate::model::{Catalog, Tables};

/// Each medication as `line text`.
fn read(text: &str) -> Vec<String> {
    let list = List::of_text(&Catalog::new(Tables::default()), text).unwrap();
    let entries = list.entries.iter();
    entries
        .map(|it| format!("{} {}", it.line, it.text))
        .collect()
}

#[test]
fn bullets_and_numbering_go() {
    for marker in [
        "- ",
        "* ",
        "• ",
        "\u{f0b7}\t",
        "o ",
        "1. ",
        "1.",
        "12) ",
        "(3) ",
        "#4 ",
        "5 - ",
        "6\t",
        "7,",
        "8 ",
        "b) ",
        "[x] ",
        "- [ ] ",
        "  2.) ",
    ] {
        assert_eq!(
            read(&format!("{marker}Zoloft 50 qam")),
            ["1 Zoloft 50 qam"],
            "{marker}"
        );
    }
}

#[test]
fn what_belongs_to_a_medication_stays() {
    for line in [
        "0.9% sodium chloride",
        "5-fluorouracil cream",
        "24 HR metformin 500 MG",
        "1364447",
        "vitamin D 50,000 units weekly",
        "Eliquis 5 mg, twice daily, not with aspirin",
        "Lipitor, atorvastatin 20 mg",
        "sulfamethoxazole, trimethoprim 800-160",
        "Lisinopril: 10 mg daily",
        "Xyzzy 5 mg:",
        "Xyzzy",
    ] {
        assert_eq!(read(line), [format!("1 {line}")]);
    }
}

#[test]
fn a_chart_gives_only_what_is_taken() {
    let chart = "Patient: Ann Example\nDOB: 1/2/1950\nAllergies:\n- penicillin\n\n\
        CURRENT MEDICATIONS\n-----\n1. Eliquis\n   5 mg\n   Take 1 tablet twice daily\n\
        Allergy: codeine\nHome meds: lisinopril 10, metformin 500; Zoloft\n\
        Discontinued medications:\nwarfarin 5 mg\nAs needed:\nibuprofen 400";
    let expected = [
        "8 Eliquis 5 mg Take 1 tablet twice daily",
        "12 lisinopril 10",
        "12 metformin 500",
        "12 Zoloft",
        "16 ibuprofen 400",
    ];
    assert_eq!(read(chart), expected);
}

#[test]
fn a_header_says_which_columns_to_read() {
    let table = "Name,Dose,Medication Name,Sig,Status\r\n\
        Ann,10 mg,lisinopril,\"daily,\r\nwith food\",Active\r\n,,,,\r\n\
        Ann,5 mg,warfarin,,Discontinued\r\nAnn,,,,\r\nAnn,50 mg,Zoloft\r\n";
    assert_eq!(
        read(table),
        ["2 lisinopril 10 mg daily, with food", "7 Zoloft 50 mg"]
    );
    assert_eq!(read("Drug\tStrength\nZoloft\t50 mg"), ["2 Zoloft 50 mg"]);
}

#[test]
fn a_header_or_a_blank_row_ends_the_allergies() {
    let above = "Allergies:\npenicillin\nMedication,Dose\nZoloft,50 mg";
    assert_eq!(read(above), ["4 Zoloft 50 mg"]);
    let within = "Medication,Dose\nAllergies:,\npenicillin,\n,\nZoloft,50 mg";
    assert_eq!(read(within), ["5 Zoloft 50 mg"]);
    assert!(read("Discontinued:\nMedication,Dose\nwarfarin,5 mg").is_empty());
}

#[test]
fn rows_need_no_header_and_an_open_quote_hides_none() {
    assert_eq!(
        read("\"Zoloft\",\"50 mg\",daily\n\"Eliquis\t5 mg\nlisinopril;10 mg"),
        [
            "1 Zoloft, 50 mg, daily",
            "2 Eliquis, 5 mg",
            "3 lisinopril, 10 mg"
        ]
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_medication_on_the_first_line_is_kept_whatever_follows(
        rest in "(drug|dose|take|aspirin|allergies|[ ,;:.\"()\t\r\n1é•-]){0,30}"
    ) {
        let read = read(&format!("Zoloft 50\n{rest}"));
        prop_assert!(read[0].starts_with("1 Zoloft 50"));
    }
}

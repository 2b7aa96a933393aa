//! Lists with no codes are paired by what their names mean.

use crossterm::event::{KeyCode, KeyModifiers};
use formulary::harness::Explorer;
use serde_json::Value;

use crate::support::*;

/// Each row is a name and a tier, with a tab between them.
fn lists(old: &[&str], new: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for (name, rows) in [("old.tsv", old), ("new.tsv", new)] {
        scratch.write(name, format!("Drug Name\tTier\n{}\n", rows.join("\n")));
    }
    scratch
}

fn diff(old: &[&str], new: &[&str]) -> Value {
    lists(old, new).json(&["diff", "old.tsv", "new.tsv"])
}

fn changes(diff: &Value) -> Vec<String> {
    let mut changes = rows(items(&diff["changes"]), "kind drug");
    changes.sort();
    changes
}

#[test]
fn two_names_pair_only_for_the_same_product_and_in_either_order() {
    let cases = [
        ("LISINOPRIL 5 MG TAB", "lisinopril 5 MG Oral Tablet", true),
        ("LISINOPRIL 5 MG TAB", "lisinopril tablet 10 mg", false),
        ("LIPITOR 10 MG TAB", "atorvastatin tablet 10 mg", false),
        ("LIPITOR TABS", "atorvastatin 10 MG Tablet [Lipitor]", true),
        ("metformin tab 500 mg", "METFORMIN ER 500 MG TAB", false),
        ("tizanidine tab 2 mg", "TIZANIDINE 2 MG CAPSULE", false),
        (
            "LORAZEPAM 2 MG/ML VIAL",
            "lorazepam 2 MG/ML Oral Solution",
            false,
        ),
        (
            "KETOROLAC 60 MG/2 ML VIAL",
            "1 ML ketorolac 30 MG/ML Injection",
            false,
        ),
        ("mupirocin oint 2%", "mupirocin 0.02 MG/MG Ointment", true),
    ];
    for (a, b, is_same) in cases {
        for (old, new) in [(a, b), (b, a)] {
            let diff = diff(&[&format!("{old}\t1")], &[&format!("{new}\t2")]);
            let is_paired = column(&diff["changes"], "kind") == ["tier"];
            assert_eq!(is_paired, is_same, "{old} and {new}");
        }
    }
}

#[test]
fn a_row_for_every_strength_pairs_with_each_that_has_no_row_of_its_own() {
    let diff = diff(
        &["atorvastatin TABS\t1", "atorvastatin TABS 80 MG\t3"],
        &[
            "ATORVASTATIN 10 MG TABLET\t2",
            "ATORVASTATIN 20 MG TABLET\t1",
            "ATORVASTATIN 80 MG TABLET\t3",
        ],
    );
    assert_eq!(changes(&diff), ["tier|ATORVASTATIN 10 MG TABLET"]);
}

#[test]
fn a_strength_that_a_row_loses_is_a_removal() {
    let diff = diff(
        &["simvastatin tablet 10 mg, 20 mg, 40 mg\t1"],
        &["SIMVASTATIN 10 MG TAB\t1", "SIMVASTATIN 20 MG TAB\t1"],
    );
    let changes = rows(items(&diff["changes"]), "kind new_text negative");
    assert_eq!(changes, ["removed|not listed in 40 mg|true"]);
}

#[test]
fn an_ambiguous_pairing_is_said_and_not_guessed() {
    let scratch = lists(
        &["tizanidine 2 mg\t1"],
        &["TIZANIDINE 2 MG TABLET\t2", "TIZANIDINE 2 MG CAPSULE\t3"],
    );
    let diff = scratch.json(&["diff", "old.tsv", "new.tsv"]);
    assert!(changes(&diff).is_empty());
    assert_eq!(column(&diff["ambiguous"], "side"), ["old", "new", "new"]);
    assert_eq!(items(&diff["ambiguous"][0]["candidates"]).len(), 2);
}

#[test]
fn a_class_narrows_a_diff() {
    let scratch = lists(
        &["simvastatin tab 10 mg\t1", "lisinopril tab 5 mg\t1"],
        &["SIMVASTATIN 10 MG TABLET\t2"],
    );
    let diff = scratch.json(&["diff", "old.tsv", "new.tsv", "--class", "statins"]);
    assert_eq!(changes(&diff), ["tier|SIMVASTATIN 10 MG TABLET"]);
}

#[test]
fn show_finds_the_product_under_another_payers_spelling() {
    let scratch = lists(
        &["simvastatin TABS\t1"],
        &["SIMVASTATIN 10 MG TABLET\t2", "SIMVASTATIN 20 MG TABLET\t2"],
    );
    let shown = scratch.json(&["show", "simvastatin 10", "old.tsv", "new.tsv"]);
    let mut names = column(&shown, "drug");
    names.sort();
    assert_eq!(names, ["SIMVASTATIN 10 MG TABLET", "simvastatin TABS"]);
}

#[test]
fn compare_gives_each_product_of_a_class_one_row() {
    let scratch = lists(
        &[
            "simvastatin TABS\t1",
            "pravastatin tab 10 mg\t1",
            "lisinopril tab 5 mg\t1",
        ],
        &[
            "SIMVASTATIN 10 MG TABLET\t2",
            "SIMVASTATIN 20 MG TABLET\t2",
            "PRAVASTATIN SODIUM 10 MG TAB\t1",
        ],
    );
    let paths = ["old.tsv", "new.tsv"].map(|name| scratch.path(name));
    let arguments = paths.each_ref().map(|path| path.to_str().unwrap());
    let mut explorer = Explorer::start(&arguments, None, (140, 40)).unwrap();
    explorer.press(KeyCode::F(6), KeyModifiers::NONE).unwrap();
    explorer.type_text("class:statin").unwrap();
    let screen: String = explorer
        .screen()
        .content
        .iter()
        .map(|it| it.symbol())
        .collect();
    assert_has(&screen, "3 shown");
    assert!(!screen.contains("not listed"), "{screen}");
}

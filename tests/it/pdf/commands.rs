//! Each command on a PDF, however it arrives.

use std::process::Stdio;

use super::*;

fn gold() -> String {
    sample("pdf/harbor-gold.pdf")
}

#[test]
fn the_sample_has_its_name_and_date_and_no_finding_of_loss() {
    let scratch = Scratch::new();
    let info = scratch.json(&["info", &gold()]);
    assert_eq!(fields(&info, "formats incomplete"), r#"["pdf"]|false"#);
    let formularies = rows(items(&info["formularies"]), "name start");
    assert_eq!(formularies, ["Harbor Gold (fictional)|2026-01-01"]);
    let tiers = column(&info["tiers"], "tier_name");
    assert_eq!(tiers[0], "Zero cost-share preventative");
    assert_eq!(tiers[4], "Non-preferred brand");
    assert!(!scratch.rules(&[&gold()]).contains(&"only-in-index".into()));
    // It is the introduction's example.
    assert_eq!(scratch.run(&["search", "nadolol", &gold()]).code, 1);
}

#[test]
fn the_sample_differs_from_its_fhir_export_only_by_what_is_not_in_force() {
    let scratch = Scratch::new();
    let export = sample("current");
    let diff = scratch.json(&["diff", &gold(), &export, "--new-formulary", "harbor-gold"]);
    let listings = scratch.listings(&[&export, "--formulary", "harbor-gold"]);
    let unprinted = listings.iter().filter(|it| it["in_force"] == false);
    let added = |it: &serde_json::Value| format!("added|{}", fields(it, "drug"));
    let mut expected: Vec<String> = unprinted.map(added).collect();
    let mut changes = rows(items(&diff["changes"]), "kind drug");
    expected.sort();
    changes.sort();
    assert_eq!(changes, expected);
    assert!(items(&diff["ambiguous"]).is_empty());
}

#[test]
fn search_show_alternatives_and_meds_answer_from_a_pdf() {
    let scratch = open(&list());
    let found = scratch.json(&["search", "apixaban 5", "data"]);
    assert_eq!(
        rows(items(&found), "drug tier page"),
        ["ELIQUIS 5 MG TABLET|3|1"]
    );
    let shown = scratch.run(&["show", "januvia", "data"]).out;
    assert!(
        shown
            .lines()
            .any(|line| line.split_whitespace().eq(["Page", "2"])),
        "{shown}"
    );
    let instead = scratch.json(&["alternatives", "rosuvastatin 10 mg", "data"]);
    assert_eq!(
        rows(items(&instead), "drug relation"),
        ["atorvastatin 20 mg tablet|same-class"]
    );
    scratch.write("list", "warfarin 5 mg\nLipitor 20 mg\nOzempic\n");
    let review = scratch.json(&["meds", "list", "data"]);
    let medications = items(&review["medications"]).iter();
    let answers: Vec<_> = medications
        .flat_map(|it| column(&it["answers"], "answer"))
        .collect();
    assert_eq!(answers, ["listed", "equivalent", "not-listed"]);
}

#[test]
fn diff_finds_what_changed_and_not_what_moved_to_another_page() {
    let mut next = DRUGS;
    next[3][1] = "3";
    next[14][2] = "PA";
    let pages: Vec<Page> = next[1..].chunks(12).map(page_of).collect();
    let scratch = open(&list());
    scratch.write("next", Document::of(&pages).bytes());
    let mut changes = rows(
        items(&scratch.json(&["diff", "data", "next"])["changes"]),
        "drug kind",
    );
    changes.retain(|it| !it.ends_with("notes"));
    changes.sort();
    let expected = [
        "acyclovir 400 mg tablet|removed",
        "atorvastatin 20 mg tablet|tier",
        "lisinopril 10 mg tablet|prior_auth",
    ];
    assert_eq!(changes, expected);
}

#[test]
fn an_export_loads_back() {
    let scratch = open(&list());
    let names = "drug tier prior_auth step_therapy quantity_limit quantity_limit_text";
    for name in ["out.csv", "out.xlsx", "out.json"] {
        assert_eq!(scratch.run(&["export", "data", "-o", name]).code, 0);
        let [before, after] = ["data", name].map(|it| rows(&scratch.listings(&[it]), names));
        assert_eq!(before, after, "{name}");
    }
    assert_has(scratch.read("out.csv").lines().next().unwrap(), ",page");
}

#[test]
fn a_pdf_is_read_from_an_archive_and_from_standard_input() {
    let bytes = Document::of(&list()).bytes();
    assert_whole(&Scratch::with(zip(&[("list.pdf", &bytes)])), &DRUGS);
    assert_whole(&Scratch::with(gzip(&bytes)), &DRUGS);
    let scratch = Scratch::new();
    let mut command = scratch.command(&["search", "xarelto", "-", "--format", "json"]);
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&bytes).unwrap();
    let found = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(rows(items(&found), "tier page"), ["4|3"]);
}

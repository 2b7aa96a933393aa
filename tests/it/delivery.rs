//! Packaging, encodings and shapes, none of which may change the answer.

use std::io::Write;

use serde_json::{Value, json};

use crate::fhir;
use crate::support::*;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_form_gives_the_same_listings() {
    let (resources, lines) = (export(), varied(|_| {}));
    let (bundle, pretty) = (
        fhir::bundle(&resources),
        resources
            .iter()
            .map(|it| format!("{it:#}\n"))
            .collect::<String>(),
    );
    let nested = fhir::bundle(&[
        fhir::bundle(&resources[..3]),
        resources[3].clone(),
        fhir::bundle(&resources[4..]),
    ]);
    let (head, tail) = (fhir::ndjson(&resources[..3]), fhir::ndjson(&resources[3..]));
    let litter: &[u8] = b"\0\x05\x16\x07";
    let forms: Vec<(&str, Vec<u8>)> = vec![
        ("pretty", pretty.clone().into()),
        ("one line", lines.replace('\n', "").into()),
        (
            "blank lines and CRLF",
            lines.replace('\n', "\r\n\r\n").into(),
        ),
        ("CR", lines.replace('\n', "\r").into()),
        ("array", Value::from(resources.clone()).to_string().into()),
        ("bundle, type last", bundle.to_string().into()),
        ("bundle, type first", fhir::line(&bundle).into()),
        ("pretty bundle", format!("{bundle:#}").into()),
        (
            "bundles in lines",
            fhir::ndjson(&[fhir::bundle(&resources[..3]), fhir::bundle(&resources[3..])]).into(),
        ),
        ("nested bundles", nested.to_string().into()),
        ("xml", xml(&bundle).into()),
        ("nested xml", xml(&nested).into()),
        (
            "byte-order marks",
            format!("\u{feff}{head}\u{feff}{tail}").into(),
        ),
        (
            "utf-16 le",
            utf16(&format!("\u{feff}{pretty}"), u16::to_le_bytes),
        ),
        ("utf-16 be, no mark", utf16(&lines, u16::to_be_bytes)),
        (
            "windows-1252",
            encoding_rs::WINDOWS_1252.encode(&lines).0.into(),
        ),
        ("gzip members", [gzip(&head), gzip(&tail)].concat()),
        (
            "zip",
            zip(&[
                ("x/a.txt", head.as_bytes()),
                ("__MACOSX/x/._a.txt", litter),
                ("~$b.xlsx", litter),
                ("../in.zip", &zip(&[("b.gz", &gzip(&tail))])),
            ]),
        ),
    ];
    let expected = Scratch::with(&lines).listings(&["data"]);
    assert_eq!(expected.len(), 2);
    for (form, bytes) in forms {
        let scratch = Scratch::with(bytes);
        assert_eq!(scratch.listings(&["data"]), expected, "{form}");
        assert!(
            scratch
                .rules(&["data"])
                .iter()
                .all(|rule| rule == "not-utf-8"),
            "{form}"
        );
    }
}

#[test]
fn standard_input_may_be_an_archive() {
    let scratch = Scratch::new();
    let mut child = scratch
        .command(&["search", "eliquis", "-"])
        .stdin(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(&zip(&[("a", varied(|_| {}).as_bytes())]))
        .unwrap();
    assert_has(
        &Ran::from(child.wait_with_output().unwrap()).out,
        "apixaban",
    );
}

#[test]
fn info_lists_what_a_folder_holds_besides() {
    let scratch = Scratch::new();
    let patient = json!({ "resourceType": "Patient", "id": "secret-name" });
    scratch
        .write("x/data", varied(|it| it.push(patient)))
        .write("x/README.md", "Hello")
        .write("x/package.json", "{\"name\": 1}")
        .write("x/logo.png", [0; 9]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", scratch.path("x/loop")).unwrap();
    let info = scratch.json(&["info", "x"]);
    assert_eq!(fields(&info["counts"], "listings unreadable"), "2|0");
    assert_eq!(info["incomplete"], false);
    ["README.md", "not FHIR", "a binary file", "Patient"]
        .iter()
        .for_each(|part| assert_has(&info.to_string(), part));
    assert!(!info.to_string().contains("secret-name"));
}

#[test]
fn wrong_files_are_named_for_what_they_are() {
    let outcome = json!({ "resourceType": "OperationOutcome", "issue": [{ "severity": "error", "diagnostics": "Token expired" }] });
    for (bytes, what) in [
        ("<!DOCTYPE html><html><body>Sign in".to_owned(), "HTML page"),
        ("%PDF-1.7".into(), "the PDF is damaged"),
        (format!("```json\n{}```", varied(|_| {})), "code fence"),
        (
            "// exported\n[[{\"resourceType\":\"Basic\"}]]".into(),
            "after a comment",
        ),
        (
            "// exported\n[{\"drugName\":\"warfarin 5 mg tablet\",\"tier\":1}]".into(),
            "after a comment",
        ),
        (outcome.to_string(), "OperationOutcome"),
        (outcome.to_string(), "Token expired"),
        (
            json!({ "transactionTime": "2026", "output": [] }).to_string(),
            "manifest",
        ),
        (
            json!({ "resourceType": "Patient" }).to_string(),
            "patient data",
        ),
        (String::new(), "empty"),
        (
            fhir::ndjson(&export()[DRUG..LISTING]),
            "drugs but no listings",
        ),
    ] {
        let ran = Scratch::with(bytes).run(&["info", "data"]);
        assert_eq!((ran.code, ran.err.lines().count()), (2, 1), "{}", ran.err);
        ["data", what]
            .iter()
            .for_each(|part| assert_has(&ran.err, part));
    }
}

#[test]
fn a_search_is_incomplete_until_all_its_pages_are_here() {
    for total in [json!(6), Value::Null] {
        let scratch = Scratch::new();
        for (page, resources) in export().chunks(2).enumerate() {
            let links = [("self", page), ("next", page + 1)].map(
                |(relation, to)| json!({ "relation": relation, "url": format!("https://payer.example/?page={to}") }),
            );
            let mut bundle = fhir::bundle(resources);
            (bundle["link"], bundle["total"]) =
                (links[..if page < 2 { 2 } else { 1 }].into(), total.clone());
            scratch.write(&format!("{page}"), bundle.to_string());
        }
        assert_eq!(scratch.json(&["info", "0", "1", "2"])["incomplete"], false);
        assert!(
            scratch
                .rules(&["0", "2"])
                .contains(&"missing-pages".to_owned())
        );
        assert_has(&scratch.run(&["info", "0"]).err, "incomplete");
    }
}

#[test]
fn one_searchs_pages_do_not_stand_in_for_anothers_with_the_same_total() {
    let all = export();
    let scratch = Scratch::with(fhir::ndjson(&all[..DRUG]));
    for (name, address, resources) in [
        ("drugs", "MedicationKnowledge", &all[DRUG..LISTING]),
        ("first", "Basic?_count=1", &all[LISTING..OTHER_LISTING]),
        ("second", "?page=token", &all[OTHER_LISTING..]),
    ] {
        let mut bundle = fhir::bundle(resources);
        let url = format!("https://payer.example/{address}");
        bundle["link"] = json!([{ "relation": "self", "url": url }]);
        bundle["total"] = 2.into();
        scratch.write(name, bundle.to_string());
    }
    let whole = scratch.json(&["info", "data", "drugs", "first", "second"]);
    assert_eq!(whole["incomplete"], false);
    let short = scratch.run(&["info", "data", "drugs", "first"]);
    assert_has(&short.err, "2 searches found 2 records each");
}

#[test]
fn wildcards_are_expanded_where_the_shell_has_not() {
    let scratch = Scratch::new();
    scratch
        .write(
            "my [2026] lists/a.csv",
            "Drug,Tier\nsertraline 50 mg tab,1\n",
        )
        .write("my [2026] lists/b.csv", "Drug,Tier\nwarfarin 5 mg tab,2\n")
        .write("my [2026] lists/c.tsv", "Drug\tTier\nZoloft 50 mg tab\t3\n");
    let tiers = |pattern| column(&scratch.listings(&[pattern]).into(), "tier");
    assert_eq!(tiers("my [2026] lists/*.csv"), ["1", "2"]);
    assert_eq!(tiers("my [2026]*/?.tsv"), ["3"]);

    let none = scratch.run(&["info", "*.xlsx"]);
    assert_has(&none.err, "No file matches *.xlsx");
    let several = scratch.run(&["--sample", "--since", "*/*.csv"]);
    assert_has(&several.err, "matches 2 files");
}

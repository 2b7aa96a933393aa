//! A table's first row may be its header, or a drug that the tables lack.

use crate::support::*;

const BY_LETTER: [&str; 5] = ["data", "--column", "drug=A", "--column", "tier=B"];
const KNOWN: &str = "atorvastatin 10 mg tablet,1\nlisinopril 5 mg tablet,2\nEliquis,3\n";

fn names(scratch: &Scratch, arguments: &[&str]) -> Vec<String> {
    rows(&scratch.listings(arguments), "drug")
}

fn is_guessed(scratch: &Scratch, arguments: &[&str]) -> bool {
    scratch.rules(arguments).contains(&"guessed-header".into())
}

#[test]
fn a_first_row_that_is_like_the_rest_is_a_drug() {
    for table in [
        "Zorblax,A\nQuuxamine,B\nBlipase,C\nWugazole,B\n",
        "Zorblax,A\natorvastatin 10 mg tablet,B\n",
        "Zorblax,1\nQuuxamine,2\n",
        "Zorblax,Gold\nQuuxamine,Silver\nBlipase,Gold\n",
        "Zorblax,Gold\nQuuxamine,Silver\nEliquis,Gold\n",
        "Zorblax 5 mg,Gold\nQuuxamine,Silver\n",
        "Zorblax,,PA\nEliquis,1,QL\n",
        "Zorblax,Gold,123456\nQuuxamine,Silver,654321\n",
        "Zorblax,PDL\nQuuxamine,PDL\n",
    ] {
        let scratch = Scratch::with(table);
        let listed = names(&scratch, &BY_LETTER);
        assert_eq!(listed.len(), table.lines().count(), "{table}");
        assert!(listed.iter().any(|it| it.starts_with("Zorblax")), "{table}");
        assert!(!is_guessed(&scratch, &BY_LETTER), "{table}");
    }
}

#[test]
fn unknown_drugs_above_the_first_known_one_are_kept() {
    for start in [
        "Zorblax,1\nQuuxamine,Silver\n",
        "Item,Band\nZorblax,2\nQuuxamine,Silver\n",
        "Version,2\nItem,Band\nZorblax,Gold\nQuuxamine,2\n",
    ] {
        let scratch = Scratch::with(format!("{start}{KNOWN}"));
        let listed = names(&scratch, &["data"]);
        assert_eq!(listed.len(), 5, "{start}: {listed:?}");
        assert!(!is_guessed(&scratch, &["data"]), "{start}");
    }
}

#[test]
fn a_header_that_is_a_guess_is_reported() {
    for (table, arguments) in [
        ("Zorblax,Gold\nQuuxamine,Silver\n".into(), &BY_LETTER[..]),
        (format!("Zorblax,Gold\n{KNOWN}"), &["data"]),
    ] {
        let scratch = Scratch::with(&table);
        assert!(is_guessed(&scratch, arguments), "{table}");
        let ran = scratch.run(&[&["search", "zorblax"], arguments].concat());
        assert_has(
            &format!("{}{}", ran.out, ran.err),
            "the row of \"Zorblax\" was taken for the header",
        );
    }
}

#[test]
fn a_header_that_is_certain_is_neither_listed_nor_reported() {
    for header in ["Item,Band", "A,B", "c1,c2", "Drug,Colour"] {
        let scratch = Scratch::with(format!("{header}\nZorblax,Gold\n"));
        assert_eq!(names(&scratch, &BY_LETTER), ["Zorblax"], "{header}");
        assert!(!is_guessed(&scratch, &BY_LETTER), "{header}");
    }
    let named = ["data", "--column", "drug=Thing"];
    assert!(!is_guessed(
        &Scratch::with("Thing,Colour\nZorblax,Gold\n"),
        &named
    ));
    let keyed = Scratch::with(r#"[{"x":"Eliquis","y":3},{"x":"lisinopril","y":1}]"#);
    assert_eq!(names(&keyed, &["data"]), ["Eliquis", "lisinopril"]);
    assert!(!is_guessed(&keyed, &["data"]));
}

#[test]
fn an_unknown_drug_is_not_the_second_line_of_a_header() {
    let scratch = Scratch::with("Item,Band\nZorblax,Covered\nEliquis,Covered\n");
    assert_eq!(names(&scratch, &BY_LETTER), ["Eliquis", "Zorblax"]);
}

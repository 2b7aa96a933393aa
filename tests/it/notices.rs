//! What a search says of drugs that are not among its rows.

use crate::support::*;

const HERE: &str = "\
Drug,Tier
PROZAC 20 MG CAPSULE,3
fluoxetine 20 mg/5 mL oral solution,1
OZEMPIC 1 MG/DOSE (4 MG/3 ML) PEN,2
lisinopril 10 mg tablet,1
ELIQUIS 2.5 MG TABLET,Not covered
";

const THERE: &str = "\
Drug,Tier
atorvastatin 10 mg tablet,1
XARELTO 10 MG TABLET,Not covered
";

fn search_here(query: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("home.csv", HERE).write("away.csv", THERE);
    let arguments = [
        "search",
        query,
        "home.csv",
        "away.csv",
        "--formulary",
        "home",
    ];
    scratch.run(&arguments).out
}

#[test]
fn only_what_is_offered_is_said_to_be_listed() {
    for (query, notice) in [
        (
            "lisinopril 40",
            "for lisinopril. It is listed in another strength or form.\n",
        ),
        ("atorvastatin 40", "No match in home for atorvastatin.\n"),
        ("eliquis 5", "No match in home for Eliquis.\n"),
        (
            "wegovy",
            "for Wegovy. Another brand with its ingredients is listed.\n",
        ),
        (
            "atorvastatin 10",
            "No match in home. Listed in 1 other formulary.\n",
        ),
        ("xarelto", "No match in home for Xarelto.\n"),
    ] {
        assert_has(&search_here(query), notice);
    }
}

#[test]
fn a_brand_that_is_listed_in_another_form_is_not_called_unlisted() {
    assert_has(
        &search_here("prozac solution"),
        "That Prozac product is not listed; showing its generic, fluoxetine\n",
    );
}

#[test]
fn a_brand_that_is_excluded_is_followed_by_its_generic() {
    let scratch = Scratch::new();
    for (tier, has_generic) in [("Not covered", true), ("3", false)] {
        let list = format!("Drug,Tier\nCRESTOR 10 MG TABLET,{tier}\nrosuvastatin 10 mg tablet,1\n");
        scratch.write("list.csv", &list);
        let out = scratch.run(&["search", "crestor 10", "list.csv"]).out;
        let rows: Vec<&str> = out.lines().filter(|it| it.contains(" tablet ")).collect();
        assert!(rows[0].starts_with("Crestor"), "{out}");
        assert_eq!(rows.len(), 1 + usize::from(has_generic), "{out}");
    }
}

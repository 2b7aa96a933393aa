//! A summary says only what is true of all that it sums up.

use crate::fhir::{self, flag};
use crate::support::*;

const FREE: &str = "Drug,Tier,PA,ST,QL\n\
    sertraline 50 mg tablet,1,N,N,N\nsertraline 100 mg tablet,1,N,N,N\n";

fn answer_line(scratch: &Scratch, arguments: &[&str]) -> String {
    let out = scratch.run(&[&["show"], arguments].concat()).out;
    out.lines().next().unwrap().to_owned()
}

#[test]
fn the_answer_holds_for_every_strength_on_every_formulary() {
    let scratch = Scratch::new();
    let dearer = FREE.replace("100 mg tablet,1,N", "100 mg tablet,3,Y");
    scratch.write("a.csv", FREE).write("b.csv", dearer);
    assert_eq!(
        answer_line(&scratch, &["sertraline", "a.csv", "b.csv"]),
        "✓ LISTED  sertraline · on 2 of 2 formularies · the tier varies · prior auth varies"
    );
    assert_has(
        &answer_line(&scratch, &["sertraline 50", "a.csv", "b.csv"]),
        "on 2 of 2 formularies · Tier 1 · no restrictions",
    );
}

#[test]
fn another_product_is_not_given_the_terms_of_one_formulary() {
    let scratch = Scratch::new();
    scratch
        .write("a.csv", FREE)
        .write("b.csv", FREE.replace("1,N", "3,Y"));
    assert_has(
        &answer_line(&scratch, &["sertraline 25", "a.csv", "b.csv"]),
        "other products on 2 of 2 formularies · the tier varies · prior auth varies",
    );
}

#[test]
fn a_price_is_given_only_if_every_strength_has_it() {
    let scratch = Scratch::with(varied(|resources| {
        let by_mail = vec![
            fhir::tier("generic"),
            fhir::pharmacy("3-month-in-mail"),
            flag("PriorAuthorization", false),
        ];
        resources.push(fhir::drug("314077", "lisinopril 20 MG Oral Tablet"));
        resources.push(fhir::listing("f", "314077", "active", by_mail));
    }));
    assert_has(&answer_line(&scratch, &["lisinopril 10", "data"]), "$10");
    let line = answer_line(&scratch, &["lisinopril", "data"]);
    assert!(line.contains("Generic") && !line.contains('$'), "{line}");
}

#[test]
fn a_change_of_preferred_status_is_a_change() {
    let header = "Drug,Tier,Preferred\n";
    let scratch = Scratch::new();
    scratch
        .write(
            "old",
            format!("{header}Eliquis,2,Y\nJanuvia,2,N\nLivalo,NF,N\nXarelto,2,Y\n"),
        )
        .write(
            "new",
            format!("{header}Eliquis,2,N\nJanuvia,2,Y\nXarelto,2,Y\n"),
        );
    let diff = scratch.json(&["diff", "old", "new"]);
    assert_eq!(
        rows(items(&diff["changes"]), "drug kind new_text negative"),
        [
            "Eliquis|tier|Non-preferred|true",
            "Livalo|removed|not listed|null",
            "Januvia|tier|Preferred|false",
        ]
    );
}

#[test]
fn info_does_not_count_what_is_not_stated_as_none() {
    let info = Scratch::with("Drug,Tier,PA\nEliquis,3,N\n").run(&["info", "data"]);
    assert_has(&info.out, "PA 0, ST not stated, QL not stated");
}

#[test]
fn a_repriced_tier_is_called_a_tier_once() {
    let priced_at = |copay| {
        varied(|resources| {
            resources[PLAN]["plan"][0]["specificCost"][0]["benefit"][0] =
                fhir::benefit("1B", copay, 0.0, "charge");
            set(&mut resources[LISTING], fhir::tier("1B"));
            set(&mut resources[OTHER_LISTING], fhir::tier("1B"));
        })
    };
    let scratch = Scratch::new();
    scratch
        .write("old", priced_at(10.0))
        .write("new", priced_at(15.0));
    assert_has(
        &scratch.run(&["diff", "old", "new"]).out,
        "2 listings on tier 1B",
    );
    assert_eq!(
        rows(&scratch.listings(&["new"]), "tier tier_name"),
        ["1B|Tier 1B", "1B|Tier 1B"]
    );
}

#[test]
fn a_drug_with_a_note_is_not_said_to_have_no_restrictions() {
    let scratch = Scratch::new();
    let list = "Drug,Tier,Requirements\n\
        cefdinir 300 mg capsule,1,\n\
        cefdinir 250 mg/5 mL suspension,1,AGE (Max 12 years)\n\
        Eliquis 5 mg tablet,3,PA; ST; QL\n";
    scratch.write("a.csv", list);
    for (query, ending) in [
        ("cefdinir 300", "Tier 1 · no restrictions"),
        ("cefdinir 250/5", "Tier 1 · no PA, ST or QL · see notes"),
        ("cefdinir", "Tier 1 · no PA, ST or QL · see notes"),
    ] {
        assert_has(&answer_line(&scratch, &[query, "a.csv"]), ending);
    }
}

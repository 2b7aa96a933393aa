use super::*;
use crate::fhir;

#[test]
fn compare_shows_formularies_side_by_side() {
    let mut screen = Screen::open(&[], LARGE);
    screen.types("eliquis").click("Compare").shows(&[
        "● Preferred brand QL ● Non-preferred brand PA QL",
        "Cost · Value HMO",
        "new starts only",
    ]);
    screen
        .keys(&[Esc])
        .types("rosuvastatin")
        .shows(&["not listed"])
        .keys(&[Esc])
        .types("lisinopril")
        .ctrl('d')
        .shows(&["agree on every match"]);
}

#[test]
fn compare_scrolls_its_columns_under_a_fixed_drug_column() {
    let rows: String = ["one", "two", "three", "four"]
        .iter()
        .zip(1..)
        .map(|(name, tier)| format!("aspirin,{tier},{tier} {name}\n"))
        .collect();
    let mut screen = Screen::of(format!("Drug,Tier,Plan name\n{rows}"));
    screen
        .event(Event::Resize(80, 24))
        .keys(&[F(6)])
        .shows(&["columns 1 to 2 of 4"])
        .hides("4 four");
    screen
        .keys(&[Right, Right, Right])
        .shows(&["▸aspirin ≠ ● Tier 3", "4 four"])
        .keys(&[Left])
        .shows(&["columns 2 to 3 of 4"]);
    screen
        .keys(&[F(2), Enter, Down, Enter, Esc])
        .shows(&["2 of 4 formularies", "▸aspirin ≠ ● Tier 3"]);
}

#[test]
fn plans_shows_costs_and_leads_to_its_drugs() {
    let mut screen = Screen::open(&[], LARGE);
    screen.click("Plans").types("value").shows(&[
        "Commercial HMO",
        "● Generic $25 $75 $50",
        "394 listings",
    ]);
    screen
        .keys(&[Tab, Tab, End])
        .shows(&["Connecticut", "Harbor Pharmacy Network", "555 0142"])
        .keys(&[Enter])
        .shows(&["394 of 394", "Value HMO ▾"]);
    Screen::open(&[&sample("part-d")], LARGE)
        .click("Plans")
        .types("connecticut")
        .shows(&[
            "Premium $41.50",
            "initial coverage",
            "Not offered: 1 month preferred retail",
        ]);
}

#[test]
fn findings_lead_from_the_rule_to_the_record_and_the_drug() {
    let mut screen = Screen::open(&[&sample("faulty")], LARGE);
    screen
        .shows(&["INCOMPLETE", "1 record could not be read", "! ●"])
        .click("Findings 11")
        .click("wrong-type");
    screen.shows(&[
        "Not fit to publish",
        "Strict parsers",
        "▸ \"valueBoolean\": \"yes\"",
        "export.ndjson:19",
    ]);
    screen
        .keys(&[Enter, Enter])
        .shows(&[
            "▸hydrocodone/acetaminophen 10/325",
            "Finding PriorAuthorization",
        ])
        .keys(&[Esc])
        .shows(&["Strict parsers"]);
    screen
        .click("INCOMPLETE")
        .shows(&["What was loaded", "Unreadable 1 record"]);
}

#[test]
fn changes_can_be_searched_and_narrowed_to_the_negative() {
    let mut screen = Screen::open(&[&sample("next"), "--since", &sample("current")], LARGE);
    screen
        .shows(&["Changes 22", "▸worse Removed Pradaxa", "Now not listed"])
        .ctrl('d')
        .shows(&["19 negative "]);
    screen
        .types("pradaxa")
        .shows(&["1 negative"])
        .keys(&[F(7)])
        .shows(&["harbor-gold-1037049"])
        .keys(&[Esc, Esc]);
    screen
        .types("sumatriptan")
        .shows(&["9 per 30 days → 6 per 30 days"])
        .keys(&[Enter])
        .shows(&["▸sumatriptan 100"]);
}

#[test]
fn each_view_exports_and_asks_before_replacing() {
    let mut screen = Screen::open(&[&sample("next"), "--since", &sample("current")], LARGE);
    let path = screen.scratch.path("out.csv").display().to_string();
    screen.types("eliquis 5").scratch.write("out.csv", "mine");
    screen
        .keys(&[F(9)])
        .ctrl('u')
        .types(&path)
        .keys(&[Enter])
        .shows(&["Replace it?"])
        .types("n")
        .keys(&[Esc]);
    assert_eq!(screen.scratch.read("out.csv"), "mine");
    for (tab, part) in [
        ("Changes 22", "tier,preferred-brand"),
        ("Browse", "export_version"),
        ("Compare", "PA: Required, new starts only"),
        ("Findings", "no-form-group"),
    ] {
        screen
            .click(tab)
            .keys(&[F(9)])
            .ctrl('u')
            .types(&path)
            .keys(&[Enter])
            .types("y")
            .shows(&["Wrote"]);
        assert_has(&screen.scratch.read("out.csv"), part);
    }
}

#[test]
fn formularies_that_differ_only_in_preferred_status_do_not_agree() {
    let scratch = Scratch::new();
    scratch
        .write(
            "lists/a.csv",
            "Drug,Tier,Preferred\nEliquis,2,Y\nXarelto,2,Y\n",
        )
        .write(
            "lists/b.csv",
            "Drug,Tier,Preferred\nEliquis,2,N\nXarelto,2,Y\n",
        );
    let folder = scratch.path("lists").display().to_string();
    Screen::within(scratch, &[&folder], LARGE)
        .keys(&[F(6)])
        .ctrl('d')
        .shows(&["1 that differ", "Eliquis"])
        .hides("Xarelto");
}

#[test]
fn a_plan_has_no_count_of_a_restriction_that_is_not_stated() {
    // Only a formulary that the plan does not use speaks of step therapy.
    let with_another = varied(|resources| {
        let terms = vec![fhir::flag("StepTherapyLimit", true)];
        resources.push(fhir::formulary("other", "Other"));
        resources.push(fhir::listing("other", "314076", "active", terms));
    });
    Screen::of(with_another)
        .click("Plans")
        .shows(&["2 listings", "Prior auth", "Quantity limit"])
        .hides("Step therapy");
}

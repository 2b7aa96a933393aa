//! Picking the columns of a table that was not understood.

use super::*;

const UNCLEAR: &str = "Ref,Item Text,Band\nx1,Zorvex,Gold\nx2,Quillon,Silver\n";
const DRUG_QUESTION: &str = "Which column has the drug names?";
const TIER_QUESTION: &str = "Which has the tier or status?";

#[test]
fn picked_columns_open_the_table_and_hold_for_a_reload() {
    let mut screen = Screen::of(UNCLEAR);
    screen
        .shows(&[DRUG_QUESTION, "B Item Text Zorvex, Quillon"])
        .keys(&[Down, Enter])
        .shows(&[TIER_QUESTION, "C Band Gold, Silver", "None"])
        .hides("Item Text")
        .click("Band")
        .shows(&["--column drug=item-text --column tier=band"])
        .types("quillon")
        .shows(&["Tier Silver"]);
    screen
        .scratch
        .write("data", "Band,Item Text\nBronze,Quillon\n");
    screen
        .keys(&[F(5)])
        .shows(&["Loaded again.", "Tier Bronze"]);

    let path = screen.scratch.path("data").display().to_string();
    let flags = [&path, "--column", "drug=item-text", "--column", "tier=band"];
    Screen::within(screen.scratch, &flags, LARGE).shows(&["Quillon", "Tier Bronze"]);
}

#[test]
fn a_table_may_have_no_tier_column() {
    Screen::of(UNCLEAR)
        .keys(&[Down, Enter, End, Enter])
        .shows(&["Zorvex", "--column drug=item-text"])
        .hides("tier=")
        .hides("Gold");
}

#[test]
fn picking_loses_no_drug_of_a_table_without_a_header() {
    Screen::of("atorvastatin 10 mg tablet,Gold\nlisinopril 5 mg tablet,Silver\n")
        .keys(&[Enter, Enter])
        .shows(&["--column drug=A --column tier=B"])
        .types("atorvastatin")
        .shows(&["Tier Gold"]);
}

#[test]
fn picking_loses_no_first_drug_that_is_unknown() {
    Screen::of("Zorblax kit,A\nQuuxamine,B\nBlipase,C\nWugazole,B\n")
        .keys(&[Enter, Enter])
        .shows(&["--column drug=A --column tier=B"])
        .hides("INCOMPLETE")
        .types("zorblax")
        .shows(&["Zorblax kit", "Tier A"]);
}

#[test]
fn picking_does_not_vouch_for_a_header_that_is_a_guess() {
    Screen::of("Zorblax,Gold\nQuuxamine,Silver\n")
        .keys(&[Enter, Enter])
        .shows(&["--column drug=A --column tier=B", "INCOMPLETE"]);
}

#[test]
fn giving_up_with_nothing_open_ends_with_the_message() {
    let mut screen = Screen::of(UNCLEAR);
    screen
        .keys(&[Enter, F(1), Esc, F(2)])
        .shows(&[TIER_QUESTION])
        .keys(&[Esc])
        .shows(&[DRUG_QUESTION]);
    let error = screen.explorer.press(Esc, KeyModifiers::NONE).unwrap_err();
    assert_has(&error.to_string(), "B \"Item Text\" (Zorvex, Quillon)");
}

#[test]
fn columns_are_picked_for_one_file_only() {
    let mut screen = Screen::open(&[], SMALL);
    screen
        .scratch
        .write("unclear.csv", UNCLEAR)
        .write("clear.csv", "Drug Name,Tier\nEliquis,3\n");
    let [unclear, clear] = ["unclear.csv", "clear.csv"]
        .map(|name| Event::Paste(screen.scratch.path(name).display().to_string()));
    screen
        .ctrl('o')
        .event(unclear.clone())
        .keys(&[Enter])
        .shows(&[DRUG_QUESTION])
        .keys(&[Esc])
        .hides(DRUG_QUESTION)
        .shows(&["Harbor Gold"]);
    screen
        .ctrl('o')
        .event(unclear)
        .keys(&[Enter, Down, Enter, Enter])
        .shows(&["Zorvex", "tier=band"]);
    screen
        .ctrl('o')
        .event(clear)
        .keys(&[Enter])
        .shows(&["Eliquis"])
        .hides("--column");
}

#[test]
fn the_questions_say_why_and_start_on_the_likeliest_column() {
    let scratch = Scratch::with(
        "c1,c2,c3,c4\n101,,atorvastatin 20 mg tab,green\n102,,Eliquis 5 mg tablet,amber\n",
    );
    let path = scratch.path("data").display().to_string();
    Screen::within(scratch, &[&path], SMALL)
        .shows(&["Headers not understood in", "Esc quit"])
        .shows(&["▸ C c3 atorvastatin 20 mg tab, Eliquis 5 mg tablet"])
        .hides("c2")
        .keys(&[Enter])
        .shows(&["▸ D c4", "Esc back"])
        .keys(&[Esc])
        .shows(&["▸ C c3"])
        .keys(&[Enter, Enter])
        .shows(&["--column drug=c3 --column tier=c4"]);
}

#[test]
fn a_stray_click_does_not_end_the_program() {
    Screen::of(UNCLEAR).click("move").shows(&[DRUG_QUESTION]);
}

#[test]
fn a_typed_letter_is_that_of_a_column() {
    Screen::of("Ref,Item Text,Band\nC,Zorvex,Gold\nD,Quillon,Silver\n")
        .types("c")
        .shows(&["▸ C Band"]);
}

//! Whole screens, so that any change to what is drawn shows at review.

use super::*;

/// Pins the screen that `steps` lead to, at both sizes. Paths are relative, so that no
/// snapshot depends on where the repository is.
pub fn check(name: &str, arguments: &[&str], steps: impl Fn(&mut Screen) -> &mut Screen) {
    for size in [SMALL, LARGE] {
        let mut screen = Screen::open(arguments, size);
        steps(&mut screen);
        let (width, height) = size;
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("{name}_{width}x{height}"), screen.text());
        });
    }
}

const CHANGES: [&str; 3] = ["sample-data/next", "--since", "sample-data/current"];

#[test]
fn browse() {
    check("first_screen", &[], |screen| screen);
    check("browse_class", &[], |screen| screen.types("statin"));
    check("browse_all", &[], |screen| screen.keys(&[Down]));
    check("browse_part_d", &["sample-data/part-d"], |screen| {
        screen.keys(&[Down])
    });
    check(
        "browse_spreadsheet",
        &["sample-data/spreadsheets/short-list.csv"],
        |screen| screen,
    );
}

#[test]
fn the_five_answers() {
    for (name, prescription) in [
        ("answer_listed", "eliquis 5mg bid #60"),
        ("answer_equivalent", "lipitor 20"),
        ("answer_other_product", "lisinopril 7 mg"),
        ("answer_not_listed", "ozempic 0.5"),
        ("answer_not_understood", "metfromin"),
    ] {
        check(name, &[], |screen| screen.types(prescription));
    }
}

#[test]
fn compare() {
    check("compare", &[], |screen| {
        screen.types("eliquis").click("Compare")
    });
}

#[test]
fn plans() {
    check("plans", &[], |screen| screen.click("Plans"));
    check("plans_part_d", &["sample-data/part-d"], |screen| {
        screen.click("Plans")
    });
}

#[test]
fn findings() {
    check("findings", &["sample-data/faulty"], |screen| {
        screen.click("Findings")
    });
}

#[test]
fn changes() {
    check("changes", &CHANGES, |screen| screen);
    check("changes_of_cost", &CHANGES, |screen| screen.keys(&[End]));
}

#[test]
fn overlays() {
    check("help", &[], |screen| screen.keys(&[F(1)]));
    check("formulary_picker", &[], |screen| screen.keys(&[F(2)]));
    check("source_record", &[], |screen| {
        screen.types("eliquis 5").keys(&[F(7)])
    });
    check("menu", &[], |screen| screen.keys(&[F(10)]));
}

use super::*;
use crate::model::{CostOption, Phase, Price, Share};
use crate::settings::ThemeName;
use crate::tui::theme::Theme;

/// The inside of a pane 36 columns wide.
const NARROW: usize = 32;
const WIDE: usize = 80;

/// Each price is `PHARMACY DOLLARS [OPTION]`, with `-` for not offered.
fn check(width: usize, phases: &[(Option<Phase>, &[&str])], expected: &[&str]) {
    let mut costs = Vec::new();
    for (phase, texts) in phases {
        for text in *texts {
            let words: Vec<&str> = text.split(' ').collect();
            let option = words.get(2).map(|code| CostOption::new(code));
            let price = Price {
                phase: *phase,
                not_offered: words[1] == "-",
                copay: Share::new(words[1].parse().ok(), option),
                ..Price::default()
            };
            costs.push((Pharmacy::new(words[0], None), price));
        }
    }
    let lines = costs.iter().map(|(pharmacy, price)| PriceLine {
        pharmacy,
        price,
        amount: price.brief(),
        conditions: price.conditions().join(", "),
        is_available: true,
    });
    let prices = Prices {
        lines: lines.collect(),
        notes: Vec::new(),
    };
    let mut doc = Doc::new(width, Theme(ThemeName::Color));
    add_prices(&mut doc, prices, None);
    let drawn: Vec<String> = doc
        .lines
        .iter()
        .map(|line| line.to_string().trim_end().to_owned())
        .collect();
    assert_eq!(drawn, expected);
}

#[test]
fn a_shared_condition_is_said_once_and_a_missing_price_is_not_stated() {
    let prices = [
        "1-month-in-retail 45 after-deductible",
        "3-month-in-retail 135 after-deductible",
        "3-month-in-mail 90 after-deductible",
    ];
    check(
        NARROW,
        &[(None, &prices)],
        &[
            "         retail  mail",
            "1 month     $45     ?",
            "3 month    $135   $90",
            "All: after deductible",
        ],
    );
}

#[test]
fn a_condition_of_some_prices_marks_them() {
    let prices = [
        "1-month-in-retail 45 after-deductible",
        "1-month-in-mail 40",
        "3-month-in-retail -",
        "3-month-in-mail 80",
    ];
    check(
        NARROW,
        &[(None, &prices)],
        &[
            "         retail  mail",
            "1 month    $45*   $40",
            "3 month       –   $80",
            "* after deductible",
            "Not offered: 3 month retail.",
        ],
    );
}

#[test]
fn phases_stand_side_by_side_where_they_fit() {
    let initial = ["1-month-standard-retail 10", "1-month-preferred-retail 5"];
    let last = ["1-month-standard-retail 0", "1-month-preferred-retail 0"];
    let phases = [
        (Some(Phase::Initial), &initial[..]),
        (Some(Phase::Catastrophic), &last[..]),
    ];
    check(
        WIDE,
        &phases,
        &[
            "                initial coverage │             catastrophic",
            "         std retail  pref retail │  std retail  pref retail",
            "1 month         $10           $5 │          $0           $0",
        ],
    );
    check(
        NARROW,
        &phases,
        &[
            "                initial coverage",
            "         std retail  pref retail",
            "1 month         $10           $5",
            "catastrophic: $0",
        ],
    );
}

#[test]
fn prices_that_have_no_cell_of_their_own_are_listed() {
    let doubled = ["1-month-in-retail 5", "1-month-in-retail 7"];
    check(
        NARROW,
        &[(None, &doubled)],
        &["1 month retail  $5", "1 month retail  $7"],
    );
    let unknown = ["1-month-in-retail 5", "specialty 7"];
    check(
        NARROW,
        &[(None, &unknown)],
        &["1 month retail  $5", "Specialty       $7"],
    );
}

#[test]
fn four_outlets_fit_a_narrow_pane() {
    let prices = [
        "3-month-standard-retail 141",
        "3-month-preferred-retail 120",
        "3-month-standard-mail 141 after-deductible",
        "3-month-preferred-mail 110",
    ];
    check(
        NARROW,
        &[(None, &prices)],
        &[
            "        std   pref   std pref",
            "     retail retail  mail mail",
            "3 mo   $141   $120 $141* $110",
            "* after deductible",
        ],
    );
}

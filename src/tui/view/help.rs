use ratatui::text::Span;

use super::doc::Doc;
use crate::report::text::pad;
use crate::tui::keymap::BINDINGS;
use crate::tui::theme::{BOLD, PLAIN};

const TERMS: [(&str, &str); 11] = [
    (
        "PA",
        "Prior authorization: the plan must approve the drug before it pays.",
    ),
    (
        "ST",
        "Step therapy: the patient must try another drug first.",
    ),
    (
        "QL",
        "Quantity limit: the plan pays for only so much in a period.",
    ),
    (
        "·  and  ?",
        "A dot means no. A question mark means that the data does not say, which is not the same as no.",
    ),
    (
        "New starts only",
        "Applies only to patients who are not already taking the drug.",
    ),
    (
        "Not listed",
        "Absent from this data. That is not proof that the plan will not cover it.",
    ),
    (
        "!",
        "Beside a drug: see its findings under Coverage. Beside a price: confirm it with the payer.",
    ),
    (
        "≠",
        "In Compare: the formularies differ, if only in a limit's amount.",
    ),
    (
        "n/a",
        "The drug is not listed for the chosen pharmacy type.",
    ),
    (
        "Same ingredients",
        "Other products with the same ingredients, in any strength or form. No therapeutic equivalence is claimed.",
    ),
    (
        "INCOMPLETE",
        "Some of the data could not be read, so a drug may be listed though it is not found.",
    ),
];

const SEARCHES: [(&str, &str); 4] = [
    (
        "Words",
        "In any order, by their starts: metf er 500. A brand finds its generic.",
    ),
    ("Strengths", "As numbers: 5 mg, .5, 88 mcg, 5/325."),
    ("Codes", "An RxCUI, or an NDC with or without dashes."),
    (
        "Filters",
        "tier:generic  pa:no  st:yes  ql:unknown  form:tablet  status:retired  note:diabetes",
    ),
];

pub fn describe(doc: &mut Doc) {
    const WIDTH: usize = 18;
    for (heading, entries) in [
        ("What the marks mean", &TERMS[..]),
        ("Searching", &SEARCHES[..]),
    ] {
        doc.heading(heading);
        entries.iter().for_each(|(term, meaning)| {
            doc.hanging(Span::styled(pad(term, WIDTH), BOLD), meaning, PLAIN)
        });
    }
    doc.heading("Keys (letters work outside the search box)");
    for binding in BINDINGS {
        let keys = Some(binding.key_names().join("  "))
            .filter(|keys| !keys.is_empty())
            .unwrap_or_else(|| "in the menu".into());
        doc.hanging(Span::styled(pad(&keys, WIDTH), BOLD), binding.label, PLAIN);
    }
}

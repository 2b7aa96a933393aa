//! A note to paste into a message to the prescriber.

use super::alternatives::{CAVEAT, heading};
use super::answer::{AnswerLine, badge};
use super::{CatalogView, coverage, reading};
use crate::answer::meds::Medication;
use crate::answer::{Alternative, Folded, Reply, Verdict, fold};
use crate::drug::Product;
use crate::model::{Answer, ListingId, Quote, Restriction};

const MOST_ALTERNATIVES: usize = 8;
const MOST_FOR_EACH_MEDICATION: usize = 3;

/// What a note is about.
pub struct Subject<'a> {
    pub answer: Option<&'a AnswerLine>,
    pub asked: Option<&'a Product>,
    /// The listing whose terms are given in full.
    pub listing: Option<ListingId>,
    pub alternatives: &'a [Alternative],
}

pub fn text(view: CatalogView, subject: &Subject) -> String {
    let catalog = view.catalog;
    let mut lines = Vec::new();
    if let Some(answer) = subject.answer {
        lines.push(format!("{}: {}", view.scope.name(catalog), answer.text()));
        lines.push(String::new());
    }
    if let Some(listing) = subject.listing {
        lines.extend(coverage::summary(view, listing));
        lines.push(String::new());
    }
    let folded = fold(catalog, subject.alternatives);
    let shown = &folded[..folded.len().min(MOST_ALTERNATIVES)];
    for group in shown.chunk_by(|a, b| a.kinship == b.kinship) {
        lines.push(heading(group[0].kinship, subject.asked));
        lines.extend(group.iter().map(|it| alternative(view, it)));
    }
    if shown.len() < folded.len() {
        lines.push(format!("- and {} more", folded.len() - shown.len()));
    }
    for note in view.cost_notes(shown.iter().map(|it| it.listings[0])) {
        if !lines.contains(&note) {
            lines.push(note);
        }
    }
    if !shown.is_empty() {
        lines.push(CAVEAT.to_owned());
    }
    signed(view, lines)
}

/// One medication of a list, on one plan or formulary.
pub struct Reviewed<'a> {
    pub medication: &'a Medication,
    pub reply: Reply,
    pub alternatives: Vec<Folded>,
}

/// It gives no prices, which hold only for one pharmacy type and supply.
pub fn of_medications(view: CatalogView, title: &str, list: &[Reviewed]) -> String {
    let mut lines = vec![title.to_owned(), String::new()];
    for reviewed in list {
        lines.extend(medication(view, reviewed));
    }
    lines.push(String::new());
    if list.iter().any(|it| !it.alternatives.is_empty()) {
        lines.push(CAVEAT.to_owned());
    }
    for id in view.scope.formularies(view.catalog) {
        let formulary = &view.catalog[id];
        if let Some(reason) = view.scope.no_data(view.catalog, id) {
            lines.push(format!("{}.", reason.words()));
        }
        if let Some(phrase) = formulary.standing(view.today).phrase(&formulary.period) {
            lines.push(format!("{} {phrase}.", formulary.name));
        }
    }
    if view.catalog.is_incomplete() {
        lines
            .push("The data is incomplete, so a drug that was not found may be listed.".to_owned());
    }
    signed(view, lines)
}

fn medication(view: CatalogView, reviewed: &Reviewed) -> Vec<String> {
    let Reviewed {
        medication,
        reply,
        alternatives,
    } = reviewed;
    let mut lines = vec![format!("{}: {}", medication.text, badge(reply.verdict))];
    let mut add = |line: String| lines.push(format!("  {line}"));
    if let Some(sentence) = reading::sentence(&medication.results.reading) {
        add(sentence);
    }
    if let Some(sentence) = medication.unplaced_ndc(view.catalog, reply) {
        add(sentence);
    }
    if let Some(listing) = reply.listing {
        let listed = view.catalog.product(view.catalog[listing].drug);
        let asked = medication.results.reading.product();
        let lead = match reply.verdict {
            Verdict::Equivalent if asked.is_some_and(|it| it.is_biosimilar_to(listed)) => {
                "The list has a biosimilar or its original,"
            }
            Verdict::Listed | Verdict::Equivalent | Verdict::OtherProduct => "The list has",
            Verdict::NotListed | Verdict::NotUnderstood | Verdict::NoData => {
                "Named, but not offered:"
            }
        };
        let label = view.catalog.label_of(listing);
        add(format!("{lead} {label}: {}", terms(view, listing, None)));
        for warning in coverage::warnings(view, listing) {
            add(warning);
        }
    }
    let lead = if reply.verdict.is_covered() {
        "With fewer hurdles"
    } else {
        "Instead"
    };
    for line in alternatives.iter().take(MOST_FOR_EACH_MEDICATION) {
        let kinship = line.kinship.heading().to_lowercase();
        let terms = terms(view, line.listings[0], None);
        add(format!("{lead} ({kinship}), {}: {terms}", line.label));
    }
    if alternatives.len() > MOST_FOR_EACH_MEDICATION {
        add(format!(
            "and {} more",
            alternatives.len() - MOST_FOR_EACH_MEDICATION
        ));
    }
    lines
}

/// The lines as one text, which ends by saying when it was true.
fn signed(view: CatalogView, mut lines: Vec<String>) -> String {
    if view.catalog.is_fictional() {
        lines.push("Fictional sample data.".to_owned());
    }
    lines.push(format!("Looked up on {}.", view.today));
    lines.join("\n")
}

fn alternative(view: CatalogView, line: &Folded) -> String {
    let first = line.listings[0];
    format!(
        "- {}: {}",
        line.label,
        terms(view, first, view.quote(first))
    )
}

/// `Tier 3, $45, prior auth`.
fn terms(view: CatalogView, listing: ListingId, quote: Option<Quote>) -> String {
    let terms = view.catalog.terms_of(listing);
    let mut parts = vec![view.tier_words(listing)];
    parts.extend(quote.map(|it| it.brief_with_provisos()));
    for restriction in Restriction::ALL {
        let name = restriction.label().to_lowercase();
        match terms.answer(restriction) {
            Answer::Yes => parts.push(name),
            Answer::NotStated => parts.push(format!("{name} not stated")),
            Answer::No => {}
        }
    }
    parts.extend(view.flag(listing).map(str::to_owned));
    parts.join(", ")
}

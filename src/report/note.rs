//! A note to paste into a message to the prescriber.

use super::alternatives::{CAVEAT, heading};
use super::answer::AnswerLine;
use super::{CatalogView, coverage};
use crate::answer::{Alternative, Folded, fold};
use crate::drug::Product;
use crate::model::{Answer, ListingId, Restriction};

const MOST_ALTERNATIVES: usize = 8;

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
    if !shown.is_empty() {
        lines.push(CAVEAT.to_owned());
    }
    if catalog.is_fictional() {
        lines.push("Fictional sample data.".to_owned());
    }
    lines.push(format!("Looked up on {}.", view.today));
    lines.join("\n")
}

fn alternative(view: CatalogView, line: &Folded) -> String {
    let first = line.listings[0];
    let terms = view.catalog.terms_of(first);
    let mut parts = vec![terms.tier_words().into_owned()];
    parts.extend(view.quote(first).map(|it| it.brief_with_deductible()));
    for restriction in Restriction::ALL {
        let name = restriction.label().to_lowercase();
        match terms.answer(restriction) {
            Answer::Yes => parts.push(name),
            Answer::NotStated => parts.push(format!("{name} not stated")),
            Answer::No => {}
        }
    }
    parts.extend(view.flag(first).map(str::to_owned));
    format!("- {}: {}", line.label, parts.join(", "))
}

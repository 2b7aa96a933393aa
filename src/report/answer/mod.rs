//! The one line that answers a search, in the explorer and in `show`.

mod cautions;
mod listed;
mod not_listed;
mod not_understood;
mod terms;

use super::CatalogView;
use super::coverage::Tone;
use crate::answer::{Alternative, Question, Reply, Verdict};
use crate::model::{FormularyId, ListingId};
use crate::search::{Match, Reading, Results};

/// With more formularies in view than this, alternatives wait until one is chosen.
pub const MOST_FORMULARIES_FOR_ALTERNATIVES: usize = 8;
pub const SEPARATOR: &str = " · ";

#[derive(Clone)]
pub struct AnswerLine {
    pub verdict: Verdict,
    /// The listing that it speaks of.
    pub listing: Option<ListingId>,
    pub parts: Vec<Part>,
    /// What is offered instead on each formulary in view, where the drug is on none.
    pub instead: Vec<Vec<Alternative>>,
    /// The formularies out of view that have the drug, where none in view has.
    pub elsewhere: Vec<FormularyId>,
}

#[derive(Clone)]
pub struct Part {
    pub text: String,
    pub tone: Tone,
}

/// `✓ LISTED`.
pub fn badge(verdict: Verdict) -> String {
    format!("{} {}", mark(verdict), verdict.words().to_uppercase())
}

pub fn mark(verdict: Verdict) -> char {
    match verdict {
        Verdict::Listed => '✓',
        Verdict::Equivalent => '≈',
        Verdict::OtherProduct => '≠',
        Verdict::NotListed => '✗',
        Verdict::NotUnderstood | Verdict::NoData => '?',
    }
}

impl AnswerLine {
    /// `None` where no one drug was asked for: the query is blank, a class, or still half typed.
    pub fn new(view: CatalogView, question: &Question, results: &Results) -> Option<AnswerLine> {
        let formularies = view.scope.formularies(view.catalog);
        let replies: Vec<Reply> = formularies.iter().map(|it| question.answer(*it)).collect();
        let mut best = *replies
            .iter()
            .min_by_key(|it| (it.verdict, it.listing.is_none()))?;
        // A plan may have the drug on whichever of its formularies the data lacks.
        if view.scope.plan.is_some() && replies.iter().any(|it| it.verdict == Verdict::NoData) {
            best = best.without_data();
        }
        if !is_a_question(results, best.verdict) {
            return None;
        }
        let mut line = AnswerLine {
            verdict: best.verdict,
            listing: best.listing,
            parts: Vec::new(),
            instead: Vec::new(),
            elsewhere: Vec::new(),
        };
        if !best.verdict.is_covered() {
            if formularies.len() <= MOST_FORMULARIES_FOR_ALTERNATIVES {
                let on = |it: &FormularyId| question.alternatives(*it, &|id| view.copay(id));
                line.instead = formularies.iter().map(on).collect();
            }
            let others = view
                .catalog
                .formulary_ids()
                .filter(|it| !view.scope.contains(*it));
            line.elsewhere = others
                .filter(|it| question.answer(*it).verdict.is_covered())
                .collect();
        }
        match (best.verdict, best.listing) {
            (Verdict::NoData, _) => {}
            (Verdict::NotUnderstood, _) => line.say_not_understood(view, results),
            (Verdict::NotListed, _) | (_, None) => {
                let name = not_listed::absent_name(question, results, &formularies);
                line.say_not_listed(view, results, &name);
            }
            (_, Some(listing)) => line.say_what_is_listed(view, results, listing, &replies),
        }
        line.say_missing_data(view, &formularies);
        line.say_elsewhere(view);
        line.say_cautions(view, results, &formularies);
        Some(line)
    }

    fn say(&mut self, text: impl Into<String>, tone: Tone) {
        self.parts.push(Part {
            text: text.into(),
            tone,
        });
    }

    pub fn text(&self) -> String {
        let parts: Vec<&str> = self.parts.iter().map(|it| it.text.as_str()).collect();
        format!("{}  {}", badge(self.verdict), parts.join(SEPARATOR))
    }
}

/// Rows that match by the start of a word or of a number are no answer yet, and no refusal.
fn is_a_question(results: &Results, verdict: Verdict) -> bool {
    let is_half_typed = || {
        let first = results.hits.first();
        first.is_some_and(|hit| {
            hit.how != Match::Similar && hit.how != Match::Code && hit.relation.is_none()
        })
    };
    match results.reading {
        Reading::Blank | Reading::Class(_) => false,
        Reading::Words => verdict < Verdict::NotUnderstood || results.hits.is_empty(),
        Reading::Drug(_) => !is_half_typed(),
        Reading::Code(_) | Reading::Guess { .. } => true,
    }
}

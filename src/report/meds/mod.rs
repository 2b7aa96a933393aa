//! A medication list's answers and rankings.

mod data;
mod text;

use super::CatalogView;
use crate::answer::Alternative;
use crate::answer::meds::{Advisor, Omission, RankedFormulary, Review};
use crate::search::Index;
pub use text::{copays, restrictions};

pub struct Report<'a> {
    view: CatalogView<'a>,
    pub review: &'a Review,
    /// One for each medication.
    advisors: Vec<Advisor<'a>>,
}

impl<'a> Report<'a> {
    pub fn new(view: CatalogView<'a>, index: &'a Index, review: &'a Review) -> Report<'a> {
        let medications = review.medications.iter();
        let advisors = medications.map(|it| Advisor::new(view.catalog, index, it, view.today));
        Report {
            view,
            review,
            advisors: advisors.collect(),
        }
    }

    /// Says which lines were not taken as medications, by number alone.
    pub fn omissions(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        for why in Omission::ALL {
            let omitted = self.review.omitted.iter().filter(|(_, own)| *own == why);
            let mut lines: Vec<String> = omitted.map(|(line, _)| line.to_string()).collect();
            lines.dedup();
            if !lines.is_empty() {
                let noun = if lines.len() == 1 { "line" } else { "lines" };
                let lines = lines.join(", ");
                sentences.push(format!("Left out as {}: {noun} {lines}.", why.words()));
            }
        }
        sentences
    }

    /// `medication` is a place in the list.
    fn alternatives(&self, ranked: &RankedFormulary, medication: usize) -> Vec<Alternative> {
        self.advisors[medication].alternatives(
            ranked.formulary,
            &ranked.replies[medication],
            &|listing| self.view.copay(listing),
        )
    }
}

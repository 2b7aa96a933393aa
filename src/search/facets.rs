//! The counts in the side pane.

use std::cmp::Reverse;

use foldhash::HashMap;
use jiff::civil::Date;

use super::filter::Filter;
use crate::drug::ClassId;
use crate::model::{Answer, Catalog, Restriction, TermsId, TierId};

/// How listings fall over tiers and restrictions. Each group is counted without its own filter,
/// so that its other rows show what choosing them would give.
#[derive(Clone, Default)]
pub struct Facets {
    /// By tier id.
    pub tiers: Vec<usize>,
    /// In the order of [`Restriction::ALL`].
    pub restricted: [usize; Restriction::ALL.len()],
    /// In the same order, whether any of the listings says yes or no.
    pub is_stated: [bool; Restriction::ALL.len()],
    /// Stated to have none of the three.
    pub unrestricted: usize,
    /// The classes with the most listings, the largest first.
    pub classes: Vec<(ClassId, usize)>,
}

/// All that is counted of one set of terms. There may be tens of thousands, and terms are large.
#[derive(Clone, Copy)]
pub struct Summary {
    tier: TierId,
    answers: [Answer; Restriction::ALL.len()],
}

impl Summary {
    /// One for each of the catalog's terms.
    pub fn all(catalog: &Catalog) -> Vec<Summary> {
        let summary = |id: TermsId| Summary {
            tier: catalog.tier_id(id),
            answers: Restriction::ALL.map(|restriction| catalog[id].answer(restriction)),
        };
        let ids = (0..catalog.all_terms().len()).map(TermsId::at);
        ids.map(summary).collect()
    }
}

const MOST_CLASSES: usize = 12;

impl Facets {
    /// `tally` is how many listings have each of the catalog's terms.
    pub fn count(
        catalog: &Catalog,
        summaries: &[Summary],
        tally: &[u32],
        filters: &[Filter],
        today: Date,
    ) -> Facets {
        let mut facets = Facets {
            tiers: vec![0; catalog.tiers().len()],
            ..Facets::default()
        };
        for (at, number) in tally.iter().enumerate().filter(|(_, it)| **it > 0) {
            let id = TermsId::at(at);
            let number = *number as usize;
            let Summary { tier, answers } = summaries[at];
            let passes = |is_own: fn(&Filter) -> bool| {
                filters
                    .iter()
                    .all(|it| is_own(it) || it.allows_terms(catalog, id, today))
            };
            if passes(|filter| matches!(filter, Filter::Tier(_))) {
                facets.tiers[tier.index()] += number;
            }
            if passes(|filter| matches!(filter, Filter::Restriction(..))) {
                for (sum, answer) in facets.restricted.iter_mut().zip(answers) {
                    if answer == Answer::Yes {
                        *sum += number;
                    }
                }
                for (is_stated, answer) in facets.is_stated.iter_mut().zip(answers) {
                    *is_stated |= answer != Answer::NotStated;
                }
                if answers == [Answer::No; Restriction::ALL.len()] {
                    facets.unrestricted += number;
                }
            }
        }
        facets
    }

    /// `tally` is how many listings each class has.
    pub fn with_classes(mut self, tally: HashMap<ClassId, usize>) -> Facets {
        self.classes = tally
            .into_iter()
            .filter(|(class, _)| class.holds_alternatives())
            .collect();
        self.classes
            .sort_by_key(|(class, number)| (Reverse(*number), *class));
        self.classes.truncate(MOST_CLASSES);
        self
    }

    pub fn total(&self) -> usize {
        self.tiers.iter().sum()
    }
}

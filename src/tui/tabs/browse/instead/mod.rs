//! What the formulary lists in place of a drug: in a pane beside the selected one, or in the
//! list itself when the drug is not listed.

mod view;

use foldhash::HashSet;

use crate::answer::{Alternative, Folded, Kinship, Question, fold};
use crate::drug::{Label, Product};
use crate::model::ListingId;
use crate::report::alternatives::heading;
use crate::report::answer::AnswerLine;
use crate::search::{Match, Results};
use crate::tui::session::Session;

/// Rows under headings.
#[derive(Default)]
pub struct Instead {
    rows: Vec<InsteadRow>,
}

struct InsteadRow {
    heading: String,
    subject: RowSubject,
}

/// What a row stands for.
pub enum RowSubject {
    Drug {
        listing: ListingId,
        label: Label,
    },
    /// An alternative that the payer names, and does not list.
    Absent(String),
    /// This many formularies out of view have the drug.
    Elsewhere(usize),
}

/// The alternatives to a listed drug, on its own formulary.
pub fn alternatives_to(session: &Session, listing: ListingId) -> (Vec<Alternative>, Vec<String>) {
    let catalog = session.catalog();
    let view = session.view();
    let question = Question::about(
        catalog,
        &session.data.index,
        catalog[listing].drug,
        session.today,
    );
    let formulary = catalog[listing].formulary;
    let absent = question
        .stated_but_absent(formulary)
        .into_iter()
        .map(str::to_owned);
    (
        question.alternatives(formulary, &|id| view.copay(id)),
        absent.collect(),
    )
}

impl Instead {
    /// The drug's other strengths are left out where the search has already found them.
    pub fn of_listing(session: &Session, listing: ListingId, results: &Results) -> Instead {
        let catalog = session.catalog();
        let (mut alternatives, absent) = alternatives_to(session, listing);
        if results.reading.product().is_some() {
            let found: HashSet<ListingId> = results.rows.iter().copied().collect();
            alternatives.retain(|it| {
                it.kinship != Kinship::SameIngredients || !found.contains(&it.listing)
            });
        }
        let mut instead = Instead::default();
        for name in absent {
            instead.add(Kinship::Stated.heading(), RowSubject::Absent(name));
        }
        let product = catalog.product(catalog[listing].drug);
        instead.add_folded(fold(catalog, &alternatives), Some(product));
        instead
    }

    /// All that there is to show of a drug that is not listed. `None` where the rows that the
    /// search found say as much.
    pub fn of_answer(session: &Session, answer: &AnswerLine, results: &Results) -> Option<Instead> {
        let catalog = session.catalog();
        let mut folded: Vec<Folded> = answer
            .instead
            .iter()
            .flat_map(|it| fold(catalog, it))
            .collect();
        if folded.is_empty() && (answer.elsewhere.is_empty() || !results.rows.is_empty()) {
            return None;
        }
        folded.sort_by_key(|line| line.kinship);
        let shown = folded.iter().flat_map(|line| &line.listings);
        let shown: HashSet<ListingId> = shown.copied().collect();
        let mut rest = results.rows.clone();
        rest.retain(|id| !shown.contains(id));
        let mut instead = Instead::default();
        instead.add_folded(folded, results.reading.product());
        for listing in rest {
            let is_the_drug = results.match_of(catalog, listing) != Match::Similar;
            let heading = if is_the_drug {
                "Named, but not offered"
            } else {
                "Other products with it"
            };
            let label = catalog.label_of(listing).clone();
            instead.add(heading, RowSubject::Drug { listing, label });
        }
        if !answer.elsewhere.is_empty() {
            instead.add("Elsewhere", RowSubject::Elsewhere(answer.elsewhere.len()));
        }
        Some(instead)
    }

    fn add(&mut self, heading: &str, subject: RowSubject) {
        let heading = heading.to_owned();
        self.rows.push(InsteadRow { heading, subject });
    }

    fn add_folded(&mut self, folded: Vec<Folded>, asked: Option<&Product>) {
        for Folded {
            kinship,
            listings,
            label,
        } in folded
        {
            let listing = listings[0];
            self.add(
                &heading(kinship, asked),
                RowSubject::Drug { listing, label },
            );
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn get(&self, row: usize) -> Option<&RowSubject> {
        self.rows.get(row).map(|it| &it.subject)
    }

    pub fn listing(&self, row: usize) -> Option<ListingId> {
        match self.get(row)? {
            RowSubject::Drug { listing, .. } => Some(*listing),
            _ => None,
        }
    }

    pub fn listings(&self) -> Vec<ListingId> {
        (0..self.len())
            .filter_map(|row| self.listing(row))
            .collect()
    }
}

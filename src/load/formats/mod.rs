//! The second step: one reader a format, each of which fills a [`Draft`].

mod coinsurance;
mod dispatch;
mod fhir;
mod framing;
pub mod json;
mod marketplace;
mod part_d;
pub mod rules;
mod rxnorm;
mod skipped;
pub mod table;
mod threads;
mod trouble;

use super::Options;
use super::draft::Draft;
use super::source::{Place, Progress, Root};
use crate::model::{Inventory, Rule, Skipped};
use dispatch::Dispatcher;
use threads::Queue;

/// All that the readers made of the files.
#[derive(Default)]
pub struct Gathered {
    pub draft: Draft,
    pub inventory: Inventory,
    /// One for each of the inventory's files.
    pub places: Vec<Place>,
}

/// Reads every file. `unopened` is one that could not even be listed.
pub fn read(
    roots: Vec<Root>,
    unopened: Option<Skipped>,
    options: &Options,
    progress: &Progress,
) -> Gathered {
    let (mut gathered, drafts) = Queue::run(options.threads, |queue| {
        Dispatcher::new(options, queue).run(roots, progress)
    });
    for draft in drafts {
        gathered.draft.append(draft);
    }
    gathered.inventory.skipped_files.extend(unopened);
    fhir::paging::check(&mut gathered.draft);
    skipped::settle_files(
        &mut gathered.draft,
        &mut gathered.inventory,
        &gathered.places,
    );
    gathered
}

/// The rules that the readers report.
pub fn rules() -> impl Iterator<Item = &'static Rule> {
    rules::ALL
        .into_iter()
        .chain(fhir::GUIDE_RULES)
        .chain([&fhir::paging::MISSING_PAGES, &coinsurance::RATE_AS_PERCENT])
}

//! The second step: one reader a format, each of which fills a draft.

mod coinsurance;
mod dispatch;
mod fhir;
mod file_reader;
mod framing;
mod gathered;
pub mod json;
mod manifest;
mod marketplace;
mod part_d;
pub mod pdf;
mod records;
pub mod rules;
mod rxnorm;
pub mod table;
mod threads;
mod trouble;

use super::Options;
use super::draft::Draft;
use super::source::{Progress, Root};
use crate::model::{ReadAhead, Rule, Skipped};
use dispatch::Dispatcher;
use file_reader::FileReader;
use gathered::Gathered;
use threads::Queue;

/// With this many, drugs' names are read only once the peak of memory is past. Sorting the listings
/// leaves time enough for that.
const MANY_LISTINGS: usize = 500_000;

/// Every format, in the order in which each is offered a file. FHIR, marketplace and exported
/// JSON share one line, since `threads::worker` tells them apart record by record.
fn readers(options: &Options) -> Vec<Box<dyn FileReader + '_>> {
    vec![
        Box::new(manifest::Reader),
        Box::new(framing::Reader),
        Box::new(fhir::xml::XmlReader),
        Box::new(rxnorm::Reader),
        Box::new(part_d::Reader::default()),
        Box::new(records::Reader::new(table::Reader::new(&options.columns))),
    ]
}

/// Reads every file. `unopened` is one that could not even be listed.
pub fn read(
    roots: Vec<Root>,
    unopened: Option<Skipped>,
    options: &Options,
    progress: &Progress,
) -> Gathered {
    let (mut gathered, drafts) = Queue::run(options.threads, options.checks, |queue| {
        Dispatcher::new(readers(options), options, progress, queue).run(roots)
    });
    let all_drafts = || drafts.iter().chain([&gathered.draft]);
    let listings: usize = all_drafts().map(|draft| draft.listings.len()).sum();
    if listings < MANY_LISTINGS {
        let names = all_drafts().flat_map(Draft::drug_names).cloned().collect();
        gathered.draft.read_ahead = Some(ReadAhead::start(names));
    }
    for draft in drafts {
        gathered.draft.append(draft);
    }
    gathered.inventory.skipped_files.extend(unopened);
    manifest::check(&mut gathered);
    fhir::paging::check(&mut gathered.draft);
    fhir::fold_form_group_notes(&mut gathered.draft);
    gathered.complete_inventory();
    gathered
}

/// The rules that the readers report.
pub fn rules() -> impl Iterator<Item = &'static Rule> {
    rules::ALL
        .into_iter()
        .chain([&manifest::MANIFEST_MISMATCH])
        .chain([&pdf::UNREAD_PAGE, &pdf::ONLY_IN_INDEX])
        .chain(fhir::GUIDE_RULES)
        .chain([&fhir::paging::MISSING_PAGES, &coinsurance::RATE_AS_PERCENT])
}

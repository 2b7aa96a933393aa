//! Bytes to a [`Catalog`]: `source` opens files, one reader a format fills a draft, and `link`
//! follows the references.

mod draft;
mod fhir;
mod intake;
mod json;
mod lines;
mod link;
mod marketplace;
mod part_d;
mod queue;
mod rate;
mod raw;
mod rules;
mod rxnorm;
mod sample;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod verdict;
mod worker;

use std::num::NonZero;
use std::path::PathBuf;
use std::thread;

use anyhow::{Result, bail};
pub use raw::{Originals, RawRecord};
pub use sample::SAMPLE;
pub use source::{Input, Limits, Progress};
pub use table::ColumnChoice;

use crate::model::{Catalog, Rule, Skipped};
use intake::Intake;
use queue::Queue;

#[derive(Clone, Debug)]
pub struct Options {
    pub limits: Limits,
    pub threads: NonZero<usize>,
    pub columns: Vec<ColumnChoice>,
    /// An RxNorm file from the settings. Unlike an input, it may be missing.
    pub rxnorm: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        // One thread frames all records, and cannot feed more readers than this.
        let threads = thread::available_parallelism()
            .unwrap_or(NonZero::<usize>::MIN)
            .min(const { NonZero::new(8).unwrap() });
        Options {
            limits: Limits::default(),
            threads,
            columns: Vec::new(),
            rxnorm: None,
        }
    }
}

pub struct Loaded {
    pub catalog: Catalog,
    pub originals: Originals,
}

/// Loads all inputs into one catalog. Fails only when there is nothing to show.
pub fn load(inputs: &[Input], options: &Options, progress: &Progress) -> Result<Loaded> {
    let mut roots = Vec::new();
    for (path_number, input) in inputs.iter().enumerate() {
        roots.extend(source::roots(input, path_number)?);
    }
    let mut unopened = None;
    if let Some(path) = &options.rxnorm {
        match source::roots(&Input::Path(path.clone()), inputs.len()) {
            Ok(more) => roots.extend(more),
            Err(_) => {
                unopened = Some(Skipped {
                    label: path.display().to_string(),
                    reason: "the RxNorm file of the settings, and cannot be opened".into(),
                    was_named: true,
                })
            }
        }
    }
    progress.expect(
        roots
            .iter()
            .filter(|(_, passed_over)| passed_over.is_none())
            .map(|(place, _)| place.size)
            .sum(),
    );
    let ((mut draft, mut inventory, places), drafts) = Queue::run(options.threads, |queue| {
        Intake::new(options, queue).run(roots, progress)
    });
    drafts.into_iter().for_each(|read| draft.append(read));
    if progress.is_cancelled() {
        bail!("Loading was cancelled.");
    }
    inventory.skipped_files.extend(unopened);
    fhir::paging::check(&mut draft);
    verdict::settle_files(&mut draft, &mut inventory, &places);
    let catalog = link::link(draft, inventory);
    verdict::require_data(&catalog, inputs)?;
    Ok(Loaded {
        catalog,
        originals: Originals::new(places, options.limits),
    })
}

/// The rules that loading itself reports.
pub fn rules() -> impl Iterator<Item = &'static Rule> {
    let singles = [&fhir::paging::MISSING_PAGES, &rate::RATE_AS_PERCENT];
    rules::ALL
        .into_iter()
        .chain(fhir::GUIDE_RULES)
        .chain(link::RULES)
        .chain(singles)
}

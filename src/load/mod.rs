//! Bytes to a [`Catalog`], in three steps:
//!
//! 1. `source` finds, unpacks, decodes and recognises files. It knows neither of the other steps.
//! 2. `formats` has one reader a format. Each fills a `draft`, whose references are not yet followed.
//! 3. `link` follows the references.

mod checks;
mod column_sample;
mod draft;
mod formats;
mod link;
mod no_data;
mod originals;
mod panics;
mod private;
#[cfg(test)]
mod property_tests;
pub mod source;

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

use anyhow::{Result, bail};
pub use checks::Checks;
pub use column_sample::ColumnSample;
pub use formats::table::ColumnChoice;
pub use no_data::NoData;
pub use originals::{Originals, RawRecord};
pub use panics::is_panic_caught;
pub use private::{Private, read_private};
pub use source::{Input, Limits, Progress, SAMPLE};

use crate::drug::Official;
use crate::model::{Catalog, Rule, Skipped};
use source::Root;

/// One thread frames all records, and cannot feed more readers than this.
const MOST_THREADS: NonZero<usize> = NonZero::new(8).unwrap();

#[derive(Clone, Debug)]
pub struct Options {
    pub limits: Limits,
    pub checks: Checks,
    pub threads: NonZero<usize>,
    pub columns: Vec<ColumnChoice>,
    /// An RxNorm file from the settings. Unlike an input, it may be missing.
    pub rxnorm: Option<PathBuf>,
    /// The official data that the user installed.
    pub official: Option<Arc<dyn Official>>,
}

impl Default for Options {
    fn default() -> Options {
        let threads = thread::available_parallelism()
            .unwrap_or(NonZero::<usize>::MIN)
            .min(MOST_THREADS);
        Options {
            limits: Limits::default(),
            checks: Checks::All,
            threads,
            columns: Vec::new(),
            rxnorm: None,
            official: None,
        }
    }
}

pub struct Loaded {
    pub catalog: Catalog,
    pub originals: Originals,
}

/// Loads all inputs into one catalog. Fails only when there is nothing to show.
pub fn load(inputs: &[Input], options: &Options, progress: &Progress) -> Result<Loaded> {
    let (roots, unopened) = find_files(inputs, options)?;
    progress.expect(source::bytes_to_read(&roots));

    let gathered = formats::read(roots, unopened, options, progress);
    if progress.is_cancelled() {
        bail!("Loading was cancelled.");
    }

    let catalog = link::link(gathered.draft, gathered.inventory, options.official.clone());
    no_data::require_data(&catalog, inputs, &gathered.unclear_tables)?;
    Ok(Loaded {
        catalog,
        originals: Originals::new(gathered.places, gathered.printed_rows, options.limits),
    })
}

/// The files of all inputs, and a note on the settings' RxNorm file if that cannot be opened.
fn find_files(inputs: &[Input], options: &Options) -> Result<(Vec<Root>, Option<Skipped>)> {
    let mut roots = Vec::new();
    for (path_number, input) in inputs.iter().enumerate() {
        roots.extend(source::roots(input, path_number)?);
    }
    let Some(path) = &options.rxnorm else {
        return Ok((roots, None));
    };
    let Ok(rxnorm) = source::roots(&Input::Path(path.clone()), inputs.len()) else {
        let unopened = Skipped {
            label: path.display().to_string(),
            reason: "the RxNorm file of the settings, and cannot be opened".into(),
            was_named: true,
        };
        return Ok((roots, Some(unopened)));
    };
    roots.extend(rxnorm);
    Ok((roots, None))
}

/// The rules that loading itself reports.
pub fn rules() -> impl Iterator<Item = &'static Rule> {
    formats::rules().chain(link::RULES)
}

//! What the commands share: turning arguments into a catalog and a view of it.

use std::path::PathBuf;
use std::sync::{Arc, Once, OnceLock};

use anyhow::{Result, anyhow, bail};
use clap::Args;
use jiff::civil::Date;

use super::output::warn;
use super::paths::inputs_of;
use super::progress::with_progress;
use super::quick_drop::QuickDrop;
use crate::clock;
use crate::drug::{Official, prepare_tables};
use crate::load::{self, Checks, ColumnChoice, Input, Loaded, Options};
use crate::model::text::slug;
use crate::model::{Catalog, Scope};
use crate::reference::Reference;
use crate::report::CatalogView;
use crate::search::{Index, Request, Results, Searches, Typing};
use crate::settings::{Settings, Store};

#[derive(Args)]
#[command(next_help_heading = "Choosing the data")]
pub struct Common {
    /// Use the built-in fictional sample in place of paths
    #[arg(long, global = true)]
    pub sample: bool,
    /// Only this formulary, by any unique part of its id or name
    #[arg(long, global = true, value_name = "ID_OR_NAME")]
    pub formulary: Option<String>,
    /// Only this plan and its formularies, by any unique part of its id or name
    #[arg(long, global = true, value_name = "ID_OR_NAME")]
    pub plan: Option<String>,
    /// The pharmacy type for the cost column, such as 3-month-in-mail
    #[arg(long, global = true, value_name = "CODE")]
    pub pharmacy: Option<String>,
    /// Judge dates as of this day, not today
    #[arg(long, global = true, value_name = "YYYY-MM-DD")]
    pub as_of: Option<Date>,
    /// Say which column of a spreadsheet or PDF is what, such as drug="Label Name" or tier=C
    #[arg(long, global = true, value_name = "ROLE=HEADER")]
    pub column: Vec<ColumnChoice>,
    /// The installed reference data, once a command has asked for it.
    #[arg(skip)]
    official: OnceLock<Option<Arc<dyn Official>>>,
}

/// A loaded catalog with the user's choices.
pub struct Opened {
    pub loaded: QuickDrop<Loaded>,
    pub scope: Scope,
    pharmacy: Option<String>,
    today: Date,
}

impl Common {
    pub fn today(&self) -> Date {
        self.as_of.unwrap_or_else(clock::today)
    }

    pub fn options(&self, settings: &Settings, store: &Store) -> Options {
        let official = self.official.get_or_init(|| {
            let reference = Reference::open(store.reference()?)?;
            Some(Arc::new(reference))
        });
        Options {
            columns: self.column.clone(),
            rxnorm: settings.rxnorm.clone(),
            official: official.clone(),
            ..Options::default()
        }
    }

    /// For the end of a command, because damage is met only when its part of the store is read.
    pub fn warn_of_reference_trouble(&self) {
        if let Some(Some(official)) = self.official.get()
            && let Some(trouble) = official.trouble()
        {
            warn(&trouble);
        }
    }

    pub fn inputs(&self, paths: &[PathBuf]) -> Result<Vec<Input>> {
        let mut inputs = Vec::new();
        if self.sample {
            inputs.push(load::SAMPLE);
        }
        for path in paths {
            inputs.extend(inputs_of(path)?);
        }
        if inputs.is_empty() {
            bail!("Give a file or folder to read, or --sample for the built-in one.");
        }
        Ok(inputs)
    }

    /// Loads, and says on standard error whatever makes the answers less than whole.
    pub fn open(&self, paths: &[PathBuf]) -> Result<Opened> {
        self.open_with(paths, Checks::All)
    }

    pub fn open_with(&self, paths: &[PathBuf], checks: Checks) -> Result<Opened> {
        let opened = self.load(paths, checks)?;
        warn_of_gaps(opened.catalog());
        Ok(opened)
    }

    /// For `check`, whose findings say it all.
    pub fn open_quietly(&self, paths: &[PathBuf]) -> Result<Opened> {
        self.load(paths, Checks::All)
    }

    fn load(&self, paths: &[PathBuf], checks: Checks) -> Result<Opened> {
        let settings = settings();
        let options = Options {
            checks,
            ..self.options(&settings, &Store::of_user())
        };
        let loaded = load_with_progress(&self.inputs(paths)?, &options)?;
        let catalog = &loaded.catalog;
        let scope = catalog
            .find_scope(self.formulary.as_deref(), self.plan.as_deref())
            .map_err(|it| anyhow!(it))?;
        let chosen = self
            .pharmacy
            .as_deref()
            .map(|code| catalog.find_pharmacy(code))
            .transpose()
            .map_err(|it| anyhow!(it))?;
        Ok(Opened {
            loaded,
            scope,
            pharmacy: chosen.or(settings.pharmacy.as_deref().map(slug)),
            today: self.today(),
        })
    }
}

impl Opened {
    pub fn catalog(&self) -> &Catalog {
        &self.loaded.catalog
    }

    pub fn view(&self) -> CatalogView<'_> {
        CatalogView {
            catalog: self.catalog(),
            scope: &self.scope,
            pharmacy: self.pharmacy.as_deref(),
            today: self.today,
        }
    }

    pub fn search(&self, text: &str) -> Result<(QuickDrop<Index>, Results)> {
        let index = QuickDrop::new(Index::build(self.catalog(), Searches::One)?);
        let request = Request {
            text,
            typing: Typing::Finished,
            scope: &self.scope,
            today: self.today,
        };
        let results = index
            .search(self.catalog(), &request)
            .map_err(|problem| anyhow!(problem))?;
        Ok((index, results))
    }
}

pub fn warn_of_gaps(catalog: &Catalog) {
    for sentence in catalog.gap_sentences() {
        warn(&sentence);
    }
}

pub fn settings() -> Settings {
    Store::of_user()
        .settings()
        .inspect_err(|error| warn(&format!("{error:#}")))
        .unwrap_or_default()
}

/// Loads under a progress bar, and warns of what was skipped.
pub fn load_with_progress(inputs: &[Input], options: &Options) -> Result<QuickDrop<Loaded>> {
    prepare_tables();
    let loaded = with_progress(|progress| load::load(inputs, options, progress))?;
    let catalog = &loaded.catalog;
    for sentence in catalog.inventory().skip_sentences() {
        warn(&sentence);
    }
    if let Some(hint) = catalog.naming_hint() {
        warn(&hint);
    }
    if catalog.is_fictional() {
        static ONCE: Once = Once::new();
        ONCE.call_once(|| warn("This is fictional sample data."));
    }
    Ok(QuickDrop::new(loaded))
}

//! What the explorer asks of the world. Slow work runs off the thread that draws.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use jiff::civil::Date;

use super::action::Action;
use super::data::{Data, Sources};
use super::record::RecordKey;
use super::tab::ExportRows;
use crate::load::{Options, Progress};
use crate::model::Scope;
use crate::model::text::count;
use crate::report::{self, CatalogView, Existing};

pub enum Effect {
    /// Slow work, whose result comes back as an action.
    Run(Job),
    Copy(String),
    Mouse(bool),
    Suspend,
    Quit(Result<()>),
}

pub enum Job {
    Load {
        sources: Sources,
        options: Options,
        today: Date,
        progress: Arc<Progress>,
    },
    ReadRecord {
        data: Arc<Data>,
        key: RecordKey,
        progress: Arc<Progress>,
    },
    Export(Box<Export>),
}

pub struct Export {
    pub data: Arc<Data>,
    pub scope: Scope,
    pub pharmacy: Option<String>,
    pub today: Date,
    pub rows: Arc<dyn ExportRows>,
    pub path: PathBuf,
    pub existing: Existing,
}

impl Job {
    pub fn run(self) -> Action {
        match self {
            Job::Load {
                sources,
                options,
                today,
                progress,
            } => {
                let data = Data::load(sources, &options, today, &progress);
                Action::Loaded(progress, data.map(Arc::new))
            }
            Job::ReadRecord {
                data,
                key,
                progress,
            } => {
                let originals = &key.loaded(&data).originals;
                let text = originals.read(key.origin, key.pointer.as_deref(), &progress);
                Action::RecordRead(key, text)
            }
            Job::Export(export) => Action::Exported(export.write()),
        }
    }
}

impl Export {
    /// Returns what to tell the user.
    fn write(&self) -> Result<String> {
        let view = CatalogView {
            catalog: self.data.catalog(),
            scope: &self.scope,
            pharmacy: self.pharmacy.as_deref(),
            today: self.today,
        };
        let sheet = self.rows.sheet(&self.data, view)?;
        let written = report::save(sheet, &self.path, self.existing, |path| {
            self.data.was_read_from(path)
        })?;
        let rows = count(written, "row");
        Ok(format!("Wrote {rows} to {}.", self.path.display()))
    }
}

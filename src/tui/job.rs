//! Work that may be slow, and so runs off the thread that draws.

use std::path::PathBuf;
use std::sync::Arc;

use jiff::civil::Date;

use super::action::Action;
use super::data::{Data, Sources};
use crate::load::{Options, Progress};
use crate::model::text::count;
use crate::model::{DrugId, FormularyId, Origin, Scope};
use crate::report::{self, CatalogView, Existing, changes, findings, listings};
use crate::search::Results;

pub enum Job {
    Load {
        sources: Sources,
        options: Options,
        today: Date,
        progress: Arc<Progress>,
    },
    ReadRaw {
        data: Arc<Data>,
        key: RawKey,
        progress: Arc<Progress>,
    },
    Export(Box<Export>),
}

/// A record to show, and the place in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RawKey {
    pub origin: Origin,
    pub pointer: Option<Arc<str>>,
    /// It is in the earlier release.
    pub is_old: bool,
}

pub struct Export {
    pub data: Arc<Data>,
    pub scope: Scope,
    pub pharmacy: Option<String>,
    pub today: Date,
    pub rows: ExportRows,
    pub path: PathBuf,
    pub existing: Existing,
}

pub enum ExportRows {
    Listings(Box<Results>),
    Comparison(Vec<DrugId>, Vec<FormularyId>),
    Findings,
    /// Places among the changes.
    Changes(Vec<usize>),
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
            Job::ReadRaw {
                data,
                key,
                progress,
            } => {
                let record =
                    key.loaded(&data)
                        .originals
                        .read(key.origin, key.pointer.as_deref(), &progress);
                Action::RawRead(key, record)
            }
            Job::Export(export) => Action::Exported(export.write()),
        }
    }
}

impl RawKey {
    pub fn loaded<'a>(&self, data: &'a Data) -> &'a crate::load::Loaded {
        data.since
            .as_ref()
            .filter(|_| self.is_old)
            .map_or(&data.loaded, |since| &since.loaded)
    }
}

impl Export {
    fn write(&self) -> anyhow::Result<String> {
        let data = &self.data;
        let view = CatalogView {
            catalog: data.catalog(),
            scope: &self.scope,
            pharmacy: self.pharmacy.as_deref(),
            today: self.today,
        };
        let sheet = match (&self.rows, data.changes()) {
            (ExportRows::Listings(results), _) => listings::export(view, results),
            (ExportRows::Comparison(rows, columns), _) => {
                data.products().sheet(view, rows, columns)
            }
            (ExportRows::Findings, _) => findings::sheet(view.catalog, &data.findings),
            (ExportRows::Changes(rows), Some((sides, diff))) => {
                changes::sheet(sides, rows.iter().map(|at| &diff.changes[*at]))
            }
            (ExportRows::Changes(_), None) => anyhow::bail!("There are no changes to export."),
        };
        let is_input = |path: &std::path::Path| {
            data.since
                .iter()
                .map(|since| &since.loaded)
                .chain([&data.loaded])
                .any(|it| it.originals.includes(path))
        };
        let written = report::save(sheet, &self.path, self.existing, is_input)?;
        Ok(format!(
            "Wrote {} to {}.",
            count(written, "row"),
            self.path.display()
        ))
    }
}

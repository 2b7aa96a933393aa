//! Joins newly read sources to those already installed, and replaces the store.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use jiff::civil::Date;

use super::price::Price;
use super::read;
use super::store::{self, Store, Unusable};
use super::table::{Contents, Row, Table, agreed, tables_of};
use crate::load::source::{Input, Progress};

/// The right to change the store, which one process has at a time.
pub struct Installer {
    path: PathBuf,
    earlier: Option<Store>,
    notes: Vec<String>,
    _lock: File,
}

impl Installer {
    pub fn new(path: &Path) -> Result<Installer> {
        let lock = lock(path)?;
        let mut notes = Vec::new();
        let earlier = match Store::open(path) {
            Ok(store) => Some(store),
            Err(Unusable::Absent) => None,
            Err(Unusable::Damaged) => {
                notes.push("The earlier install was damaged, so none of it was kept.".into());
                None
            }
            Err(Unusable::Newer) => bail!(
                "A later version of the program wrote {}; upgrade, or run `formulary reference remove` first.",
                path.display()
            ),
            Err(Unusable::Unreadable(error)) => bail!("Cannot read {}: {error}", path.display()),
        };
        Ok(Installer {
            path: path.to_owned(),
            earlier,
            notes,
            _lock: lock,
        })
    }

    /// A folder that lasts as long as the installer. It is always the same one, so that what an
    /// interrupted install left is cleared by the next.
    pub fn download_folder(&self) -> Result<PathBuf> {
        let folder = download_folder(&self.path);
        fs::create_dir_all(&folder).with_context(|| format!("Cannot make {}", folder.display()))?;
        Ok(folder)
    }

    /// Installs all that the inputs hold, or nothing. Returns what the user should be told.
    pub fn install(
        mut self,
        inputs: &[Input],
        today: Date,
        progress: &Progress,
    ) -> Result<Vec<String>> {
        let (mut contents, notes) = read::read(inputs, today, progress)?;
        self.notes.extend(notes);
        self.keep_other_sources(&mut contents);
        contents.releases.sort_by_key(|release| release.dataset);
        contents.set(Table::PriceByRxcui, prices_by_rxcui(&contents));
        store::write(&self.path, &contents)
            .with_context(|| format!("Cannot write {}", self.path.display()))?;
        Ok(std::mem::take(&mut self.notes))
    }

    fn keep_other_sources(&mut self, contents: &mut Contents) {
        let Some(earlier) = self.earlier.take() else {
            return;
        };
        for release in earlier.releases() {
            if contents.has(release.dataset) {
                continue;
            }
            let tables = tables_of(release.dataset);
            if !tables.iter().all(|table| earlier.is_whole(*table)) {
                let name = release.dataset.name();
                self.notes.push(format!(
                    "The earlier install of {name} was damaged; install it again."
                ));
                continue;
            }
            for &table in tables {
                let rows = earlier
                    .rows(table)
                    .map(|(key, value)| (key.into(), value.into()));
                contents.set(table, rows.collect());
            }
            contents.releases.push(release.clone());
        }
    }
}

impl Drop for Installer {
    fn drop(&mut self) {
        // There is no such folder unless something was downloaded.
        let _ = fs::remove_dir_all(download_folder(&self.path));
    }
}

/// Returns whether anything was installed.
pub fn remove(path: &Path) -> Result<bool> {
    let downloads = download_folder(path);
    if !path.exists() && !downloads.exists() {
        return Ok(false);
    }
    let _lock = lock(path)?;
    let _ = fs::remove_dir_all(downloads);
    match fs::remove_file(path) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => bail!("Cannot remove {}: {error}", path.display()),
    }
}

fn download_folder(store: &Path) -> PathBuf {
    store.with_extension("download")
}

fn lock(store: &Path) -> Result<File> {
    let folder = store.parent().unwrap_or(Path::new("."));
    let file = fs::create_dir_all(folder)
        .and_then(|()| File::create(store.with_extension("lock")))
        .with_context(|| format!("Cannot write in {}", folder.display()))?;
    // A file system that has no locks is no reason to refuse.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        bail!("Another `formulary reference install` is running; wait for it to end.");
    }
    Ok(file)
}

fn prices_by_rxcui(contents: &Contents) -> Vec<Row> {
    let products = contents.rows(Table::RxcuiByNdc);
    let mut prices: BTreeMap<&str, Vec<Price>> = BTreeMap::new();
    for (ndc, price) in contents.rows(Table::PriceByNdc) {
        let first = products.partition_point(|(own, _)| own < ndc);
        let same = products[first..].iter().take_while(|(own, _)| own == ndc);
        if let Some(rxcui) = agreed(same.map(|(_, rxcui)| rxcui.as_str())) {
            prices
                .entry(rxcui)
                .or_default()
                .extend(Price::decode(price));
        }
    }
    prices
        .into_iter()
        .filter_map(|(rxcui, prices)| Some((rxcui.to_owned(), Price::median(prices)?.encode())))
        .collect()
}

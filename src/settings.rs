//! The user's settings and recent sources. Trouble with either is a warning, never a failure.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Of both files. A later version is read as far as it is understood, and is never rewritten.
const VERSION: i64 = 1;
const MOST_RECENT: usize = 10;
const SETTINGS_FILE: &str = "settings.toml";
const RECENT_FILE: &str = "recent.toml";
const REFERENCE_FILE: &str = "reference.bin";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: ThemeName,
    pub mouse: bool,
    /// The code of the pharmacy type to price at.
    pub pharmacy: Option<String>,
    /// An RxNorm file to load beside everything else.
    pub rxnorm: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ThemeName {
    Color,
    Plain,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            theme: ThemeName::Color,
            mouse: true,
            pharmacy: None,
            rxnorm: None,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Recent {
    /// The paths that were opened together, latest first.
    sources: Vec<Vec<PathBuf>>,
}

/// Where the files are. The default keeps nothing.
#[derive(Clone, Debug, Default)]
pub struct Store {
    settings: Option<PathBuf>,
    recent: Option<PathBuf>,
    reference: Option<PathBuf>,
}

impl Store {
    pub fn of_user() -> Store {
        if let Some(home) = std::env::var_os("FORMULARY_HOME") {
            return Store::within(Path::new(&home));
        }
        let Some(folders) = directories::ProjectDirs::from("", "", "formulary") else {
            return Store::default();
        };
        Store {
            settings: Some(folders.config_dir().join(SETTINGS_FILE)),
            recent: Some(folders.data_local_dir().join(RECENT_FILE)),
            reference: Some(folders.data_local_dir().join(REFERENCE_FILE)),
        }
    }

    pub fn within(folder: &Path) -> Store {
        Store {
            settings: Some(folder.join(SETTINGS_FILE)),
            recent: Some(folder.join(RECENT_FILE)),
            reference: Some(folder.join(REFERENCE_FILE)),
        }
    }

    /// Where installed reference data is kept.
    pub fn reference(&self) -> Option<&Path> {
        self.reference.as_deref()
    }

    pub fn settings(&self) -> Result<Settings> {
        read(self.settings.as_deref())
    }

    /// A damaged file is left for the user to mend, and keys that are not ours are kept.
    pub fn change_settings(&self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        let mut settings = self.settings()?;
        change(&mut settings);
        write(self.settings.as_deref(), &settings)
    }

    pub fn recent(&self) -> Result<Vec<Vec<PathBuf>>> {
        read(self.recent.as_deref()).map(|recent: Recent| recent.sources)
    }

    pub fn remember(&self, paths: &[PathBuf]) -> Result<()> {
        let paths: Vec<PathBuf> = paths
            .iter()
            .map(std::path::absolute)
            .collect::<Result<_, _>>()?;
        let mut sources = self.recent().unwrap_or_default();
        sources.retain(|known| *known != paths);
        sources.insert(0, paths);
        sources.truncate(MOST_RECENT);
        write(self.recent.as_deref(), &Recent { sources })
    }
}

fn read<T: DeserializeOwned + Default>(path: Option<&Path>) -> Result<T> {
    let Some(path) = path.filter(|path| path.exists()) else {
        return Ok(T::default());
    };
    parse_file(path)
        .with_context(|| format!("Ignoring {} until it is mended or deleted", path.display()))
}

fn parse_file<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = std::fs::read_to_string(path)?;
    toml::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| anyhow::anyhow!("{}", error.message()))
}

fn write(path: Option<&Path>, value: &impl Serialize) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    merge_into_file(path, value).with_context(|| format!("Cannot save {}", path.display()))
}

/// Keeps the keys that `value` does not have, and replaces the file whole or not at all.
fn merge_into_file(path: &Path, value: &impl Serialize) -> Result<()> {
    let Some(folder) = path.parent() else {
        return Ok(());
    };
    let mut table: toml::Table = read(Some(path)).unwrap_or_default();
    let version = table.get("version").and_then(toml::Value::as_integer);
    if version.is_some_and(|version| version > VERSION) {
        bail!("a later version of the program wrote it");
    }
    table.insert("version".into(), VERSION.into());
    table.extend(toml::Table::try_from(value)?);
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(table.to_string().as_bytes())?;
    file.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

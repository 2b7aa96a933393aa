//! The folder that the user's paths share, which text need not repeat.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use crate::model::{Format, Inventory};

pub struct SourceFolder {
    /// With its last separator. Empty where the paths share nothing.
    prefix: String,
}

impl SourceFolder {
    /// An RxNorm file is no source: it may be anywhere.
    pub fn of(paths: &[PathBuf], inventory: &Inventory) -> SourceFolder {
        let labels: Vec<&str> = inventory
            .files
            .iter()
            .filter(|file| !file.formats.contains(&Format::RxNorm))
            .map(|file| file.label.as_str())
            .collect();
        let mut prefixes = Vec::new();
        for folder in paths.iter().flat_map(|path| Path::ancestors(path)) {
            let folder = folder.display().to_string();
            let folder = folder.trim_end_matches(MAIN_SEPARATOR);
            if !folder.is_empty() {
                prefixes.push(format!("{folder}{MAIN_SEPARATOR}"));
            }
        }
        prefixes.retain(|prefix| labels.iter().all(|label| label.starts_with(prefix)));
        let longest = prefixes.into_iter().max_by_key(String::len);
        SourceFolder {
            prefix: longest.unwrap_or_default(),
        }
    }

    pub fn relative<'a>(&self, place: &'a str) -> &'a str {
        place.strip_prefix(&self.prefix).unwrap_or(place)
    }

    /// A message may point at a second record.
    pub fn relative_within(&self, message: &str) -> String {
        message.replace(&format!(" at {}", self.prefix), " at ")
    }
}

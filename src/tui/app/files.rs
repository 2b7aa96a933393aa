//! The file browser, which is a picker over a folder.

use std::io;
use std::path::{Path, PathBuf};

use indicatif::HumanBytes;

use super::overlay::Choice;
use crate::tui::widgets::{Item, Picker, PickerKind};

const SEPARATORS: [char; 2] = ['/', '\\'];

/// `recent` comes first, and is given only when the browser opens.
pub fn browser(folder: &Path, recent: &[Vec<PathBuf>]) -> Picker<Choice> {
    let mut items = Vec::new();
    for paths in recent {
        let names: Vec<String> = paths
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        items.push(Item::new(
            names.join(", "),
            "recent",
            Choice::Open(paths.clone()),
        ));
    }
    let whole_folder = Choice::Open(vec![folder.to_owned()]);
    items.push(Item::new("Open this whole folder", "", whole_folder));
    if let Some(parent) = folder.parent() {
        items.push(Item::new("../", "up", Choice::Folder(parent.to_owned())));
    }
    let title = match entries(folder) {
        Ok(entries) => {
            items.extend(entries.into_iter().map(Entry::into_item));
            format!("Open: {}", folder.display())
        }
        Err(error) => format!("Cannot read {}: {error}", folder.display()),
    };
    items.push(Item::new(
        "The built-in sample",
        "fictional",
        Choice::OpenSample,
    ));
    Picker::new(title, items).of_kind(PickerKind::Files(folder.to_owned()))
}

struct Entry {
    name: String,
    path: PathBuf,
    is_folder: bool,
}

/// Folders and then files, by name, without the hidden ones.
fn entries(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in std::fs::read_dir(folder)?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') {
            let path = entry.path();
            entries.push(Entry {
                name,
                is_folder: path.is_dir(),
                path,
            });
        }
    }
    entries.sort_by_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    Ok(entries)
}

impl Entry {
    fn into_item(self) -> Item<Choice> {
        if self.is_folder {
            return Item::new(self.name + "/", "", Choice::Folder(self.path));
        }
        let size = match self.path.metadata() {
            Ok(metadata) => HumanBytes(metadata.len()).to_string(),
            Err(_) => String::new(),
        };
        Item::new(self.name, size, Choice::Open(vec![self.path]))
    }
}

/// What the typed text stands for, if it is a path and not words that narrow the list.
pub fn typed_choice(picker: &Picker<Choice>) -> Option<Choice> {
    let PickerKind::Files(folder) = picker.kind() else {
        return None;
    };
    let typed = picker.typed();
    let path = folder.join(typed_path(typed));
    if typed.ends_with(SEPARATORS) && path.is_dir() {
        return Some(Choice::Folder(path.canonicalize().unwrap_or(path)));
    }
    let is_path = picker.row_count() == 0 || (typed.contains(SEPARATORS) && path.exists());
    is_path.then(|| Choice::Open(vec![path]))
}

/// A path as typed or dropped on the terminal, which may quote it.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    if let Some(rest) = text.strip_prefix("~/")
        && let Some(folders) = directories::BaseDirs::new()
    {
        return folders.home_dir().join(rest);
    }
    text.into()
}

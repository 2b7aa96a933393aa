//! The file browser, which is a picker over a folder.

use std::path::{Path, PathBuf};

use super::picker::{Choice, Picker, item};

/// `recent` comes first, and is given only when the browser opens.
pub fn browser(folder: &Path, recent: &[Vec<PathBuf>]) -> Picker {
    let names = |paths: &[PathBuf]| {
        paths
            .iter()
            .map(|path| path.display().to_string())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut items: Vec<_> = recent
        .iter()
        .map(|paths| item(names(paths), "recent", Choice::Open(paths.clone())))
        .collect();
    items.push(item(
        "Open this whole folder",
        "",
        Choice::Open(vec![folder.to_owned()]),
    ));
    items.extend(
        folder
            .parent()
            .map(|parent| item("../", "up", Choice::Folder(parent.to_owned()))),
    );
    let mut title = format!("Open: {}", folder.display());
    let entries = std::fs::read_dir(folder)
        .inspect_err(|error| title = format!("Cannot read {}: {error}", folder.display()));
    let mut entries: Vec<(bool, String, PathBuf)> = entries
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| {
            (
                !entry.path().is_dir(),
                entry.file_name().to_string_lossy().into_owned(),
                entry.path(),
            )
        })
        .collect();
    entries.sort_by_key(|(is_file, name, _)| (*is_file, name.to_lowercase()));
    items.extend(
        entries
            .into_iter()
            .filter(|(_, name, _)| !name.starts_with('.'))
            .map(|(is_file, name, path)| match is_file {
                true => item(
                    name,
                    path.metadata()
                        .map(|it| indicatif::HumanBytes(it.len()).to_string())
                        .unwrap_or_default(),
                    Choice::Open(vec![path]),
                ),
                false => item(name + "/", "", Choice::Folder(path)),
            }),
    );
    items.push(item(
        "The built-in sample",
        "fictional",
        Choice::Open(Vec::new()),
    ));
    let mut picker = Picker::new(title, items);
    picker.folder = Some(folder.to_owned());
    picker
}

/// A path as typed or dropped on the terminal, which may quote it.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let home = text.strip_prefix("~/").zip(directories::BaseDirs::new());
    home.map_or_else(
        || text.into(),
        |(rest, folders)| folders.home_dir().join(rest),
    )
}

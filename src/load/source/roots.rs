//! From what the user asked to open to the files that it means.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use walkdir::WalkDir;

use super::{Found, Input, Place, Store, sniff};

/// A file of an input, not yet unpacked.
pub struct Root {
    pub place: Place,
    /// Why it is not to be opened.
    pub passed_over: Option<Found<'static, 'static>>,
}

/// Lists the files of one input, in a fixed order.
pub fn roots(input: &Input, path_number: usize) -> Result<Vec<Root>> {
    match input {
        Input::Path(path) => {
            let cannot_open = || format!("Cannot open {}", path.display());
            let metadata = path.metadata().with_context(cannot_open)?;
            if metadata.is_dir() || metadata.is_file() {
                return Ok(list_folder(path, path_number));
            }
            let mut pipe = File::open(path).with_context(cannot_open)?;
            Ok(vec![spool(&mut pipe, input.label(), path_number)?])
        }
        Input::Stdin => {
            if io::stdin().is_terminal() {
                bail!("`-` reads standard input, but nothing is piped in.");
            }
            let mut pipe = io::stdin().lock();
            Ok(vec![spool(&mut pipe, input.label(), path_number)?])
        }
        Input::BuiltIn(files) => {
            let roots = files.iter().map(|(name, bytes)| {
                named_root(
                    (*name).into(),
                    path_number,
                    bytes.len() as u64,
                    Store::Memory(bytes),
                )
            });
            Ok(roots.collect())
        }
    }
}

/// The size on disk of the files that will be opened.
pub fn bytes_to_read(roots: &[Root]) -> u64 {
    let opened = roots.iter().filter(|root| root.passed_over.is_none());
    opened.map(|root| root.place.size).sum()
}

fn named_root(label: String, path_number: usize, size: u64, store: Store) -> Root {
    let place = Place {
        label,
        path_number,
        was_named: true,
        size,
        store,
        members: Vec::new(),
    };
    Root {
        place,
        passed_over: None,
    }
}

/// Copies a pipe to a temporary file, which can be read again.
fn spool(pipe: &mut dyn Read, label: String, path_number: usize) -> Result<Root> {
    let mut copy =
        tempfile::NamedTempFile::new().context("Cannot make a temporary file for piped input")?;
    let size = io::copy(pipe, &mut copy).with_context(|| format!("Cannot read {label}"))?;
    let store = Store::Spool(Arc::new(copy.into_temp_path()));
    Ok(named_root(label, path_number, size, store))
}

/// `named` is the path that the user gave, which is `file` or a folder above it.
fn on_disk(file: &Path, named: &Path, path_number: usize) -> Place {
    let metadata = file.metadata().ok();
    Place {
        label: file.display().to_string(),
        path_number,
        was_named: file == named,
        size: metadata.as_ref().map_or(0, |metadata| metadata.len()),
        store: Store::Disk {
            path: file.to_owned(),
            modified: metadata.and_then(|metadata| metadata.modified().ok()),
        },
        members: Vec::new(),
    }
}

/// A file counts as a folder that holds only itself.
fn list_folder(folder: &Path, path_number: usize) -> Vec<Root> {
    let mut roots = Vec::new();
    let mut seen = foldhash::HashSet::default();
    let mut entries = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                let path = error.path().unwrap_or(folder);
                let found = match error.io_error() {
                    Some(_) if path.is_symlink() => {
                        Found::Skipped("a link that leads nowhere".into())
                    }
                    Some(cause) => Found::Damaged(format!("cannot be opened: {cause}")),
                    None => Found::Ignored("a link back to a folder above it"),
                };
                roots.push(Root {
                    place: on_disk(path, folder, path_number),
                    passed_over: Some(found),
                });
                continue;
            }
        };
        let kind = entry.file_type();
        let litter = sniff::litter(&entry.file_name().to_string_lossy());
        let passed_over = if litter.is_some() && entry.depth() > 0 {
            litter
        } else if let Ok(real) = entry.path().canonicalize()
            && !seen.insert(real)
        {
            Some("already read by another name")
        } else if kind.is_dir() {
            continue;
        } else if kind.is_file() {
            None
        } else {
            Some("not a regular file")
        };
        if kind.is_dir() {
            entries.skip_current_dir();
        }
        roots.push(Root {
            place: on_disk(entry.path(), folder, path_number),
            passed_over: passed_over.map(Found::Ignored),
        });
    }
    roots
}

//! Writes a sheet to a file, whole or not at all.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::sheet::Sheet;
use super::xlsx;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Csv,
    Xlsx,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

impl FileKind {
    pub fn of(path: &Path) -> Result<FileKind> {
        match path
            .extension()
            .map(|it| it.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("csv") => Ok(FileKind::Csv),
            Some("xlsx") => Ok(FileKind::Xlsx),
            Some("json") => Ok(FileKind::Json),
            _ => bail!(
                "Cannot tell what to write to {}; end its name in .csv, .xlsx or .json.",
                path.display()
            ),
        }
    }
}

/// Returns how many rows were written. `is_input` names the files that must never be replaced.
pub fn save(
    sheet: Sheet,
    path: &Path,
    existing: Existing,
    is_input: impl Fn(&Path) -> bool,
) -> Result<usize> {
    let mut written = 0;
    let sheet = Sheet {
        rows: Box::new(sheet.rows.inspect(|_| written += 1)),
        ..sheet
    };
    save_with(path, existing, is_input, |kind, file| {
        write_sheet(sheet, kind, file)
    })?;
    Ok(written)
}

/// Like [`save`], for what is more than one sheet. `fill` writes the content.
pub fn save_with(
    path: &Path,
    existing: Existing,
    is_input: impl Fn(&Path) -> bool,
    fill: impl FnOnce(FileKind, &mut File) -> Result<()>,
) -> Result<()> {
    let kind = FileKind::of(path)?;
    if is_input(path) {
        bail!(
            "{} is one of the inputs, which are never changed; choose another name.",
            path.display()
        );
    } else if existing == Existing::Keep && path.symlink_metadata().is_ok() {
        bail!(
            "{} exists; choose another name, or replace it with --force.",
            path.display()
        );
    }
    write(path, existing, |file| fill(kind, file))
        .with_context(|| format!("Cannot write {}", path.display()))
}

fn write(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut File) -> Result<()>,
) -> Result<()> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    if !folder.is_dir() {
        bail!("the folder {} does not exist", folder.display());
    }
    // Made like any other file, so that it gets the usual permissions and not a temporary file's.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    fill(file.as_file_mut())?;
    file.as_file().sync_all()?;
    match existing {
        Existing::Replace => file.persist(path),
        Existing::Keep => file.persist_noclobber(path),
    }
    .map_err(|failure| failure.error)?;
    Ok(())
}

pub fn write_sheet(sheet: Sheet, kind: FileKind, file: &mut File) -> Result<()> {
    match kind {
        FileKind::Xlsx => xlsx::write(vec![sheet], xlsx::ROWS_PER_SHEET, file)?,
        FileKind::Csv => {
            let mut out = BufWriter::new(file);
            // Without the byte-order mark, Excel reads the file as Windows-1252.
            out.write_all("\u{feff}".as_bytes())?;
            sheet.write_csv(&mut out)?;
            out.flush()?;
        }
        FileKind::Json => {
            let mut out = BufWriter::new(file);
            sheet.write_json(&mut out)?;
            writeln!(out)?;
            out.flush()?;
        }
    }
    Ok(())
}

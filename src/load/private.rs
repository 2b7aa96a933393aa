//! A small file that must leave no trace, such as a medication list. Unlike other input, it is
//! read wholly in memory: a pipe is not copied to a temporary file. No error quotes it.

use std::fs::File;
use std::io::{self, Cursor, Read};

use anyhow::{Context, Result, bail};

use super::formats::table::workbook::Workbook;
use super::source::{Decoder, Input};
use crate::model::FileId;

const MOST_BYTES: u64 = 4 << 20;
const MOST_ROWS: usize = 10_000;
const ZIP_MARK: &[u8] = b"PK\x03\x04";

pub enum Private {
    Text(String),
    /// The first visible sheet that has any, each row with its number.
    Rows(Vec<(usize, Vec<String>)>),
}

pub fn read_private(input: &Input) -> Result<Private> {
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = match input {
        Input::Path(path) => Box::new(File::open(path)?),
        Input::Stdin => Box::new(io::stdin().lock()),
        Input::BuiltIn(_) => bail!("it is not a file"),
    };
    source.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MOST_BYTES {
        bail!("it is too large");
    }
    if bytes.starts_with(ZIP_MARK) {
        // The workbook reader's own words may quote a cell.
        let rows = first_sheet(bytes).ok();
        let rows = rows.context("it is a damaged workbook or another kind of archive")?;
        if rows.len() > MOST_ROWS {
            bail!("it has too many rows");
        }
        return Ok(Private::Rows(rows));
    }
    let mut text = String::new();
    Decoder::new(&mut bytes.as_slice()).read_to_string(&mut text)?;
    if text.contains('\0') || text.starts_with("%PDF") || text.starts_with("{\\rtf") {
        bail!("it is not plain text, CSV or xlsx");
    }
    Ok(Private::Text(text))
}

fn first_sheet(bytes: Vec<u8>) -> io::Result<Vec<(usize, Vec<String>)>> {
    let mut file = Cursor::new(bytes);
    let mut workbook = Workbook::open(&mut file)?;
    for sheet in 0..workbook.sheet_names().len() {
        if workbook.is_hidden(sheet) {
            continue;
        }
        let rows: io::Result<Vec<_>> = workbook.with_rows(sheet, FileId::default(), |rows| {
            rows.take(MOST_ROWS + 1)
                .map(|row| row.map(|row| (row.origin.line as usize, row.cells)))
                .collect()
        });
        let rows = rows?;
        if !rows.is_empty() {
            return Ok(rows);
        }
    }
    Ok(Vec::new())
}

//! Reads a record again from its file, so that none has to be kept in memory.

use std::collections::BTreeMap;
use std::io::{self, Read};

use anyhow::{Result, anyhow, bail};

use super::formats::json::layout;
use super::formats::table::rows::column_letters;
use super::formats::table::workbook::Workbook;
use super::source::{Found, Limits, Place, Progress, ReadSeek, Walker};
use crate::model::Origin;
use crate::model::text::{line, printable};

/// Enough to read, and little enough to lay out at once.
const MOST_BYTES: u32 = 512 * KIB;
/// A finding on a whole file has no length, and shows this much of how the file starts.
const FILE_START_BYTES: u32 = 2 * KIB;
const SKIP_BUFFER_BYTES: usize = 256 << 10;
const KIB: u32 = 1024;

/// The way back to each of a catalog's files.
#[derive(Debug)]
pub struct Originals {
    places: Vec<Place>,
    printed_rows: BTreeMap<Origin, String>,
    limits: Limits,
}

#[derive(Debug, Default)]
pub struct RawRecord {
    pub lines: Vec<String>,
    /// The line that the pointer leads to.
    pub focus: Option<usize>,
}

impl Originals {
    pub(super) fn new(
        places: Vec<Place>,
        printed_rows: BTreeMap<Origin, String>,
        limits: Limits,
    ) -> Originals {
        Originals {
            places,
            printed_rows,
            limits,
        }
    }

    /// Whether writing to `path` would change one of the files that were opened.
    pub fn includes(&self, path: &std::path::Path) -> bool {
        self.places
            .iter()
            .filter_map(Place::path)
            .any(|input| same_file::is_same_file(input, path).unwrap_or(false))
    }

    /// The record at `origin`, with JSON indented. `pointer` is a JSON pointer into it.
    pub fn read(
        &self,
        origin: Origin,
        pointer: Option<&str>,
        progress: &Progress,
    ) -> Result<RawRecord> {
        if let Some(row) = self.printed_rows.get(&origin) {
            return Ok(RawRecord {
                lines: row.lines().map(|it| printable(it).into_owned()).collect(),
                focus: None,
            });
        }
        let place = &self.places[origin.file.index()];
        if place.has_changed() {
            bail!(
                "{} has changed since it was loaded; load it again.",
                place.label
            );
        }
        let mut text = Err(anyhow!("{} has no text to show.", place.label));
        let visit = &mut |_: &Place, found: Found| match found {
            Found::Text(_, reader) => text = excerpt(reader, origin).map_err(Into::into),
            Found::Workbook(file) => text = worksheet_row(file, origin).map_err(Into::into),
            Found::Pdf(_) => {
                text = Ok(format!(
                    "Open {} in a viewer, at page {}.",
                    place.label, origin.line
                ))
            }
            Found::Damaged(cause) if text.is_err() => {
                text = Err(anyhow!("{} {cause}", place.label))
            }
            _ => {}
        };
        Walker {
            limits: self.limits,
            progress,
            visit,
        }
        .walk(place);
        let text = text?;
        let (lines, focus) = match text.trim_start().as_bytes().first() {
            Some(b'{' | b'[') => layout::indent(&text, pointer),
            _ => (
                text.lines().map(str::to_owned).collect(),
                pointer.and_then(|pointer| line_naming(&text, pointer)),
            ),
        };
        let mut lines: Vec<String> = lines
            .iter()
            .map(|line| printable(line).into_owned())
            .collect();
        if origin.len > MOST_BYTES {
            lines.push(how_much_more(origin.len as usize));
        }
        Ok(RawRecord { lines, focus })
    }
}

/// The last line of a record of this many bytes, which is shown only in part.
fn how_much_more(size: usize) -> String {
    let more = size - MOST_BYTES as usize;
    format!("… and {} KiB more", more.div_ceil(KIB as usize))
}

fn excerpt(reader: &mut dyn Read, origin: Origin) -> io::Result<String> {
    io::copy(
        &mut io::BufReader::with_capacity(SKIP_BUFFER_BYTES, reader.take(origin.offset)),
        &mut io::sink(),
    )?;
    let mut bytes = Vec::new();
    let len = if origin.len == 0 {
        FILE_START_BYTES
    } else {
        origin.len.min(MOST_BYTES)
    };
    let read = reader.take(len.into()).read_to_end(&mut bytes);
    if bytes.is_empty() {
        read?;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// One cell a line, after its address.
fn worksheet_row(file: &mut dyn ReadSeek, origin: Origin) -> io::Result<String> {
    let row = Workbook::open(file, Limits::default())?.with_rows(
        origin.offset as usize,
        origin.file,
        |rows| {
            rows.map_while(Result::ok)
                .find(|row| row.origin.line >= origin.line)
        },
    );
    let mut text = String::new();
    if let Some(row) = row {
        for (column, cell) in row.cells.iter().enumerate() {
            let letters = column_letters(column);
            text += &format!("{letters}{}  {}\n", row.origin.line, line(cell));
        }
    }
    let size = text.len();
    if size > MOST_BYTES as usize {
        text.truncate(text.floor_char_boundary(MOST_BYTES as usize));
        text += &format!("\n{}", how_much_more(size));
    }
    Ok(text)
}

/// In XML, the first line with the element that a pointer ends in.
fn line_naming(text: &str, pointer: &str) -> Option<usize> {
    let name = pointer
        .rsplit('/')
        .find(|step| step.starts_with(char::is_alphabetic))?;
    text.lines()
        .position(|line| line.contains(&format!("<{name}")))
}

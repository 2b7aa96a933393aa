//! How much memory the filled cells of an xls file will take (MS-XLS). Calamine loads every sheet at
//! once, copies a shared text into each cell that uses it, and counts the cells only afterwards.

use std::io::{self, Read};

use cfb::CompoundFile;

use crate::load::formats::table::room::TEXT_COPIES;
use crate::load::source::ReadSeek;

// The kinds of record.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const CONTINUE: u16 = 0x003c;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00bd;
const RICH_TEXT: u16 = 0x00d6;
const SHARED_TEXTS: u16 = 0x00fc;
const SHARED_TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const FORMULA_TEXT: u16 = 0x0207;
const SHORT_NUMBER: u16 = 0x027e;
const START: u16 = 0x0809;

const RECORD_HEADER_BYTES: usize = 4;
/// A cell's record starts with its row, column and format.
const VALUE_AT: usize = 6;
const BYTES_A_NUMBER: usize = 6;
const TEXT_COUNTS_BYTES: usize = 8;
/// Beside its text: its place in two growing lists, and the smallest allocations.
const CELL_BYTES: usize = 160;
const SHARED_TEXT_BYTES: usize = 2 * size_of::<String>();
/// Each counts as full, since very many small ones would take calamine hours.
const CONTINUE_BYTES: usize = 8 << 10;

/// In bytes. The count stops once it is past `most`.
pub fn weight(file: &mut dyn ReadSeek, most: usize) -> io::Result<usize> {
    // These are calamine's own steps, so both see the same bytes, however damaged the file is.
    let mut compound = CompoundFile::open(file)?;
    let mut stream = compound
        .open_stream("Workbook")
        .or_else(|_| compound.open_stream("Book"))?;
    let mut book = Vec::new();
    stream.read_to_end(&mut book)?;
    let mut scale = Scale { weight: 0, most };
    scale.add_book(&book);
    Ok(scale.weight)
}

/// Its methods give `None` once the weight is past the most.
struct Scale {
    weight: usize,
    most: usize,
}

impl Scale {
    fn add(&mut self, bytes: usize) -> Option<()> {
        self.weight = self.weight.saturating_add(bytes);
        (self.weight <= self.most).then_some(())
    }

    fn add_book(&mut self, book: &[u8]) -> Option<()> {
        self.add(book.len())?;
        let mut sheets = Vec::new();
        let mut text_sizes = Vec::new();
        let mut records = Records(book);
        while let Some((kind, data)) = records.next() {
            match kind {
                END => break,
                SHEET => {
                    self.add(CELL_BYTES)?;
                    sheets.push(number_at(data, 0));
                }
                CONTINUE => self.add(CONTINUE_BYTES)?,
                SHARED_TEXTS => {
                    let mut texts = SharedTexts {
                        data: data.get(TEXT_COUNTS_BYTES..).unwrap_or_default(),
                        rest: Records(records.0),
                    };
                    text_sizes.clear();
                    while let Some(size) = texts.next_size() {
                        self.add(SHARED_TEXT_BYTES + size)?;
                        text_sizes.push(size);
                    }
                }
                _ => {}
            }
        }
        for start in sheets {
            self.add_sheet(book.get(start..).unwrap_or_default(), &text_sizes)?;
        }
        Some(())
    }

    fn add_sheet(&mut self, sheet: &[u8], text_sizes: &[usize]) -> Option<()> {
        // A chart inside the sheet has a start and an end of its own.
        let mut depth = 0;
        for (kind, data) in Records(sheet) {
            self.add(RECORD_HEADER_BYTES + data.len())?;
            match kind {
                START => depth += 1,
                END if depth <= 1 => break,
                END => depth -= 1,
                NUMBER | SHORT_NUMBER | TRUTH_OR_ERROR => self.add(CELL_BYTES)?,
                NUMBERS => self.add(data.len() / BYTES_A_NUMBER * CELL_BYTES)?,
                TEXT | RICH_TEXT | FORMULA | FORMULA_TEXT => self.add_text(data.len())?,
                SHARED_TEXT => {
                    let size = text_sizes.get(number_at(data, VALUE_AT));
                    self.add_text(size.copied().unwrap_or(0))?;
                }
                _ => {}
            }
        }
        Some(())
    }

    fn add_text(&mut self, size: usize) -> Option<()> {
        self.add(CELL_BYTES + TEXT_COPIES * size)
    }
}

/// Four bytes, the lowest first. Zero past the end.
fn number_at(bytes: &[u8], at: usize) -> usize {
    let number = bytes.get(at..).and_then(<[u8]>::first_chunk);
    number.map_or(0, |it| u32::from_le_bytes(*it) as usize)
}

/// Each record's kind and data, from the bytes that are left.
struct Records<'a>(&'a [u8]);

impl<'a> Iterator for Records<'a> {
    type Item = (u16, &'a [u8]);

    fn next(&mut self) -> Option<(u16, &'a [u8])> {
        let (kind, rest) = self.0.split_first_chunk()?;
        let (size, rest) = rest.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes(*size).into())?;
        self.0 = rest;
        Some((u16::from_le_bytes(*kind), data))
    }
}

/// The table of shared texts, which runs on through the records that continue it.
struct SharedTexts<'a> {
    data: &'a [u8],
    rest: Records<'a>,
}

impl SharedTexts<'_> {
    fn next_size(&mut self) -> Option<usize> {
        const IS_WIDE: usize = 1;
        const HAS_PHONETICS: usize = 4;
        const HAS_FONTS: usize = 8;
        const BYTES_A_FONT: usize = 4;
        if self.data.is_empty() {
            self.go_on()?;
        }
        if self.data.is_empty() {
            return Some(0);
        }
        let mut letters = self.number(2)?;
        let mut flags = self.number(1)?;
        let mut trailing_bytes = 0;
        if flags & HAS_FONTS != 0 {
            trailing_bytes = self.number(2)? * BYTES_A_FONT;
        }
        if flags & HAS_PHONETICS != 0 {
            trailing_bytes = trailing_bytes.saturating_add(self.number(4)?);
        }
        let mut size = 0;
        loop {
            let width = if flags & IS_WIDE != 0 { 2 } else { 1 };
            let here = letters.min(self.data.len() / width);
            self.data = &self.data[here * width..];
            size += here * width;
            letters -= here;
            if letters == 0 {
                break;
            }
            // Each record says anew how wide its letters are.
            self.go_on()?;
            flags = self.number(1)?;
        }
        while trailing_bytes > self.data.len() {
            trailing_bytes -= self.data.len();
            self.go_on()?;
        }
        self.data = &self.data[trailing_bytes..];
        Some(size)
    }

    fn go_on(&mut self) -> Option<()> {
        (_, self.data) = self.rest.next().filter(|(kind, _)| *kind == CONTINUE)?;
        Some(())
    }

    fn number(&mut self, size: usize) -> Option<usize> {
        let bytes = self.data.split_off(..size)?.iter().rev();
        Some(bytes.fold(0, |number, byte| number << 8 | usize::from(*byte)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_texts_are_measured_across_records() {
        // "abc" with one font, whose last letter is wide and in the next record; then "de".
        let mut texts = SharedTexts {
            data: b"\x03\0\x08\x01\0ab",
            rest: Records(b"\x3c\0\x05\0\x01c\0ff\x3c\0\x07\0ff\x02\0\0de\x0a\0\0\0"),
        };
        let sizes: Vec<usize> = std::iter::from_fn(|| texts.next_size()).collect();
        assert_eq!(sizes, [4, 2]);
    }
}

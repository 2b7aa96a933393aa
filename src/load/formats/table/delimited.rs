//! The rows of a CSV file, with any separator. Blank rows are left out.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use csv::StringRecord;

use super::rows::Row;
use crate::load::source::{Limits, size_in_words};
use crate::model::{FileId, Origin};

pub fn rows<'a>(
    text: &'a mut dyn Read,
    separator: u8,
    file: FileId,
    limits: Limits,
) -> impl Iterator<Item = io::Result<Row>> + 'a {
    let meter = Rc::new(Meter::default());
    let source = Metered {
        inner: text,
        meter: meter.clone(),
        record_bytes: limits.record_bytes,
    };
    let records = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .terminator(csv::Terminator::Any(b'\n'))
        .from_reader(source);
    let mut reader = RowReader {
        records,
        record: StringRecord::new(),
        meter,
        record_bytes: limits.record_bytes,
        separator,
        file,
        last_width: 0,
    };
    let rows = std::iter::from_fn(move || reader.next_row().transpose());
    rows.filter(|row| !row.as_ref().is_ok_and(Row::is_blank))
}

struct RowReader<'a> {
    records: csv::Reader<Metered<'a>>,
    /// The one that was read last.
    record: StringRecord,
    meter: Rc<Meter>,
    record_bytes: usize,
    separator: u8,
    file: FileId,
    last_width: usize,
}

impl RowReader<'_> {
    fn next_row(&mut self) -> io::Result<Option<Row>> {
        self.meter.allowance.set(self.record_bytes);
        let offset = self.records.position().byte();
        if !self.records.read_record(&mut self.record)? {
            return Ok(None);
        }
        let end = self.records.position();
        let breaks = self.record.as_slice().matches('\n').count() as u64;
        let is_unended = self.meter.has_ended.get() && end.byte() > self.meter.len.get();
        if is_unended && self.record.as_slice().ends_with('\n') {
            return Err(io::Error::other(format!(
                "a quote opened on line {} is never closed",
                end.line() - breaks
            )));
        }
        let origin = Origin {
            file: self.file,
            line: end.line().saturating_sub(breaks + 1) as u32,
            offset,
            len: (end.byte() - offset) as u32,
        };
        let width = self.record.len();
        let mut row = Row::within_limit(origin, self.record.iter().map(str::trim));
        if is_unended && width > 1 && width < self.last_width {
            row.fault = Some("the last row is cut short");
        } else if self.has_joined_rows() {
            row.fault = Some("a stray quote has joined several rows");
        }
        self.last_width = width;
        Ok(Some(row))
    }

    fn has_joined_rows(&self) -> bool {
        let is_a_row = |line: &str| line.contains(self.separator as char);
        let holds_rows =
            |cell: &str| cell.contains('\n') && cell.lines().rev().skip(1).all(is_a_row);
        self.record.iter().any(holds_rows) && self.record.as_slice().contains('"')
    }
}

/// How far the source has been read. The CSV reader owns the source, so this is shared.
#[derive(Default)]
struct Meter {
    /// How much more the present row may take.
    allowance: Cell<usize>,
    len: Cell<u64>,
    has_ended: Cell<bool>,
}

/// Refuses to read more than one record's worth, and adds a line feed at the end. A row that needs
/// that line feed was cut off, or has a quote that is never closed.
struct Metered<'a> {
    inner: &'a mut dyn Read,
    meter: Rc<Meter>,
    record_bytes: usize,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Meter {
            allowance,
            len,
            has_ended,
        } = &*self.meter;
        if allowance.get() == 0 {
            let most = size_in_words(self.record_bytes);
            return Err(io::Error::other(format!(
                "a row is larger than the limit of {most}; look for a quote that is never closed"
            )));
        }
        let read = self.inner.read(buffer)?;
        allowance.set(allowance.get().saturating_sub(read));
        len.set(len.get() + read as u64);
        if read == 0 && !has_ended.replace(true) {
            b"\n".as_slice().read(buffer)
        } else {
            Ok(read)
        }
    }
}

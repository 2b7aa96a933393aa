//! Cuts a stream of JSON into records, whatever holds them, and finds its feet again after damage.

use std::io::{self, Read};

use memchr::arch::all::packedpair::HeuristicFrequencyRank;
use memchr::memmem::{self, Finder, FinderBuilder};

use super::survey::{self, Records};
use super::window::Window;
use crate::load::draft::Draft;
use crate::load::formats::fhir::bundle::{self, Opening, Shape};
use crate::load::formats::json::{Cursor, Error, FileInfo, Role, Sink, measure};
use crate::load::formats::rules::{CUT_FILE, UNREADABLE_RECORD};
use crate::load::source::{Limits, size_in_words};
use crate::model::text::thousands;
use crate::model::{Gap, Origin};

pub struct Framer<'a> {
    window: Window<'a>,
    draft: &'a mut Draft,
    limits: Limits,
    /// The arrays and wrappers that are open around the next record, outermost first.
    open: Vec<Open>,
    /// The last good record was a line of its own.
    by_lines: bool,
    /// The first member's name in the last good record, by which the next can be found.
    opener: Vec<u8>,
    entry_list: Finder<'static>,
    damaged_records: usize,
}

enum Open {
    Array,
    Entries(Opening, Origin),
    /// An object with records under some of its keys.
    Wrapper,
}

/// Makes the search for `"entry"` look for its first quote and its `y`. By itself it would look for
/// `ry`, and stop at every "formulary".
struct EntryListRanks;

impl HeuristicFrequencyRank for EntryListRanks {
    fn rank(&self, byte: u8) -> u8 {
        match byte {
            b'y' => 0,
            b'"' => 1,
            _ => u8::MAX,
        }
    }
}

/// Enough to see a record's first member, however deeply it is indented.
const LOOKAHEAD: usize = 256;
/// A finding points at no more of a damaged stretch than this.
const MOST_DAMAGE_BYTES: u64 = 64 << 10;
/// With more damaged records than this, each is measured before it is parsed.
const MUCH_DAMAGE: usize = 100;
/// As deep as a reading thread follows a record.
const DEEPEST_RECORD: usize = 128;
/// These stand between records where files were joined.
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
const END_OF_FILE: u8 = 0x1a;
/// Starts each record of a JSON text sequence.
const RECORD_SEPARATOR: u8 = 0x1e;

impl<'a> Framer<'a> {
    pub fn new(
        reader: &'a mut dyn Read,
        file: FileInfo,
        limits: Limits,
        sink: &'a mut dyn Sink,
        draft: &'a mut Draft,
    ) -> Self {
        Framer {
            window: Window::new(reader, file, sink),
            draft,
            limits,
            open: Vec::new(),
            by_lines: false,
            opener: Vec::new(),
            damaged_records: 0,
            entry_list: FinderBuilder::new()
                .build_forward_with_ranker(EntryListRanks, bundle::ENTRY_LIST),
        }
    }

    /// Only a file whose first records are wrapped is searched for wrappers, since that takes time.
    pub fn run(mut self, records: Records) -> io::Result<()> {
        while let Some(byte) = self.next_token() {
            let is_in_wrapper = matches!(self.open.last(), Some(Open::Wrapper));
            let step = match byte {
                b'"' if is_in_wrapper => self.wrapper_member(),
                b'}' if is_in_wrapper => self.close(),
                b'{' if records == Records::Wrapped && self.is_at_wrapper() => {
                    self.open.push(Open::Wrapper);
                    self.window.advance(1);
                    Ok(())
                }
                b'{' => self.object(),
                b'[' if self.open.len() < self.limits.nesting => {
                    self.open.push(Open::Array);
                    self.window.advance(1);
                    Ok(())
                }
                b'[' => Err(self.too_deep()),
                b']' if !self.open.is_empty() && !is_in_wrapper => self.close(),
                _ => Err("not a JSON object".to_owned()),
            };
            if let Err(cause) = step {
                self.damaged_records += 1;
                let origin = self.window.origin(0);
                self.skip_damage();
                let len =
                    (self.window.origin(0).offset - origin.offset).min(MOST_DAMAGE_BYTES) as u32;
                self.draft.findings.add(
                    UNREADABLE_RECORD
                        .found(Origin { len, ..origin }, cause)
                        .leaving(Gap::Record),
                );
            }
        }
        let end = self.window.origin(0);
        self.window.finish()?;
        if !self.open.is_empty() {
            self.draft.findings.add(
                CUT_FILE
                    .found(end, "the file ends before its list is closed")
                    .leaving(Gap::Missing),
            );
        }
        Ok(())
    }

    fn too_deep(&self) -> String {
        format!(
            "lists nest deeper than the limit of {} levels",
            self.limits.nesting
        )
    }

    /// Steps over whatever may stand between records.
    fn next_token(&mut self) -> Option<u8> {
        loop {
            let rest = self.window.rest();
            let between = if rest.starts_with(BYTE_ORDER_MARK) {
                BYTE_ORDER_MARK.len()
            } else {
                rest.iter().take_while(|byte| is_filler(**byte)).count()
            };
            match rest.first().copied() {
                Some(byte) if between == 0 => return Some(byte),
                Some(_) => self.window.advance(between),
                None if self.window.refill() => {}
                None => return None,
            }
        }
    }

    /// Runs `read` on the unread bytes, with more of them each time that it comes to their end.
    fn with_enough<T>(
        &mut self,
        read: impl Fn(&mut Cursor) -> Result<T, Error>,
    ) -> Result<(T, usize), String> {
        loop {
            let mut cursor = Cursor::new(self.window.rest());
            let result = read(&mut cursor).map(|found| (found, cursor.at));
            let seen = result
                .as_ref()
                .map_or(self.window.rest().len(), |(_, len)| *len);
            match result {
                Ok(_) | Err(Error::Cut) if seen > self.limits.record_bytes => {
                    return Err(format!(
                        "the record is larger than the limit of {}",
                        size_in_words(self.limits.record_bytes)
                    ));
                }
                Err(Error::Cut) if self.window.refill() => {}
                result => return result.map_err(|error| error.to_string()),
            }
        }
    }

    fn is_at_wrapper(&mut self) -> bool {
        let is_entry = matches!(self.open.last(), Some(Open::Entries(..)));
        !is_entry
            && self.open.len() < self.limits.nesting
            && matches!(self.with_enough(survey::value), Ok((Records::Wrapped, _)))
    }

    /// Steps to a member's value if that holds records, and otherwise past it.
    fn wrapper_member(&mut self) -> Result<(), String> {
        let (is_other_list, len) = self.with_enough(|cursor| {
            cursor.skip()?;
            cursor.expect(b':')?;
            let is_list = cursor.peek()? == b'[';
            let start = cursor.at;
            if survey::value(cursor)? != Records::Absent {
                cursor.at = start;
                return Ok(false);
            }
            // A number at the end of the window may go on.
            cursor.peek()?;
            Ok(is_list)
        })?;
        if is_other_list {
            self.draft
                .skip(self.window.file(), "JSON array beside the data");
        }
        self.window.advance(len);
        Ok(())
    }

    fn object(&mut self) -> Result<(), String> {
        let role = match self.open.last() {
            Some(Open::Entries(_, origin)) => Role::Entry {
                bundle: origin.offset,
            },
            _ => Role::Record,
        };
        if let Some(len) = self.whole_line() {
            self.by_lines = true;
            self.window.take_line(len, role);
            return Ok(());
        }
        // Records that are never closed each seem to hold all the others, to the end of the file.
        if self.damaged_records > MUCH_DAMAGE
            && measure::nests_deeper(self.window.rest(), DEEPEST_RECORD)
        {
            return Err(format!(
                "the record is not closed, or nests deeper than the limit of {DEEPEST_RECORD} levels"
            ));
        }
        match self.with_enough(|cursor| bundle::probe(cursor, role))? {
            (Shape::Record, len) if self.has_too_many_values(&self.window.rest()[..len]) => {
                return Err(format!(
                    "the record has more than the limit of {} values",
                    thousands(self.limits.record_values)
                ));
            }
            (Shape::Record, len) => {
                self.by_lines =
                    self.window.column() == 0 && !self.window.rest()[..len].contains(&b'\n');
                let first_name = first_name(self.window.rest());
                if self.opener != first_name {
                    self.opener = first_name.to_vec();
                }
                self.window.take(len, role);
            }
            (Shape::Bundle(_), _) if self.open.len() >= self.limits.nesting => {
                return Err(self.too_deep());
            }
            (Shape::Bundle(opening), len) => {
                self.open
                    .push(Open::Entries(opening, self.window.origin(len)));
                self.window.advance(len);
            }
        }
        Ok(())
    }

    fn has_too_many_values(&self, record: &[u8]) -> bool {
        measure::has_more_values(record, self.limits.record_values)
    }

    /// The length of a line of NDJSON, found without parsing. Inside one valid value,
    /// `}` is never followed by `{`, so such a line is whole or else damaged.
    fn whole_line(&mut self) -> Option<usize> {
        if !self.open.is_empty() || self.window.column() > 0 {
            return None;
        }
        let mut end = memchr::memchr(b'\n', self.window.rest());
        if end.is_none() && self.by_lines && self.window.refill() {
            end = memchr::memchr(b'\n', self.window.rest());
        }
        let end = end?;
        let rest = self.window.rest();
        let line = rest[..end].trim_ascii_end();
        let is_followed = rest[end..]
            .trim_ascii_start()
            .first()
            .map_or(self.window.has_ended(), |next| *next == b'{');
        let is_whole = line.ends_with(b"}")
            && is_followed
            && line.len() <= self.limits.record_bytes
            && !self.has_too_many_values(line);
        (is_whole && self.entry_list.find(line).is_none()).then_some(line.len())
    }

    fn close(&mut self) -> Result<(), String> {
        let mut len = 1;
        if let Some(Open::Entries(opening, origin)) = self.open.last() {
            let opening = opening.clone();
            let origin = *origin;
            let (bundle, closing_len) = self.with_enough(|cursor| opening.close(cursor))?;
            len = closing_len;
            self.draft.pages.extend(bundle::page(&bundle, origin));
        }
        self.open.pop();
        self.window.advance(len);
        Ok(())
    }

    /// Moves from the start of a damaged record to the start of the next one.
    fn skip_damage(&mut self) {
        let start_column = self.window.column();
        // Nothing tells where a damaged wrapper's next member starts.
        if matches!(self.open.last(), Some(Open::Wrapper)) {
            self.open.clear();
        }
        if self.opener.is_empty() {
            self.opener = first_name(self.window.rest()).to_vec();
        }
        // The last byte before the present one that is not white space.
        let mut before = 0;
        loop {
            let rest = self.window.rest();
            let len = match rest {
                [] => 0,
                [b'\n', ..] => 1,
                [_, after @ ..] => {
                    memchr::memchr2(b'{', b'\n', after).map_or(rest.len(), |at| at + 1)
                }
            };
            before = rest[..len]
                .trim_ascii_end()
                .last()
                .copied()
                .unwrap_or(before);
            self.window.advance(len);
            if self.window.rest().len() < LOOKAHEAD {
                self.window.refill();
            }
            let rest = self.window.rest();
            let column = self.window.column();
            let Some(&byte) = rest.first() else {
                return self.open.clear();
            };
            let is_next = match self.open.last() {
                None if byte == b'{' => column == 0 || before == b'}',
                None => column == 0 && self.by_lines && !b" \t\r\n}]".contains(&byte),
                Some(_) if byte != b'{' => false,
                Some(_)
                    if column == 0
                        && start_column > 0
                        && !bundle::opens_entry(first_name(rest)) =>
                {
                    return self.open.clear();
                }
                Some(Open::Entries(..)) => bundle::opens_entry(first_name(rest)),
                Some(Open::Array | Open::Wrapper) => {
                    first_name(rest) == self.opener && (before == b',' || column == start_column)
                }
            };
            if is_next {
                return;
            }
        }
    }
}

fn is_filler(byte: u8) -> bool {
    matches!(
        byte,
        b' ' | b'\t'..=b'\r' | b',' | END_OF_FILE | RECORD_SEPARATOR
    )
}

/// The name of the first member of the object that starts `bytes`.
fn first_name(bytes: &[u8]) -> &[u8] {
    let head = &bytes[..bytes.len().min(LOOKAHEAD)];
    let name = head
        .strip_prefix(b"{")
        .and_then(|rest| rest.trim_ascii_start().strip_prefix(b"\""));
    name.and_then(|name| Some(&name[..memmem::find(name, b"\"")?]))
        .unwrap_or_default()
}

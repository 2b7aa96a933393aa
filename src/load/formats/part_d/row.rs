//! A Part D table's header and rows, and their fields by name.

use std::ops::Range;

use foldhash::HashMap;
use rust_decimal::Decimal;

use crate::load::draft::Draft;
use crate::load::formats::coinsurance;
use crate::load::formats::rules::UNREADABLE_VALUE;
use crate::model::text::{excerpt, stated, without_grouping, without_point};
use crate::model::{Answer, Gap, Origin};

/// The columns that [`Row::segment`] reads.
pub const PLAN_COLUMNS: [&str; 3] = ["CONTRACT_ID", "PLAN_ID", "SEGMENT_ID"];

pub struct Header {
    columns: HashMap<String, usize>,
    /// The first column that has a name, and that name. A spreadsheet may leave a margin before it.
    first_named: usize,
    first_name: String,
    width: usize,
    separator: u8,
}

impl Header {
    pub fn parse(line: &str) -> Header {
        // A table that went through a spreadsheet may have lost its pipes.
        let separator = b"|\t;,"
            .iter()
            .copied()
            .find(|it| line.as_bytes().contains(it))
            .unwrap_or(b'|');
        let names: Vec<String> = line
            .split(separator as char)
            .map(|name| trim(name).to_uppercase().replace(' ', "_"))
            .collect();
        let written = line.split(separator as char).map(trim);
        let first = written.enumerate().find(|(_, name)| !name.is_empty());
        let (first_named, first_name) = first.unwrap_or_default();
        Header {
            first_named,
            first_name: first_name.to_owned(),
            width: names.len(),
            columns: names.into_iter().zip(0..).collect(),
            separator,
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.columns.contains_key(name)
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.get(name).copied()
    }

    /// Puts where each field of a line ends at the start of `ends`, and returns that part.
    fn find_ends<'e>(&self, line: &str, ends: &'e mut Vec<usize>) -> &'e [usize] {
        if ends.len() <= line.len() {
            ends.resize(line.len() + 1, 0);
        }
        let mut fields = 0;
        if self.separator == b'|' {
            // Fields are a few bytes long, so a loop with no branch beats a search for each.
            for (at, byte) in line.bytes().enumerate() {
                ends[fields] = at;
                fields += usize::from(byte == b'|');
            }
        } else {
            let mut is_quoted = false;
            for at in memchr::memchr2_iter(self.separator, b'"', line.as_bytes()) {
                if line.as_bytes()[at] == b'"' {
                    is_quoted = !is_quoted;
                } else if !is_quoted {
                    ends[fields] = at;
                    fields += 1;
                }
            }
        }
        ends[fields] = line.len();
        &ends[..=fields]
    }
}

/// A blank is one space.
fn trim(field: &str) -> &str {
    let field = field.trim_ascii();
    field
        .strip_prefix('"')
        .and_then(|inner| inner.strip_suffix('"'))
        .map_or(field, str::trim_ascii)
}

pub struct Row<'a> {
    header: &'a Header,
    line: &'a str,
    /// Where each field ends.
    ends: &'a [usize],
    pub origin: Origin,
}

impl<'a> Row<'a> {
    pub fn split(
        header: &'a Header,
        line: &'a str,
        origin: Origin,
        ends: &'a mut Vec<usize>,
    ) -> Result<Row<'a>, String> {
        let ends = header.find_ends(line, ends);
        if ends.len() < header.width
            || !line[ends[header.width - 1]..]
                .bytes()
                .all(|it| it == header.separator || it == b' ')
        {
            return Err(format!(
                "the row has {} fields, but the header has {}",
                ends.len(),
                header.width
            ));
        }
        Ok(Row {
            header,
            line,
            ends,
            origin,
        })
    }

    fn start_of(&self, column: usize) -> usize {
        match column {
            0 => 0,
            _ => self.ends[column - 1] + 1,
        }
    }

    fn at(&self, column: usize) -> &'a str {
        without_point(trim(&self.line[self.start_of(column)..self.ends[column]]))
    }

    /// Some neighbouring fields as they are written, with what separates them.
    pub fn raw(&self, columns: &Range<usize>) -> &'a [u8] {
        &self.line.as_bytes()[self.start_of(columns.start)..self.ends[columns.end - 1]]
    }

    /// Files that were joined repeat their header.
    pub fn is_header(&self) -> bool {
        self.at(self.header.first_named)
            .trim_start_matches('\u{feff}')
            .eq_ignore_ascii_case(&self.header.first_name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.header.has(name)
    }

    /// A spreadsheet's last row, which only adds up the others.
    pub fn is_total(&self) -> bool {
        let is_total = |column| self.at(column).eq_ignore_ascii_case("total");
        is_total(0) || is_total(self.header.first_named)
    }

    pub fn rxcui(&self) -> Option<String> {
        self.text("RXCUI").map(without_grouping)
    }

    /// Empty for a column that this year's table does not have.
    pub fn get(&self, name: &str) -> &'a str {
        self.header.column(name).map_or("", |it| self.at(it))
    }

    pub fn text(&self, name: &str) -> Option<String> {
        stated(self.get(name))
    }

    pub fn required(&self, name: &str) -> Result<String, String> {
        self.text(name).ok_or_else(|| format!("{name} is blank"))
    }

    /// `S5921-383`, which all segments of a plan share.
    pub fn plan(&self) -> Result<String, String> {
        Ok(format!(
            "{}-{:0>3}",
            self.required("CONTRACT_ID")?,
            self.required("PLAN_ID")?
        ))
    }

    /// The plan, with its segment if it has several.
    pub fn segment(&self) -> Result<String, String> {
        let plan = self.plan()?;
        match self.text("SEGMENT_ID") {
            Some(segment) if segment.bytes().any(|digit| digit != b'0') => {
                Ok(format!("{plan}-{segment:0>3}"))
            }
            _ => Ok(plan),
        }
    }
}

/// What was made of some of a row's columns.
pub enum Reading<T> {
    Clean(T),
    /// It gave a finding, which each row with the same text must give too.
    Faulty(T),
}

/// Reads typed values, and notes those that are not of their type.
pub struct Values<'a> {
    pub row: &'a Row<'a>,
    pub draft: &'a mut Draft,
    /// Nothing was wrong, so the result can stand for other rows with the same text.
    is_clean: bool,
}

impl<'a> Values<'a> {
    pub fn of(row: &'a Row<'a>, draft: &'a mut Draft) -> Values<'a> {
        Values {
            row,
            draft,
            is_clean: true,
        }
    }

    pub fn reading<T>(&self, value: T) -> Reading<T> {
        if self.is_clean {
            Reading::Clean(value)
        } else {
            Reading::Faulty(value)
        }
    }

    pub fn unreadable(&mut self, name: &str, expected: &str) {
        self.is_clean = false;
        let message = format!(
            "{name} should be {expected} but is \"{}\"",
            excerpt(self.row.get(name))
        );
        self.draft.findings.add(
            UNREADABLE_VALUE
                .found(self.row.origin, message)
                .on(&format!("row {}", self.row.origin.line))
                .leaving(Gap::Value),
        );
    }

    pub fn flag(&mut self, name: &str) -> Answer {
        match self.row.get(name) {
            "Y" | "y" | "1" => return Answer::Yes,
            "N" | "n" | "0" => return Answer::No,
            "" => {}
            _ => self.unreadable(name, "Y or N"),
        }
        Answer::NotStated
    }

    pub fn number(&mut self, name: &str) -> Option<Decimal> {
        let text = self.row.get(name);
        if text.is_empty() || text == "." {
            return None;
        }
        let Ok(number) = text.parse::<Decimal>() else {
            self.unreadable(name, "a number");
            return None;
        };
        Some(number.normalize())
    }

    /// A fraction, in percent.
    pub fn rate(&mut self, name: &str) -> Option<Decimal> {
        let fraction = self.number(name)?;
        if let Some(complaint) = coinsurance::complaint(fraction) {
            self.is_clean = false;
            let origin = self.row.origin;
            let finding = coinsurance::RATE_AS_PERCENT.found(origin, format!("{name} {complaint}"));
            self.draft
                .findings
                .add(finding.on(&format!("row {}", origin.line)));
        }
        Some(coinsurance::percent_of_rate(fraction))
    }
}

//! A Part D table's header and rows, and their fields by name.

use foldhash::HashMap;
use rust_decimal::Decimal;

use crate::load::draft::Draft;
use crate::load::formats::rules::UNREADABLE_VALUE;
use crate::model::text::{excerpt, stated, without_point};
use crate::model::{Answer, Gap, Origin};

pub struct Header {
    columns: HashMap<String, usize>,
    first: String,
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
            .map(|name| trim(name).to_uppercase())
            .collect();
        Header {
            first: names[0].clone(),
            width: names.len(),
            columns: names.into_iter().zip(0..).collect(),
            separator,
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.columns.contains_key(name)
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
        ends.clear();
        let mut is_quoted = false;
        for (at, byte) in line.bytes().enumerate() {
            if byte == b'"' && header.separator != b'|' {
                is_quoted = !is_quoted;
            }
            if byte == header.separator && !is_quoted {
                ends.push(at);
            }
        }
        ends.push(line.len());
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

    fn at(&self, column: usize) -> &'a str {
        let start = if column == 0 {
            0
        } else {
            self.ends[column - 1] + 1
        };
        without_point(trim(&self.line[start..self.ends[column]]))
    }

    /// Files that were joined repeat their header.
    pub fn is_header(&self) -> bool {
        self.at(0)
            .trim_start_matches('\u{feff}')
            .eq_ignore_ascii_case(&self.header.first)
    }

    /// Empty for a column that this year's table does not have.
    pub fn get(&self, name: &str) -> &'a str {
        self.header
            .columns
            .get(name)
            .map_or("", |column| self.at(*column))
    }

    pub fn text(&self, name: &str) -> Option<String> {
        stated(self.get(name))
    }

    pub fn required(&self, name: &str) -> Result<String, String> {
        self.text(name).ok_or_else(|| format!("{name} is blank"))
    }

    /// These fields joined, to recognise values that have been read before.
    pub fn key(&self, names: &[&str], key: &mut String) {
        key.clear();
        for name in names {
            key.push_str(self.get(name));
            key.push('|');
        }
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

/// Reads typed values, and notes those that are not of their type.
pub struct Values<'a> {
    pub row: &'a Row<'a>,
    pub draft: &'a mut Draft,
    /// Nothing was wrong, so the result can stand for other rows with the same text.
    pub is_clean: bool,
}

impl<'a> Values<'a> {
    pub fn of(row: &'a Row<'a>, draft: &'a mut Draft) -> Values<'a> {
        Values {
            row,
            draft,
            is_clean: true,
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
}

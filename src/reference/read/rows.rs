//! What the readers share: finding columns, and judging a file by its rows.

use anyhow::{Result, bail};
use jiff::civil::Date;

use crate::model::text::count;

/// A file may have one unreadable row in this many. More means that it is not what it seems.
const ROWS_FOR_EACH_FAULT: usize = 1000;
const CENTURY: i16 = 2000;
const YEARS_IN_A_CENTURY: i16 = 100;

/// What came of one row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Used,
    NotNeeded,
    Unreadable,
}

#[derive(Default)]
pub struct Tally {
    rows: usize,
    used: usize,
    unreadable: usize,
    first_unreadable_line: Option<u64>,
    /// As it is when the file was cut short.
    last_is_unreadable: bool,
}

impl Tally {
    pub fn add(&mut self, line: u64, fate: Fate) {
        self.rows += 1;
        self.last_is_unreadable = fate == Fate::Unreadable;
        match fate {
            Fate::Used => self.used += 1,
            Fate::NotNeeded => {}
            Fate::Unreadable => {
                self.unreadable += 1;
                self.first_unreadable_line.get_or_insert(line);
            }
        }
    }

    /// Fails for a file that must not be installed. A few bad rows are only worth a note.
    pub fn verdict(&self, label: &str) -> Result<Option<String>> {
        let Some(line) = self.first_unreadable_line else {
            if self.used == 0 {
                bail!("{label} has no rows of products or packages; download it again.");
            }
            return Ok(None);
        };
        let rows = count(self.unreadable, "row");
        let fault = format!("{label}: {rows} could not be read, from line {line}");
        if self.last_is_unreadable
            || self.used == 0
            || self.unreadable > self.rows / ROWS_FOR_EACH_FAULT
        {
            bail!("{fault}. It is damaged or cut short; download it again.");
        }
        Ok(Some(format!("{fault}; the rest was installed.")))
    }
}

/// A table's column names, without differences of case, quotes, spaces and underscores.
pub struct Header(Vec<String>);

impl Header {
    pub fn new(line: &str, separator: char) -> Header {
        Header(line.split(separator).map(plain).collect())
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let name = plain(name);
        self.0.iter().position(|own| *own == name)
    }

    pub fn require(&self, name: &str) -> Result<usize> {
        match self.find(name) {
            Some(column) => Ok(column),
            None => bail!("it has no column \"{name}\"; give the file as it was published"),
        }
    }
}

fn plain(name: &str) -> String {
    let letters = name.chars().filter(char::is_ascii_alphanumeric);
    letters.map(|letter| letter.to_ascii_lowercase()).collect()
}

/// Month, day and year between slashes, or an ISO date.
pub fn date(text: &str) -> Option<Date> {
    let Some((month, rest)) = text.split_once('/') else {
        return text.parse().ok();
    };
    let (day, year) = rest.split_once('/')?;
    let mut year: i16 = year.parse().ok()?;
    if (0..YEARS_IN_A_CENTURY).contains(&year) {
        year += CENTURY;
    }
    Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
}

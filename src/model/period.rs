use std::fmt;

use jiff::civil::Date;

use super::text::is_digits;

const YEAR_DIGITS: usize = 4;
/// Of a year, a month and a day.
const PART_DIGITS: [usize; 3] = [YEAR_DIGITS, 2, 2];

/// A date as published: a day, a month or a year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Day {
    pub first: Date,
    pub last: Date,
}

impl Day {
    /// Reads `2026`, `2026-03` or `2026-03-01`. A time after the day is left off.
    pub fn parse(text: &str) -> Option<Day> {
        let date = text.trim().split(['T', ' ']).next()?;
        let parts: Vec<&str> = date.split('-').collect();
        for (part, digits) in parts.iter().zip(PART_DIGITS) {
            if part.len() != digits || !is_digits(part) {
                return None;
            }
        }
        // A month or a day that is left out is the first.
        let part = |index: usize| parts.get(index).map_or(Ok(1), |part| part.parse()).ok();
        let first = Date::new(parts[0].parse().ok()?, part(1)?, part(2)?).ok()?;
        let last = match parts.len() {
            1 => first.last_of_year(),
            2 => first.last_of_month(),
            3 => first,
            _ => return None,
        };
        Some(Day { first, last })
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else if self.first.month() == self.last.month() {
            write!(f, "{:04}-{:02}", self.first.year(), self.first.month())
        } else {
            write!(f, "{:04}", self.first.year())
        }
    }
}

/// From a day to a day, both included. Either end may be open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Period {
    pub start: Option<Day>,
    pub end: Option<Day>,
}

impl Period {
    pub fn year(year: &str) -> Option<Period> {
        if year.len() != YEAR_DIGITS {
            return None;
        }
        let Day { first, last } = Day::parse(year)?;
        let day = |date| {
            Some(Day {
                first: date,
                last: date,
            })
        };
        Some(Period {
            start: day(first),
            end: day(last),
        })
    }

    pub fn first(&self) -> Date {
        self.start.map_or(Date::MIN, |day| day.first)
    }

    pub fn last(&self) -> Date {
        self.end.map_or(Date::MAX, |day| day.last)
    }

    pub fn overlaps(&self, other: &Period) -> bool {
        self.first() <= other.last() && other.first() <= self.last()
    }

    pub fn words(&self) -> Option<String> {
        match (self.start, self.end) {
            (Some(start), Some(end)) => Some(format!("{start} to {end}")),
            (Some(start), None) => Some(format!("from {start}")),
            (None, Some(end)) => Some(format!("until {end}")),
            (None, None) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn partial_dates_cover_their_whole_span_and_print_as_published() {
        for (text, last) in [
            ("2026", "2026-12-31"),
            ("2028-02", "2028-02-29"),
            ("2026-03-04", "2026-03-04"),
        ] {
            let day = Day::parse(text).unwrap();
            assert_eq!(
                (day.to_string(), day.last.to_string()),
                (text.into(), last.into())
            );
        }
        for wrong in [
            "2026-02-30",
            "01/02/2026",
            "20260101",
            "2026-1-1",
            "",
            "2026-01-01-01",
        ] {
            assert_eq!(Day::parse(wrong), None, "{wrong}");
        }
    }
}

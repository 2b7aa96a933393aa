//! Reads a column that is given to one restriction, whether it holds ticks, amounts or prose.

use super::requirements;
use super::rows::Row;
use crate::model::text::slug;
use crate::model::{Answer, Requirement, Restriction};

/// With no other prose in its column, a cell of fewer words is more likely a slip than a condition.
const FEWEST_WORDS_OF_PROSE: usize = 3;
/// A cell that starts with one of these gives no answer.
const DOUBTS: [&str; 8] = [
    "tbd", "maybe", "varies", "pending", "see", "unknown", "unclear", "possibly",
];

pub fn plain_flag(cell: &str) -> Option<Answer> {
    match cell.to_lowercase().as_str() {
        "y" | "yes" | "x" | "true" | "t" | "1" | "✓" | "✔" | "√" | "•" | "●" | "required" => {
            Some(Answer::Yes)
        }
        "n" | "no" | "false" | "f" | "0" | "none" | "not required" => Some(Answer::No),
        "?" | "unknown" | "not stated" | "n/a" | "na" | "null" => Some(Answer::NotStated),
        _ => None,
    }
}

pub fn is_blank(cell: &str) -> bool {
    cell.trim_matches(['-', '–', '—']).is_empty()
}

pub fn is_doubt(cell: &str) -> bool {
    cell == "?" || DOUBTS.contains(&slug(cell).split('-').next().unwrap_or_default())
}

pub struct FlagColumn {
    pub column: usize,
    pub restriction: Restriction,
    /// How many of its cells are of each kind.
    filled: usize,
    noes: usize,
    prose: usize,
    /// Prose that names the restriction, as "PA required under age 6" does.
    naming: usize,
}

impl FlagColumn {
    pub fn survey(column: usize, restriction: Restriction, rows: &[Row]) -> FlagColumn {
        let mut survey = FlagColumn {
            column,
            restriction,
            filled: 0,
            noes: 0,
            prose: 0,
            naming: 0,
        };
        for cell in rows
            .iter()
            .map(|row| row.cell(column))
            .filter(|cell| !is_blank(cell))
        {
            survey.filled += 1;
            match plain_flag(cell) {
                Some(Answer::No) => survey.noes += 1,
                Some(_) => {}
                None => {
                    survey.prose += 1;
                    survey.naming +=
                        usize::from(requirements::mention(cell, restriction).is_some());
                }
            }
        }
        survey
    }

    fn is_prose(&self) -> bool {
        2 * self.prose > self.filled
    }

    pub fn says_no(&self) -> bool {
        self.noes > 0 && !self.is_prose()
    }

    /// Among ticks or prose a blank is no. Among yeses and noes it is a gap, and so is an empty
    /// column in a table that spells out its noes.
    pub fn blank(&self, table_says_no: bool) -> Answer {
        if self.says_no() || (table_says_no && self.filled == 0) {
            Answer::NotStated
        } else {
            Answer::No
        }
    }

    /// What a cell that is not blank says. `None` when it is neither yes nor no.
    pub fn read(&self, cell: &str) -> Option<Requirement> {
        if let Some(answer) = plain_flag(cell) {
            return Some(answer.into());
        }
        let is_limit = self.restriction == Restriction::QuantityLimit;
        if is_limit && cell.starts_with(|c: char| c.is_ascii_digit()) {
            return Some(Answer::Yes.into());
        }
        if let Some(said) = requirements::stated(cell, self.restriction) {
            return Some(said);
        }
        let first_word = cell.split([' ', ',', ';']).next().unwrap_or_default();
        if let Some(answer) = requirements::bare_negation(cell) {
            Some(answer.into())
        } else if is_doubt(cell) {
            None
        } else if plain_flag(first_word) == Some(Answer::Yes)
            || requirements::is_hinted(cell, self.restriction)
        {
            Some(Requirement {
                applies: Answer::Yes,
                new_starts_only: requirements::new_starts(cell),
            })
        } else if requirements::looks_like_codes(cell)
            || (!is_limit && 2 * self.naming > self.filled)
        {
            // Where the other cells name the restriction, this one is about something else.
            Some(Answer::NotStated.into())
        } else if (self.is_prose() && self.prose > 1)
            || cell.split(' ').count() >= FEWEST_WORDS_OF_PROSE
        {
            Some(Requirement {
                applies: Answer::Yes,
                new_starts_only: requirements::new_starts(cell),
            })
        } else {
            None
        }
    }
}

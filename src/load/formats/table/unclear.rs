//! What to say of a table whose columns cannot be told.

use super::headers::{ColumnChoice, Role};
use super::parts::{HEADER_WITHIN, widest};
use super::rows::{Row, column_letters};
use super::unknown_header;
use crate::drug::Glance;
use crate::load::column_sample::ColumnSample;
use crate::model::text::{line, slug, some_of};

const MOST_COLUMNS_NAMED: usize = 20;
const LONGEST_VALUE: usize = 24;
const VALUES_SHOWN: usize = 2;

impl ColumnSample {
    pub fn as_drug(&self) -> ColumnChoice {
        self.in_role(Role::Drug)
    }

    pub fn as_tier(&self) -> ColumnChoice {
        self.in_role(Role::Tier)
    }

    fn in_role(&self, role: Role) -> ColumnChoice {
        let column = self.name.clone();
        ColumnChoice { role, column }
    }
}

/// The columns under the widest row, which is taken for the header. Plain text has none.
pub fn sample(rows: &[Row], choices: &[ColumnChoice]) -> Vec<ColumnSample> {
    let head = &rows[..rows.len().min(HEADER_WITHIN)];
    let width = |at: &usize| head[*at].filled().count();
    let Some(at) = widest(head).filter(|at| width(at) > 1 || !choices.is_empty()) else {
        return Vec::new();
    };
    let header = &head[at];
    // A row that `--column` names is read as the header, so to name a row of data would lose drugs.
    let is_a_drug = |(_, cell): (usize, &str)| Glance::at(cell).opens_with_drug;
    let may_be_data = (0..at).any(|above| width(&above) > 1)
        || header.filled().any(is_a_drug)
        || !unknown_header::is_certain(head, at);
    let slugs: Vec<String> = header.cells.iter().map(|cell| slug(cell)).collect();
    let describe = |(column, cell): (usize, &str)| {
        let letter = column_letters(column);
        let own = &slugs[column];
        let is_repeated = slugs[..column].contains(own);
        let name = if may_be_data || is_repeated || own.is_empty() {
            letter.clone()
        } else {
            own.clone()
        };
        ColumnSample {
            letter,
            header: shortened(cell),
            values: first_values(&head[at + 1..], column),
            name,
        }
    };
    header.filled().map(describe).collect()
}

fn first_values(rows: &[Row], column: usize) -> Vec<String> {
    let mut values = Vec::new();
    for row in rows {
        let value = shortened(row.cell(column));
        if !value.is_empty() && !values.contains(&value) && values.len() < VALUES_SHOWN {
            values.push(value);
        }
    }
    values
}

/// The reason, which completes "it is …".
pub fn reason(sample: &[ColumnSample], rows_seen: usize, choices: &[ColumnChoice]) -> String {
    let within = if rows_seen < HEADER_WITHIN {
        String::new()
    } else {
        format!(" in its first {HEADER_WITHIN} rows")
    };
    if sample.is_empty() {
        return format!("plain text, or a table with no header{within}");
    }
    let describe = |column: &ColumnSample| {
        let values = column.values.join(", ");
        format!("{} \"{}\" ({values})", column.letter, column.header)
    };
    let columns: Vec<String> = sample.iter().map(describe).collect();
    let problem = if choices.is_empty() {
        "whose drug and tier columns cannot be told"
    } else {
        "that lacks a drug column or one named with --column"
    };
    format!(
        "a table {problem}{within}; its columns are {}; name them with --column drug=HEADER --column tier=HEADER, or by letter",
        some_of(&columns, MOST_COLUMNS_NAMED, ", ")
    )
}

fn shortened(cell: &str) -> String {
    let text = line(cell);
    match text.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

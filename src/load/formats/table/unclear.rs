//! What to say of a table whose columns cannot be told.

use super::headers::ColumnChoice;
use super::parts::HEADER_WITHIN;
use super::rows::{Row, column_letters};
use crate::model::text::{line, some_of};

const MOST_COLUMNS_NAMED: usize = 20;
const LONGEST_VALUE: usize = 24;
const VALUES_SHOWN: usize = 2;

/// The reason, which completes "it is …".
pub fn reason(rows: &[Row], choices: &[ColumnChoice]) -> String {
    let head = &rows[..rows.len().min(HEADER_WITHIN)];
    let width = |at: &usize| head[*at].filled().count();
    let widest = (0..head.len()).rev().max_by_key(width);
    let Some(header) = widest.filter(|at| width(at) > 1 || !choices.is_empty()) else {
        return "plain text, or a table with no header".into();
    };
    let describe = |(column, name): (usize, &str)| {
        let mut values: Vec<String> = Vec::new();
        for row in &head[header + 1..] {
            let value = shortened(row.cell(column));
            if !value.is_empty() && !values.contains(&value) && values.len() < VALUES_SHOWN {
                values.push(value);
            }
        }
        let name = shortened(name);
        format!(
            "{} \"{name}\" ({})",
            column_letters(column),
            values.join(", ")
        )
    };
    let columns: Vec<String> = head[header].filled().map(describe).collect();
    let problem = if choices.is_empty() {
        "whose drug and tier columns cannot be told"
    } else {
        "that lacks a drug column or one named with --column"
    };
    format!(
        "a table {problem}; its columns are {}; name them with --column drug=HEADER --column tier=HEADER, or by letter",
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

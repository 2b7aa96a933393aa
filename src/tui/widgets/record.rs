//! A source record as it stands in its file.

use std::ops::Range;

use ratatui::text::Span;

use super::doc::Doc;
use crate::tui::data::Data;
use crate::tui::record::SourceRecord;
use crate::tui::theme::{DIM, PLAIN};

/// Deep nesting must leave room for the text, so it takes at most one part in this many.
const INDENT_SHARE: usize = 3;

/// Where the record is.
pub fn title(record: &SourceRecord, data: &Data) -> String {
    let inventory = record.key.loaded(data).catalog.inventory();
    inventory.place(record.key.origin)
}

/// Adds those of the `wanted` lines that the record has, with the faulty one marked.
pub fn describe(doc: &mut Doc, record: &SourceRecord, wanted: Range<usize>) {
    match &record.text {
        None => doc.paragraph("Reading…", DIM),
        Some(Err(problem)) => doc.warning(problem),
        Some(Ok(text)) => {
            for (at, line) in text
                .lines
                .iter()
                .enumerate()
                .take(wanted.end)
                .skip(wanted.start)
            {
                add_line(doc, line, text.focus == Some(at));
            }
        }
    }
}

fn add_line(doc: &mut Doc, line: &str, is_faulty: bool) {
    let text = line.trim_start();
    let most_indent = doc.width / INDENT_SHARE;
    let indent = " ".repeat((line.len() - text.len()).min(most_indent));
    let pointer = if is_faulty { "▸" } else { " " };
    let style = if is_faulty { doc.theme.alert() } else { PLAIN };
    doc.hanging(
        Span::styled(format!("{pointer}{indent}"), style),
        text,
        style,
    );
}

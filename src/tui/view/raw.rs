//! A source record as it stands in its file.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::canvas::{Canvas, Target};
use super::doc::Doc;
use crate::tui::action::Command;
use crate::tui::keymap::key_of;
use crate::tui::session::Session;
use crate::tui::state::{Pane, Raw};
use crate::tui::theme::{DIM, PLAIN};

pub fn title(raw: &Raw, session: &Session) -> String {
    raw.key
        .loaded(&session.data)
        .catalog
        .inventory()
        .place(raw.key.origin)
}

/// Adds `most` of the record's lines from `first` on, with the faulty one marked.
pub fn describe(doc: &mut Doc, raw: &Raw, first: usize, most: usize) {
    match &raw.record {
        None => doc.paragraph("Reading…", DIM),
        Some(Err(problem)) => doc.warning(problem),
        Some(Ok(record)) => {
            for (at, line) in record.lines.iter().enumerate().skip(first).take(most) {
                let (text, is_focus) = (line.trim_start(), record.focus == Some(at));
                let indent = " ".repeat((line.len() - text.len()).min(doc.width / 3));
                let style = if is_focus { doc.theme.alert() } else { PLAIN };
                doc.hanging(
                    Span::styled(
                        format!("{}{indent}", if is_focus { "▸" } else { " " }),
                        style,
                    ),
                    text,
                    style,
                );
            }
        }
    }
}

/// The part of the record around its fault.
pub fn glimpse(canvas: &mut Canvas, session: &Session, area: Rect) {
    let Some(raw) = &canvas.app.raw else { return };
    let inside = canvas.frame(area, Pane::Cost, &title(raw, session));
    let focus = raw
        .record
        .iter()
        .flatten()
        .find_map(|record| record.focus)
        .unwrap_or(0);
    let mut doc = canvas.doc(inside);
    describe(
        &mut doc,
        raw,
        focus.saturating_sub(usize::from(inside.height) / 5),
        inside.height.into(),
    );
    canvas.still_text(inside, &doc.lines);
    canvas.remark(inside, &format!("{} shows it whole", key_of(Command::Raw)));
    canvas.target(area, Target::Command(Command::Raw));
}

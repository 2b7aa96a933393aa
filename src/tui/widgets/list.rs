//! Lists with a selected row. Only the rows in sight are made.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::area::row_of;
use super::canvas::Canvas;
use super::drawn::Target;
use crate::tui::pane::Pane;
use crate::tui::theme::{BOLD, REVERSED};

/// The column before each row, where the selected one has its pointer.
pub const POINTER_WIDTH: usize = 1;

/// A line of a list: one of its rows, or a heading between them.
pub enum Entry<T> {
    Row(T),
    Heading(String),
}

/// The room for a row's cells.
pub fn row_width(inside: Rect) -> usize {
    usize::from(inside.width).saturating_sub(POINTER_WIDTH)
}

impl Canvas<'_> {
    pub fn list(
        &mut self,
        area: Rect,
        pane: Pane,
        len: usize,
        row: impl Fn(usize) -> Line<'static>,
    ) {
        let in_sight = self.rows_in_sight(area, pane, len);
        let offset = in_sight.start;
        for at in in_sight {
            self.list_row(row_of(area, at - offset), pane, at, row(at));
        }
        self.scrollbar(area, pane, len, offset);
    }

    /// A list whose rows mark the selected cell themselves, so no bar is drawn across.
    pub fn list_of_cells(
        &mut self,
        area: Rect,
        pane: Pane,
        len: usize,
        row: impl Fn(usize) -> Line<'static>,
    ) {
        let in_sight = self.rows_in_sight(area, pane, len);
        let offset = in_sight.start;
        for at in in_sight {
            let place = row_of(area, at - offset);
            let pointer = if at == self.cursor(pane) { "▸" } else { " " };
            let mut line = row(at);
            line.spans.insert(0, Span::raw(pointer));
            self.line(place, &line);
            self.target(place, Target::Pane(pane, Some(at)));
        }
        self.scrollbar(area, pane, len, offset);
    }

    /// The rows that [`Canvas::list`] will draw.
    pub fn rows_in_sight(&self, area: Rect, pane: Pane, len: usize) -> Range<usize> {
        self.lines_in_sight(area, pane, len, self.cursor(pane))
    }

    /// A list with headings, which the cursor skips.
    pub fn sections<T>(
        &mut self,
        area: Rect,
        pane: Pane,
        entries: &[Entry<T>],
        line: impl Fn(&T) -> Line<'static>,
    ) {
        self.some_sections(area, pane, 0, entries, line);
    }

    /// A part of such a list, whose first row is `first_row` of the pane.
    pub fn some_sections<T>(
        &mut self,
        area: Rect,
        pane: Pane,
        first_row: usize,
        entries: &[Entry<T>],
        line: impl Fn(&T) -> Line<'static>,
    ) {
        let lines_of_rows: Vec<usize> = (0..entries.len())
            .filter(|at| matches!(entries[*at], Entry::Row(_)))
            .collect();
        let selected_line = match self.cursor(pane).saturating_sub(first_row) {
            // Any heading above the first row stays in sight with it.
            0 => 0,
            row => lines_of_rows.get(row).copied().unwrap_or(0),
        };
        let in_sight = self.lines_in_sight(area, pane, entries.len(), selected_line);
        let offset = in_sight.start;
        for at in in_sight {
            let place = row_of(area, at - offset);
            match &entries[at] {
                Entry::Row(item) => {
                    let row = lines_of_rows.partition_point(|earlier| *earlier < at);
                    self.list_row(place, pane, first_row + row, line(item));
                }
                Entry::Heading(text) => {
                    self.line(
                        place,
                        &Line::styled(format!(" {text}"), self.theme.heading()),
                    );
                }
            }
        }
        self.scrollbar(area, pane, entries.len(), offset);
    }

    /// As in the last frame, moved just enough to show the selected line.
    fn lines_in_sight(&self, area: Rect, pane: Pane, len: usize, selected: usize) -> Range<usize> {
        let height = usize::from(area.height);
        let earliest = (selected + 1).saturating_sub(height);
        let last_page = len.saturating_sub(height);
        let before = self.last_frame.extent(pane).offset;
        let offset = before.min(selected).max(earliest).min(last_page);
        offset..len.min(offset + height)
    }

    fn list_row(&mut self, area: Rect, pane: Pane, at: usize, mut line: Line<'static>) {
        let takes_arrows =
            self.has_focus(pane) || (pane == Pane::List && self.has_focus(Pane::Search));
        // Other panes follow these, so their selection shows wherever the focus is.
        let leads = pane == Pane::List || pane == self.focus.first_pane;
        let is_selected = at == self.cursor(pane) && (takes_arrows || leads);
        let pointer = if is_selected { "▸" } else { " " };
        line.spans.insert(0, Span::raw(pointer));
        if is_selected && takes_arrows {
            highlight(&mut line, area.width.into());
        } else if is_selected {
            line.style = BOLD;
        }
        self.line(area, &line);
        self.target(area, Target::Pane(pane, Some(at)));
    }
}

/// Makes a line one even bar. Colours would turn into patches of background.
fn highlight(line: &mut Line, width: usize) {
    line.spans.push(Span::raw(" ".repeat(width)));
    for span in &mut line.spans {
        span.style.fg = None;
        span.style = span.style.remove_modifier(Modifier::DIM).patch(REVERSED);
    }
}

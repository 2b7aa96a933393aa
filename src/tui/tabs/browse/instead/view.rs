//! Draws the alternatives, in a pane or as part of a longer text.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::{Instead, RowSubject};
use crate::drug::Label;
use crate::model::ListingId;
use crate::model::text::count;
use crate::report::alternatives;
use crate::search::Highlighter;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::tabs::browse::columns::Columns;
use crate::tui::theme::{DIM, PLAIN, Theme};
use crate::tui::widgets::{Canvas, Doc, DrugNames, Entry, Row, row_width};

const TITLE: &str = "Instead";
const CAVEAT: &str = "for the prescriber to consider; doses are not equivalent";
const SHORT_CAVEAT: &str = "doses differ";
/// The caveat leaves the rest of its border to the mark that there is more.
const CAVEAT_PERCENT: usize = 75;
/// The columns fit this many rows on each side of the selected one. There may be thousands.
const MEASURED_ROWS: usize = 100;

impl Instead {
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        session: &Session,
        pane: Pane,
        area: Rect,
        common_flag: Option<&'static str>,
    ) {
        let Some(first) = self.rows.first() else {
            return;
        };
        let inside = canvas.frame(area, pane, &format!("{TITLE} · {}", first.heading));
        if (0..self.len()).any(|row| self.listing(row).is_some()) {
            let fits = CAVEAT.width() < row_width(inside) * CAVEAT_PERCENT / 100;
            canvas.remark(inside, if fits { CAVEAT } else { SHORT_CAVEAT });
        }
        let cursor = canvas.cursor(pane);
        let near = cursor.saturating_sub(MEASURED_ROWS)..cursor + MEASURED_ROWS;
        let near: Vec<ListingId> = near.filter_map(|row| self.listing(row)).collect();
        let columns = Columns::beside(session, &near, inside.width.into(), common_flag);
        let theme = canvas.theme;
        // No row that is more than a page from the cursor can be in sight.
        let page = usize::from(inside.height);
        let near = self.labels(cursor.saturating_sub(page)..cursor + page);
        let no_matches = Highlighter::default();
        let names = columns.names(near, &no_matches);
        canvas.sections(inside, pane, &self.entries()[1..], |subject| {
            line(session, &columns, &names, subject, theme)
        });
    }

    /// The same rows, as part of a longer text.
    pub fn describe(&self, doc: &mut Doc, session: &Session) {
        let columns = Columns::beside(session, &self.listings(), doc.width, None);
        let no_matches = Highlighter::default();
        let names = columns.names(self.labels(0..self.len()), &no_matches);
        for entry in self.entries() {
            match entry {
                Entry::Heading(text) => doc.heading(&text),
                Entry::Row(subject) => doc
                    .lines
                    .push(line(session, &columns, &names, subject, doc.theme)),
            }
        }
        if !self.is_empty() {
            doc.paragraph(alternatives::CAVEAT, DIM);
        }
    }

    /// How many lines it takes, less the first heading, which is in its title.
    pub fn height(&self) -> usize {
        self.entries().len().saturating_sub(1)
    }

    fn entries(&self) -> Vec<Entry<&RowSubject>> {
        let mut entries = Vec::new();
        for group in self.rows.chunk_by(|a, b| a.heading == b.heading) {
            entries.push(Entry::Heading(group[0].heading.clone()));
            entries.extend(group.iter().map(|it| Entry::Row(&it.subject)));
        }
        entries
    }

    fn labels(&self, rows: Range<usize>) -> impl Iterator<Item = &Label> {
        rows.filter_map(|row| match self.get(row)? {
            RowSubject::Drug { label, .. } => Some(label),
            _ => None,
        })
    }
}

fn line(
    session: &Session,
    columns: &Columns,
    names: &DrugNames,
    subject: &RowSubject,
    theme: Theme,
) -> Line<'static> {
    let text = |text: String, style| Row::default().cell(&text, columns.total(), style).line();
    match subject {
        RowSubject::Drug { listing, label } => columns.line(session, *listing, label, names, theme),
        RowSubject::Absent(name) => text(format!("{name}: not listed"), DIM),
        RowSubject::Elsewhere(number) => {
            let others = count(*number, "other formulary");
            text(
                format!("Listed in {others}. Choose this row to look in all of them."),
                PLAIN,
            )
        }
    }
}

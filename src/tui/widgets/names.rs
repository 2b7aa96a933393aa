//! Drugs' names at a column's width. Two that differ must not be shortened to the same text.

use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::area::GAP;
use crate::drug::Label;
use crate::report::shorten;
use crate::search::Highlighter;
use crate::tui::theme::Theme;

/// With less room than this for its start, a name would not be known.
const LEAST_START: usize = 8;
/// Making room for a form can cut a strength, and so make new look-alikes.
const ROUNDS: usize = 2;
/// More than a screen holds. Any later names are only shortened.
const MOST_COMPARED: usize = 200;

pub struct DrugNames<'a> {
    /// Of the column, with its gap.
    width: usize,
    highlighter: &'a Highlighter,
    shown: Vec<(&'a Label, String)>,
}

impl<'a> DrugNames<'a> {
    /// Give only the labels in or near sight, since each is compared with all the others.
    pub fn new(
        labels: impl Iterator<Item = &'a Label>,
        width: usize,
        highlighter: &'a Highlighter,
    ) -> DrugNames<'a> {
        let mut names = DrugNames {
            width,
            highlighter,
            shown: Vec::new(),
        };
        // A drug has a row for each formulary that lists it.
        let mut labels: Vec<&Label> = labels.take(MOST_COMPARED).collect();
        labels.dedup_by(|next, last| std::ptr::eq(*next, *last));
        names.shown = labels
            .into_iter()
            .map(|label| (label, names.fit(label, names.room())))
            .collect();
        let mut look_alikes = vec![Vec::new(); names.shown.len()];
        for _ in 0..ROUNDS {
            names.tell_apart(&mut look_alikes);
        }
        names
    }

    /// Adds to each row's `look_alikes` the whole names of the rows that now read as it does.
    fn tell_apart(&mut self, look_alikes: &mut [Vec<String>]) {
        let mut changes = Vec::new();
        for (row, (label, text)) in self.shown.iter().enumerate() {
            let known = look_alikes[row].len();
            let alike = self
                .shown
                .iter()
                .filter(|(other, its_text)| its_text == text && other != label);
            look_alikes[row].extend(alike.map(|(other, _)| other.to_string()));
            if look_alikes[row].len() > known {
                changes.extend(
                    self.told_apart(label, &look_alikes[row])
                        .map(|text| (row, text)),
                );
            }
        }
        for (row, text) in changes {
            self.shown[row].1 = text;
        }
    }

    /// A cell of the column, with what the search matched underlined.
    pub fn cell(&self, label: &Label, theme: Theme) -> Vec<Span<'static>> {
        let shown = match self.shown.iter().find(|(it, _)| *it == label) {
            Some((_, text)) => text.clone(),
            None => self.fit(label, self.room()),
        };
        let mut spans = Vec::new();
        let mut done = 0;
        for matched in self.highlighter.spans(&shown) {
            spans.push(Span::raw(shown[done..matched.start].to_owned()));
            done = matched.end;
            spans.push(Span::styled(shown[matched].to_owned(), theme.matched()));
        }
        let padding = " ".repeat(self.width.saturating_sub(shown.width()));
        spans.push(Span::raw(format!("{}{padding}", &shown[done..])));
        spans
    }

    fn room(&self) -> usize {
        self.width.saturating_sub(GAP)
    }

    fn fit(&self, label: &Label, room: usize) -> String {
        label.fit_showing(room, |it| self.highlighter.strength(it).is_some())
    }

    /// The name made shorter still, and then the words that its look-alikes lack.
    fn told_apart(&self, label: &Label, look_alikes: &[String]) -> Option<String> {
        let mut telling = label.telling_phrases(look_alikes);
        while !telling.is_empty() {
            let end = telling.join(" ");
            let room = self.room().saturating_sub(end.width() + GAP);
            if room >= LEAST_START {
                return Some(format!("{} {end}", self.fit(label, room)));
            }
            let last = telling.pop()?;
            // A word may be cut, but half a number would mislead.
            if telling.is_empty() && !last.contains(|c: char| c.is_ascii_digit()) {
                let room = self.room().checked_sub(LEAST_START + GAP)?;
                let start = self.fit(label, LEAST_START);
                return Some(format!("{start} {}", shorten::end(&last, room)));
            }
        }
        None
    }
}

//! A list to choose from, narrowed by typing.

use std::path::PathBuf;

use ratatui::layout::{Margin, Rect, Size};
use ratatui::text::Line;
use tui_input::{Input, InputRequest};
use unicode_width::UnicodeWidthStr;

use super::area::{BORDERS, GAP, below, row_of};
use super::canvas::Canvas;
use super::list::row_width;
use super::row::Row;
use super::word_filter::{Words, matching};
use crate::tui::pane::Pane;
use crate::tui::theme::{BOLD, DIM, PLAIN};

const LEAST_WIDTH: usize = 44;
const MOST_WIDTH: usize = 110;
const LEAST_ROWS: usize = 2;
const MOST_ROWS: usize = 24;
/// The box's width is judged by this many items, since there may be thousands.
const ITEMS_MEASURED: usize = 200;
/// What the borders, pointer, tick and gaps add to an item's width.
const AROUND_ITEM: usize = 10;
const AROUND_TITLE: usize = 6;
const TICK_WIDTH: usize = 2;
const PROMPT_WIDTH: u16 = 3;

/// `T` is what a row stands for.
pub struct Picker<T> {
    title: String,
    /// Stands in the bottom border.
    remark: String,
    kind: PickerKind,
    input: Input,
    items: Vec<Item<T>>,
    /// Places among the items.
    shown: Vec<usize>,
}

#[derive(PartialEq, Eq)]
pub enum PickerKind {
    /// A choice closes it.
    One,
    /// It stays open after a choice.
    Several,
    /// It lists this folder, and a typed path can be opened too.
    Files(PathBuf),
}

pub struct Item<T> {
    label: String,
    detail: String,
    words: Words,
    choice: T,
}

impl<T> Item<T> {
    pub fn new(label: impl Into<String>, detail: impl Into<String>, choice: T) -> Item<T> {
        let label = label.into();
        let detail = detail.into();
        let words = Words::new(&format!("{label} {detail}"));
        Item {
            label,
            detail,
            words,
            choice,
        }
    }

    /// For an item that is found by more than it shows.
    pub fn found_by(self, words: Words) -> Item<T> {
        Item { words, ..self }
    }
}

impl<T> Picker<T> {
    pub fn new(title: impl Into<String>, items: Vec<Item<T>>) -> Picker<T> {
        Picker {
            title: title.into(),
            remark: String::new(),
            kind: PickerKind::One,
            input: Input::default(),
            shown: (0..items.len()).collect(),
            items,
        }
    }

    pub fn of_kind(self, kind: PickerKind) -> Picker<T> {
        Picker { kind, ..self }
    }

    pub fn with_remark(self, remark: String) -> Picker<T> {
        Picker { remark, ..self }
    }

    /// The same picker with each choice converted.
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Picker<U> {
        let items = self.items.into_iter().map(|item| Item {
            label: item.label,
            detail: item.detail,
            words: item.words,
            choice: convert(item.choice),
        });
        Picker {
            title: self.title,
            remark: self.remark,
            kind: self.kind,
            input: self.input,
            items: items.collect(),
            shown: self.shown,
        }
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn kind(&self) -> &PickerKind {
        &self.kind
    }

    pub fn typed(&self) -> &str {
        self.input.value()
    }

    pub fn row_count(&self) -> usize {
        self.shown.len()
    }

    /// Those that match what is typed, in the order of the rows.
    pub fn choices(&self) -> impl Iterator<Item = &T> {
        self.shown.iter().map(|place| &self.items[*place].choice)
    }

    pub fn choice_at(&self, row: usize) -> Option<&T> {
        self.choices().nth(row)
    }

    /// Returns whether the text changed, and with it the rows.
    pub fn edit(&mut self, request: InputRequest) -> bool {
        let has_changed = self
            .input
            .handle(request)
            .is_some_and(|change| change.value);
        if has_changed {
            self.shown = matching(
                self.items.iter().map(|item| &item.words),
                self.input.value(),
            );
        }
        has_changed
    }

    /// Of the box that it would like. Typing does not change it.
    pub fn size(&self) -> Size {
        let mut width = self.title.width().max(self.remark.width()) + AROUND_TITLE;
        for item in self.items.iter().take(ITEMS_MEASURED) {
            width = width.max(item.label.width() + item.detail.width() + AROUND_ITEM);
        }
        let rows = self.items.len().clamp(LEAST_ROWS, MOST_ROWS) as u16;
        let with_input = rows + 1;
        Size::new(
            width.clamp(LEAST_WIDTH, MOST_WIDTH) as u16,
            with_input + BORDERS,
        )
    }

    pub fn draw(&self, canvas: &mut Canvas, inside: Rect, is_chosen: impl Fn(&T) -> bool) {
        let takes_paths = matches!(self.kind, PickerKind::Files(_));
        let hint = if takes_paths {
            "type to narrow, or type a path"
        } else {
            "type to narrow"
        };
        let after_prompt = inside.inner(Margin::new(PROMPT_WIDTH, 0));
        canvas.input(row_of(after_prompt, 0), &self.input, hint, true);
        canvas.line(
            row_of(inside, 0),
            &Line::styled(" ❯", canvas.theme.heading()),
        );

        canvas.remark(inside, &self.remark);
        let list = below(inside, 1);
        let width = row_width(inside).saturating_sub(TICK_WIDTH);
        canvas.list(list, Pane::Overlay, self.shown.len(), |row| {
            let item = &self.items[self.shown[row]];
            let tick = if is_chosen(&item.choice) { "✓" } else { "" };
            // The detail gets what the label leaves, and half of the row if that is more.
            let left_by_label = width.saturating_sub(item.label.width() + GAP);
            let detail_width = (item.detail.width() + GAP).min(left_by_label.max(width / 2));
            Row::default()
                .cell(tick, TICK_WIDTH, BOLD)
                .name(&item.label, width - detail_width, PLAIN)
                .name(&item.detail, detail_width, DIM)
                .line()
        });
        if self.shown.is_empty() {
            let why = if takes_paths {
                "Enter opens that path."
            } else {
                "Nothing matches."
            };
            canvas.explain(list, why);
        }
    }
}

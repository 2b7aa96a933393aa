//! Boxes, lists and scrolling text, and the record of where each was drawn.

use foldhash::HashMap;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::doc::Doc;
use crate::model::text::printable;
use crate::report::shorten;
use crate::settings::ThemeName;
use crate::tui::action::Command;
use crate::tui::state::{App, Pane, Tab};
use crate::tui::theme::{BOLD, DIM, REVERSED, Theme};

#[derive(Default)]
pub struct Drawn {
    /// Later ones lie on top.
    targets: Vec<(Rect, Target)>,
    extents: HashMap<(Tab, Pane), Extent>,
    pub caret: Option<Position>,
    /// How many of Compare's formularies fit.
    pub columns_in_sight: usize,
}

#[derive(Clone, Copy)]
pub enum Target {
    Command(Command),
    Pane(Pane, Option<usize>),
}

/// How much a pane holds, and which part is in sight.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub len: usize,
    pub height: usize,
    offset: usize,
}

impl Drawn {
    pub fn target_at(&self, x: u16, y: u16) -> Option<Target> {
        self.targets
            .iter()
            .rev()
            .find(|(area, _)| area.contains(Position { x, y }))
            .map(|(_, target)| *target)
    }

    pub fn extent(&self, tab: Tab, pane: Pane) -> Extent {
        self.extents.get(&(tab, pane)).copied().unwrap_or_default()
    }
}

pub struct Canvas<'a> {
    pub app: &'a App,
    pub theme: Theme,
    pub drawn: Drawn,
    buffer: &'a mut Buffer,
}

/// A line of a list: one of its rows, or a heading between them.
pub enum Entry<T> {
    Row(T),
    Heading(String),
}

/// Row `at` of an area. Empty if there is none.
pub fn row_of(area: Rect, at: usize) -> Rect {
    let is_inside = at < area.height.into();
    Rect {
        y: area.y + if is_inside { at as u16 } else { 0 },
        height: is_inside.into(),
        ..area
    }
}

/// An area less its first rows.
pub fn below(area: Rect, rows: usize) -> Rect {
    let rows = rows.min(area.height.into()) as u16;
    Rect {
        y: area.y + rows,
        height: area.height - rows,
        ..area
    }
}

impl<'a> Canvas<'a> {
    pub fn new(app: &'a App, buffer: &'a mut Buffer) -> Canvas<'a> {
        let theme = Theme(if app.launch.forbids_color {
            ThemeName::Plain
        } else {
            app.settings.theme
        });
        Canvas {
            app,
            theme,
            drawn: Drawn::default(),
            buffer,
        }
    }

    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    /// All text is drawn here, so no control character gets through.
    pub fn line(&mut self, area: Rect, line: &Line) {
        let area = area.intersection(self.buffer.area);
        let mut x = area.x;
        for span in line.spans.iter().filter(|_| !area.is_empty()) {
            let room = usize::from(area.right() - x);
            x = self
                .buffer
                .set_stringn(
                    x,
                    area.y,
                    printable(&span.content).replace('\n', " "),
                    room,
                    line.style.patch(span.style),
                )
                .0;
        }
    }

    /// At the right end of the area. Returns the part that it took.
    pub fn line_at_right(&mut self, area: Rect, line: &Line) -> Rect {
        let width = line.width().min(area.width.into()) as u16;
        let place = Rect {
            x: area.right() - width,
            width,
            ..area
        };
        self.line(place, line);
        place
    }

    pub fn target(&mut self, area: Rect, target: Target) {
        self.drawn.targets.push((area, target));
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), self.buffer);
    }

    pub fn has_focus(&self, pane: Pane) -> bool {
        match (self.app.overlay.is_some(), self.app.focus) {
            (true, _) => pane == Pane::Overlay,
            (false, focus) => pane == focus,
        }
    }

    /// Draws a pane's box, and returns the room inside it.
    pub fn frame(&mut self, area: Rect, pane: Pane, title: &str) -> Rect {
        let has_focus = self.has_focus(pane);
        let (kind, border) = if has_focus {
            (BorderType::Thick, self.theme.accent())
        } else {
            (BorderType::Rounded, DIM)
        };
        Block::bordered()
            .border_type(kind)
            .border_style(border)
            .render(area.intersection(self.buffer.area), self.buffer);
        let title = format!(
            " {} ",
            shorten::middle(title, usize::from(area.width).saturating_sub(4))
        );
        self.line(
            row_of(area.inner(Margin::new(1, 0)), 0),
            &Line::styled(
                title,
                self.theme.heading().remove_modifier(DIM.add_modifier),
            ),
        );
        self.target(area, Target::Pane(pane, None));
        area.inner(Margin::new(1, 1))
    }

    /// A remark in the bottom border of the box around `inside`.
    pub fn remark(&mut self, inside: Rect, text: &str) {
        if !inside.is_empty() && !text.is_empty() {
            let text = format!(
                " {} ",
                shorten::end(text, usize::from(inside.width).saturating_sub(2))
            );
            self.line(
                Rect {
                    y: inside.bottom(),
                    height: 1,
                    ..inside
                },
                &Line::styled(text, DIM),
            );
        }
    }

    /// The first line in sight: as in the last frame, moved just enough to show the selected one.
    pub fn offset(&self, pane: Pane, len: usize, selected: usize, height: usize) -> usize {
        let last = self.app.drawn.extent(self.app.tab, pane).offset;
        last.min(selected)
            .max((selected + 1).saturating_sub(height))
            .min(len.saturating_sub(height))
    }

    /// A list of `len` rows, of which only those in sight are made.
    pub fn list(
        &mut self,
        area: Rect,
        pane: Pane,
        len: usize,
        row: impl Fn(usize) -> Line<'static>,
    ) {
        let offset = self.offset(pane, len, self.app.cursor(pane), area.height.into());
        for at in (offset..len).take(area.height.into()) {
            self.list_row(row_of(area, at - offset), pane, at, row(at));
        }
        self.extent(area, pane, len, offset);
    }

    /// A list with headings.
    pub fn sections<T>(
        &mut self,
        area: Rect,
        pane: Pane,
        entries: Vec<Entry<T>>,
        line: impl Fn(T) -> Line<'static>,
    ) {
        let rows: Vec<usize> = (0..entries.len())
            .filter(|at| matches!(entries[*at], Entry::Row(_)))
            .collect();
        let selected = rows
            .get(self.app.cursor(pane))
            .copied()
            .filter(|_| self.app.cursor(pane) > 0)
            .unwrap_or(0);
        let (len, offset) = (
            entries.len(),
            self.offset(pane, entries.len(), selected, area.height.into()),
        );
        for (at, entry) in entries
            .into_iter()
            .enumerate()
            .skip(offset)
            .take(area.height.into())
        {
            match entry {
                Entry::Row(item) => self.list_row(
                    row_of(area, at - offset),
                    pane,
                    rows.partition_point(|row| *row < at),
                    line(item),
                ),
                Entry::Heading(text) => self.line(
                    row_of(area, at - offset),
                    &Line::styled(format!(" {text}"), self.theme.heading()),
                ),
            }
        }
        self.extent(area, pane, len, offset);
    }

    /// Rows are one column narrower than their area, to leave room for the pointer.
    fn list_row(&mut self, area: Rect, pane: Pane, at: usize, mut line: Line<'static>) {
        let is_steered =
            self.has_focus(pane) || (pane == Pane::List && self.has_focus(Pane::Search));
        let leads = pane == Pane::List || (self.app.tab == Tab::Findings && pane == Pane::Side);
        let is_selected = at == self.app.cursor(pane) && (is_steered || leads);
        line.spans
            .insert(0, Span::raw(if is_selected { "▸" } else { " " }));
        if is_selected && is_steered {
            // One even bar: colours would turn into patches of background.
            line.spans.push(Span::raw(" ".repeat(area.width.into())));
            line.spans.iter_mut().for_each(|span| {
                span.style = Style {
                    fg: None,
                    ..span.style
                }
                .remove_modifier(DIM.add_modifier)
                .patch(REVERSED)
            });
        } else if is_selected {
            line.style = BOLD;
        }
        self.line(area, &line);
        self.target(area, Target::Pane(pane, Some(at)));
    }

    /// The room for text in a pane, which has a margin on each side.
    pub fn doc(&self, inside: Rect) -> Doc {
        Doc::new(usize::from(inside.width).saturating_sub(2), self.theme)
    }

    pub fn text(&mut self, inside: Rect, pane: Pane, doc: &Doc) {
        let offset = self
            .app
            .cursor(pane)
            .min(doc.lines.len().saturating_sub(inside.height.into()));
        self.still_text(inside, &doc.lines[offset..]);
        self.extent(inside, pane, doc.lines.len(), offset);
    }

    pub fn still_text(&mut self, inside: Rect, lines: &[Line]) {
        for (at, line) in lines.iter().take(inside.height.into()).enumerate() {
            self.line(row_of(inside.inner(Margin::new(1, 0)), at), line);
        }
    }

    /// Says in a pane why it is empty.
    pub fn explain(&mut self, inside: Rect, text: &str) {
        let mut doc = self.doc(inside);
        doc.paragraph(text, Style::new());
        self.still_text(
            below(inside, usize::from(doc.lines.len() < inside.height.into())),
            &doc.lines,
        );
    }

    /// Records a pane's extent, and shows in its border that there is more.
    fn extent(&mut self, inside: Rect, pane: Pane, len: usize, offset: usize) {
        let height = usize::from(inside.height);
        self.drawn.extents.insert(
            (self.app.tab, pane),
            Extent {
                len,
                height,
                offset,
            },
        );
        if len <= height || inside.is_empty() {
            return;
        }
        let thumb = offset * (height - 1) / (len - height);
        self.line(
            Rect {
                x: inside.right(),
                width: 1,
                ..row_of(inside, thumb)
            },
            &Line::styled("█", self.theme.accent()),
        );
        if offset + height < len && pane != Pane::List {
            self.line_at_right(
                Rect {
                    y: inside.bottom(),
                    height: 1,
                    ..inside
                },
                &Line::styled(
                    " more ↓ ",
                    self.theme.accent().remove_modifier(DIM.add_modifier),
                ),
            );
        }
    }

    /// A text box, scrolled so that its caret is in sight.
    pub fn input(&mut self, area: Rect, input: &tui_input::Input, hint: &str, has_caret: bool) {
        let before: String = input.value().chars().take(input.cursor()).collect();
        let kept = shorten::fitting(
            before.chars().rev(),
            usize::from(area.width).saturating_sub(1),
        );
        let kept: String = kept.into_iter().rev().collect();
        let shown = &input.value()[before.len() - kept.len()..];
        self.line(
            area,
            &if input.value().is_empty() {
                Line::styled(shorten::end(hint, area.width.into()), DIM)
            } else {
                Line::styled(shown, BOLD)
            },
        );
        if has_caret && !area.is_empty() {
            self.drawn.caret = Some(Position {
                x: area.x + kept.width() as u16,
                y: area.y,
            });
        }
    }
}

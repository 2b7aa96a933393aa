//! Draws lines, boxes and scrolling text, and records where each went.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Modifier;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use tui_input::Input;
use unicode_width::UnicodeWidthStr;

use super::area::{BORDERS, MARGINS, below, bottom_border, row_of, within_borders, within_margins};
use super::doc::Doc;
use super::drawn::{Drawn, Extent, Target};
use crate::model::text::printable;
use crate::report::shorten;
use crate::tui::command::Command;
use crate::tui::pane::{Cursors, Pane};
use crate::tui::theme::{BOLD, DIM, PLAIN, Theme};

pub struct Canvas<'a> {
    pub theme: Theme,
    pub focus: Focus,
    pub drawn: Drawn,
    pub(super) last_frame: &'a Drawn,
    buffer: &'a mut Buffer,
}

/// Where the user is.
pub struct Focus {
    /// The pane that has the focus, or will have it again when the overlay closes.
    pub pane: Pane,
    /// An overlay is open.
    pub is_covered: bool,
    /// The pane that has the focus on arrival.
    pub first_pane: Pane,
    pub cursors: Cursors,
}

impl<'a> Canvas<'a> {
    pub fn new(
        buffer: &'a mut Buffer,
        theme: Theme,
        focus: Focus,
        last_frame: &'a Drawn,
    ) -> Canvas<'a> {
        Canvas {
            theme,
            focus,
            drawn: Drawn::default(),
            last_frame,
            buffer,
        }
    }

    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    pub fn has_focus(&self, pane: Pane) -> bool {
        if self.focus.is_covered {
            pane == Pane::Overlay
        } else {
            pane == self.focus.pane
        }
    }

    /// A list's selected row, or a text's first line.
    pub fn cursor(&self, pane: Pane) -> usize {
        self.focus.cursors.get(pane)
    }

    /// All text is drawn here, so no control character gets through.
    pub fn line(&mut self, area: Rect, line: &Line) {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return;
        }
        let mut x = area.x;
        for span in &line.spans {
            let text = printable(&span.content).replace('\n', " ");
            let room = usize::from(area.right() - x);
            let style = line.style.patch(span.style);
            let (end, _) = self.buffer.set_stringn(x, area.y, text, room, style);
            x = end;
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

    /// Draws at the left of `rest`, and takes that much off it. A click there runs `command`.
    pub fn put(&mut self, rest: &mut Rect, line: &Line, command: Option<Command>) {
        let width = line.width().min(rest.width.into()) as u16;
        self.line(*rest, line);
        if let Some(command) = command {
            self.target(Rect { width, ..*rest }, Target::Command(command));
        }
        rest.x += width;
        rest.width -= width;
    }

    pub fn target(&mut self, area: Rect, target: Target) {
        self.drawn.targets.push((area, target));
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), self.buffer);
    }

    /// Draws a pane's box, and returns the room inside it.
    pub fn frame(&mut self, area: Rect, pane: Pane, title: &str) -> Rect {
        let block = if self.has_focus(pane) {
            Block::bordered()
                .border_type(BorderType::Thick)
                .border_style(self.theme.accent())
        } else {
            Block::bordered()
                .border_type(BorderType::Rounded)
                .border_style(DIM)
        };
        block.render(area.intersection(self.buffer.area), self.buffer);
        let room = area.width.saturating_sub(BORDERS + MARGINS);
        let title = format!(" {} ", shorten::middle(title, room.into()));
        // The border under the title may be dim.
        let style = self.theme.heading().remove_modifier(Modifier::DIM);
        self.line(row_of(within_margins(area), 0), &Line::styled(title, style));
        self.target(area, Target::Pane(pane, None));
        within_borders(area)
    }

    /// A remark in the bottom border of the box around `inside`.
    pub fn remark(&mut self, inside: Rect, text: &str) {
        if inside.is_empty() || text.is_empty() {
            return;
        }
        let room = inside.width.saturating_sub(MARGINS);
        let text = format!(" {} ", shorten::end(text, room.into()));
        self.line(bottom_border(inside), &Line::styled(text, DIM));
    }

    /// An empty text that is as wide as a pane, less its margins.
    pub fn doc(&self, inside: Rect) -> Doc {
        Doc::new(inside.width.saturating_sub(MARGINS).into(), self.theme)
    }

    /// Text that scrolls with the pane's cursor.
    pub fn text(&mut self, inside: Rect, pane: Pane, doc: &Doc) {
        let last_offset = doc.lines.len().saturating_sub(inside.height.into());
        let offset = self.cursor(pane).min(last_offset);
        self.still_text(inside, &doc.lines[offset..]);
        self.scrollbar(inside, pane, doc.lines.len(), offset);
    }

    pub fn still_text(&mut self, inside: Rect, lines: &[Line]) {
        for (at, line) in lines.iter().take(inside.height.into()).enumerate() {
            self.line(row_of(within_margins(inside), at), line);
        }
    }

    /// Says in a pane why it is empty.
    pub fn explain(&mut self, inside: Rect, text: &str) {
        let mut doc = self.doc(inside);
        doc.paragraph(text, PLAIN);
        let has_spare_row = doc.height() < inside.height;
        let place = if has_spare_row {
            below(inside, 1)
        } else {
            inside
        };
        self.still_text(place, &doc.lines);
    }

    /// Records a pane's extent, and shows in its border that there is more.
    pub(super) fn scrollbar(&mut self, inside: Rect, pane: Pane, len: usize, offset: usize) {
        let height = usize::from(inside.height);
        self.drawn.extents.insert(
            pane,
            Extent {
                len,
                height,
                offset,
            },
        );
        if len <= height || inside.is_empty() {
            return;
        }
        let thumb_row = offset * (height - 1) / (len - height);
        let thumb = Rect {
            x: inside.right(),
            width: 1,
            ..row_of(inside, thumb_row)
        };
        self.line(thumb, &Line::styled("█", self.theme.accent()));
        if offset + height < len && pane != Pane::List {
            let style = self.theme.accent().remove_modifier(Modifier::DIM);
            self.line_at_right(bottom_border(inside), &Line::styled(" more ↓ ", style));
        }
    }

    /// A text box, scrolled so that its caret is in sight.
    pub fn input(&mut self, area: Rect, input: &Input, hint: &str, has_caret: bool) {
        let before_caret: String = input.value().chars().take(input.cursor()).collect();
        let room = usize::from(area.width).saturating_sub(1);
        let backwards = shorten::fitting(before_caret.chars().rev(), room);
        let kept: String = backwards.into_iter().rev().collect();
        let line = if input.value().is_empty() {
            Line::styled(shorten::end(hint, area.width.into()), DIM)
        } else {
            Line::styled(&input.value()[before_caret.len() - kept.len()..], BOLD)
        };
        self.line(area, &line);
        if has_caret && !area.is_empty() {
            let x = area.x + kept.width() as u16;
            self.drawn.caret = Some(Position { x, y: area.y });
        }
    }
}

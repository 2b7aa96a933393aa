//! Wrapped, styled text for a pane.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::report::text::{pad, wrap};
use crate::tui::theme::{DIM, Theme};

/// With less room than this beside its label, a text goes below it.
const LEAST_ROOM_BESIDE: usize = 12;
/// A lead this narrow is a mark and not a label, and never gets a line of its own.
const WIDEST_MARK: usize = 2;

pub struct Doc {
    pub width: usize,
    pub theme: Theme,
    pub lines: Vec<Line<'static>>,
}

impl Doc {
    pub fn new(width: usize, theme: Theme) -> Doc {
        Doc {
            width,
            theme,
            lines: Vec::new(),
        }
    }

    pub fn height(&self) -> u16 {
        u16::try_from(self.lines.len()).unwrap_or(u16::MAX)
    }

    pub fn paragraph(&mut self, text: &str, style: Style) {
        self.hanging(Span::raw(""), text, style);
    }

    pub fn blank_line(&mut self) {
        self.lines.push(Line::default());
    }

    pub fn heading(&mut self, text: &str) {
        if !self.lines.is_empty() {
            self.blank_line();
        }
        self.paragraph(text, self.theme.heading());
    }

    pub fn warning(&mut self, text: &str) {
        let style = self.theme.alert();
        self.hanging(
            Span::styled("! ", style),
            text.trim_start_matches("! "),
            style,
        );
    }

    /// A label in a column `label_width` wide, and its text beside it.
    pub fn fact(&mut self, label: &str, label_width: usize, text: &str, style: Style) {
        self.hanging(Span::styled(pad(label, label_width), DIM), text, style);
    }

    /// `text` after `lead`, with its later lines under its first. In a narrow pane it goes below.
    pub fn hanging(&mut self, mut lead: Span<'static>, text: &str, style: Style) {
        let lead_width = lead.content.width();
        if lead_width > WIDEST_MARK && self.width < lead_width + LEAST_ROOM_BESIDE {
            self.lines.push(Line::from(lead));
            lead = Span::raw(" ");
        }
        let indent = lead.content.width();
        for part in wrap(text, self.width.saturating_sub(indent)) {
            self.lines
                .push(Line::from(vec![lead, Span::styled(part, style)]));
            lead = Span::raw(" ".repeat(indent));
        }
    }
}

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::report::text::{pad, wrap};
use crate::tui::theme::{DIM, Theme};

/// Wrapped, styled text for a pane.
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

    pub fn paragraph(&mut self, text: &str, style: Style) {
        self.hanging(Span::raw(""), text, style);
    }

    pub fn heading(&mut self, text: &str) {
        if !self.lines.is_empty() {
            self.lines.push(Line::default());
        }
        self.paragraph(text, self.theme.heading());
    }

    pub fn warning(&mut self, text: &str) {
        self.hanging(
            Span::styled("! ", self.theme.alert()),
            text.trim_start_matches("! "),
            self.theme.alert(),
        );
    }

    /// A label in a column `label_width` wide, and its text beside it.
    pub fn fact(&mut self, label: &str, label_width: usize, text: &str, style: Style) {
        self.hanging(Span::styled(pad(label, label_width), DIM), text, style);
    }

    /// `text` after `lead`, with its later lines under its first. In a narrow pane it goes below.
    pub fn hanging(&mut self, lead: Span<'static>, text: &str, style: Style) {
        const LEAST_ROOM: usize = 12;
        let mut indent = lead.content.width();
        let mut lead = Some(lead);
        if indent > 2 && self.width < indent + LEAST_ROOM {
            self.lines.extend(lead.take().map(Line::from));
            indent = 1;
        }
        for part in wrap(text, self.width.saturating_sub(indent)) {
            self.lines.push(Line::from(vec![
                lead.take().unwrap_or_else(|| Span::raw(" ".repeat(indent))),
                Span::styled(part, style),
            ]));
        }
    }
}

//! The line under the search box that gives the answer.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::area::below;
use super::canvas::Canvas;
use crate::report::answer::{AnswerLine, SEPARATOR, badge};
use crate::report::text::wrap;
use crate::tui::theme::{DIM, REVERSED};

/// Returns the room below it.
pub fn draw(canvas: &mut Canvas, area: Rect, answer: &AnswerLine) -> Rect {
    let theme = canvas.theme;
    let style = theme.verdict(answer.verdict).patch(REVERSED);
    let badge = Span::styled(format!(" {} ", badge(answer.verdict)), style);
    let parts = answer
        .parts
        .iter()
        .map(|it| (it.text.as_str(), theme.tone(it.tone)));
    draw_parts(canvas, area, Some(badge), parts)
}

/// Parts between dots, each kept on one line where it can be. Returns the room below them.
pub fn draw_parts<'a>(
    canvas: &mut Canvas,
    area: Rect,
    badge: Option<Span<'static>>,
    parts: impl Iterator<Item = (&'a str, Style)>,
) -> Rect {
    let width = canvas.doc(area).width;
    let mut line = Line::default();
    if let Some(badge) = badge {
        line.extend([badge, Span::raw(" ")]);
    }
    let mut lines = Vec::new();
    let mut separator = "";
    for (text, style) in parts {
        let room = width.saturating_sub(line.width() + separator.width());
        if text.width() > room && !separator.is_empty() {
            lines.push(std::mem::take(&mut line));
            separator = "";
        }
        line.push_span(Span::styled(separator, DIM));
        let mut pieces = wrap(text, width.saturating_sub(line.width())).into_iter();
        line.push_span(Span::styled(pieces.next().unwrap_or_default(), style));
        let rest: Vec<String> = pieces.collect();
        for piece in wrap(&rest.join(" "), width)
            .into_iter()
            .filter(|it| !it.is_empty())
        {
            lines.push(std::mem::replace(
                &mut line,
                Line::from(Span::styled(piece, style)),
            ));
        }
        separator = SEPARATOR;
    }
    lines.push(line);
    canvas.still_text(area, &lines);
    below(area, lines.len())
}

//! The keys that fit, or a message in their place.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::canvas::{Canvas, row_of};
use super::doc::Doc;
use super::header::put;
use crate::tui::action::Command;
use crate::tui::keymap::{BINDINGS, Shown};
use crate::tui::state::{App, Pane};
use crate::tui::theme::{BOLD, DIM};

pub fn message(app: &App, width: u16, canvas: &Canvas) -> Vec<Line<'static>> {
    let mut doc = Doc::new(usize::from(width).saturating_sub(2), canvas.theme);
    app.message
        .iter()
        .for_each(|message| doc.paragraph(message, BOLD));
    doc.lines.truncate(3);
    doc.lines
}

pub fn draw(canvas: &mut Canvas, message: Vec<Line>, area: Rect) {
    if !message.is_empty() {
        return canvas.still_text(area, &message);
    }
    let app = canvas.app;
    let is_covered = app.overlay.is_some() || app.loading.is_some();
    let back = match &app.session {
        _ if app.overlay.is_some() => "close",
        _ if app.loading.is_some() => "cancel",
        Some(session) if !session.trail.is_empty() || app.focus != Pane::Search => "back",
        _ => "clear",
    };
    let hint = |key: String, label: &str| {
        Line::from(vec![
            Span::styled(format!(" {key} "), canvas.theme.accent()),
            Span::styled(format!("{label} "), DIM),
        ])
    };
    let mut hints = vec![(
        1,
        hint(
            if app.focus == Pane::Bar && !is_covered {
                "←→"
            } else {
                "↑↓"
            }
            .into(),
            "move",
        ),
        None,
    )];
    for binding in BINDINGS.iter().filter(|it| {
        it.works_on(app.tab)
            && (!is_covered || matches!(it.command, Command::Back | Command::Help | Command::Quit))
    }) {
        if let Shown::InFooter(rank, label) = binding.shown {
            let label = if binding.command == Command::Back {
                back
            } else {
                label
            };
            hints.push((
                rank,
                hint(binding.key_names().swap_remove(0), label),
                Some(binding.command),
            ));
        }
    }
    while hints.iter().map(|(_, line, _)| line.width()).sum::<usize>() > area.width.into()
        && let Some(least) = (0..hints.len()).max_by_key(|at| hints[*at].0)
    {
        hints.remove(least);
    }
    let mut rest = row_of(area, 0);
    hints
        .into_iter()
        .for_each(|(_, line, command)| put(canvas, &mut rest, line, command));
}

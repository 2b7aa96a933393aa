//! The keys that fit, or a message in their place.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::keymap::{self, Shown};
use crate::tui::pane::Pane;
use crate::tui::theme::{BOLD, DIM, Theme};
use crate::tui::widgets::{Canvas, Doc, row_of};

const MOST_MESSAGE_LINES: usize = 3;
/// The arrows' rank among those of [`Shown::InFooter`].
const ARROWS_RANK: u8 = 1;

struct Hint {
    rank: u8,
    line: Line<'static>,
    /// What a click on it does.
    command: Option<Command>,
}

pub fn message(app: &App, mut doc: Doc) -> Vec<Line<'static>> {
    if let Some(message) = &app.message {
        doc.paragraph(message, BOLD);
    }
    doc.lines.truncate(MOST_MESSAGE_LINES);
    doc.lines
}

pub fn draw_hints(canvas: &mut Canvas, app: &App, area: Rect) {
    let mut hints = hints(app, canvas.theme);
    while total_width(&hints) > area.width.into()
        && let Some(least_needed) = (0..hints.len()).max_by_key(|at| hints[*at].rank)
    {
        hints.remove(least_needed);
    }
    let mut rest = row_of(area, 0);
    for hint in hints {
        canvas.put(&mut rest, &hint.line, hint.command);
    }
}

fn total_width(hints: &[Hint]) -> usize {
    hints.iter().map(|hint| hint.line.width()).sum()
}

fn hints(app: &App, theme: Theme) -> Vec<Hint> {
    let is_covered = app.overlay.is_some() || app.loading.is_some();
    let arrows = if app.focus == Pane::Bar && !is_covered {
        "←→"
    } else {
        "↑↓"
    };
    let mut hints = vec![Hint {
        rank: ARROWS_RANK,
        line: hint_line(arrows, "move", theme),
        command: None,
    }];
    for binding in keymap::on_tab(&app.about().keys) {
        let Shown::InFooter { rank, name } = binding.shown else {
            continue;
        };
        let name = match binding.command {
            Command::Back => name_of_back(app),
            Command::Help | Command::Quit => name,
            _ if is_covered => continue,
            _ => name,
        };
        hints.push(Hint {
            rank,
            line: hint_line(&binding.first_key(), name, theme),
            command: Some(binding.command),
        });
    }
    hints
}

/// What Esc would do now.
fn name_of_back(app: &App) -> &'static str {
    let question = app.open_question();
    if question.is_some_and(|it| it.has_first_answer()) {
        "back"
    } else if question.is_some() && app.session.is_none() {
        "quit"
    } else if app.overlay.is_some() {
        "close"
    } else if app.loading.is_some() {
        "cancel"
    } else if app.has_trail() || app.focus != Pane::Search {
        "back"
    } else {
        "clear"
    }
}

fn hint_line(key: &str, name: &str, theme: Theme) -> Line<'static> {
    Line::from(vec![
        Span::styled(format!(" {key} "), theme.accent()),
        Span::styled(format!("{name} "), DIM),
    ])
}

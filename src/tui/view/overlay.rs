//! What opens over the panes: pickers, prompts, long texts and the progress of a load.

use indicatif::HumanBytes;
use ratatui::layout::{Rect, Size};
use ratatui::text::Line;

use super::help;
use crate::model::Scope;
use crate::report::CatalogView;
use crate::report::info::Info;
use crate::report::text::Page;
use crate::tui::app::{App, ExportPrompt, ExportStep, Loading, Overlay, is_chosen};
use crate::tui::command::Command;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM, PLAIN};
use crate::tui::widgets::{
    BORDERS, Canvas, Doc, MARGINS, Row, Target, below, record, row_of, within_margins,
};

const ERROR_WIDTH: u16 = 76;
const TEXT_WIDTH: u16 = 100;
const SOURCES_WIDTH: u16 = 120;
const RECORD_WIDTH: u16 = 140;
const PROGRESS_SIZE: Size = Size::new(64, 4);
const EXPORT_SIZE: Size = Size::new(70, 4);
/// So few rows of the panes behind would look like part of the box, so the box covers them.
const MOST_ROWS_SWALLOWED: u16 = 2;
/// One part in this many of the spare rows goes above a box.
const ABOVE_BOX_SHARE: u16 = 3;
/// The bar counts in these, so that a large file overflows no 32-bit number.
const KIB: u64 = 1024;

pub fn draw(canvas: &mut Canvas, app: &App, body: Rect) {
    if let Some(loading) = &app.loading {
        draw_progress(canvas, body, loading);
    }
    let Some(overlay) = &app.overlay else {
        return;
    };
    // A click outside the box closes it, unless that would end the program.
    if app.session.is_some() {
        canvas.target(canvas.area(), Target::Command(Command::Back));
    }
    canvas.drawn.caret = None;
    match (overlay, &app.session) {
        (Overlay::Help, _) => {
            draw_text(canvas, body, "Help", TEXT_WIDTH, |doc| {
                help::describe(doc, app)
            });
        }
        (Overlay::Error(problem), _) => {
            draw_text(canvas, body, "That did not work", ERROR_WIDTH, |doc| {
                doc.paragraph(problem, PLAIN)
            });
        }
        (Overlay::Export(prompt), _) => draw_export(canvas, body, prompt),
        (Overlay::Picker(picker), _) => {
            let inside = open_box(canvas, body, picker.size(), picker.title());
            picker.draw(canvas, inside, |choice| is_chosen(app, choice));
        }
        (Overlay::Sources, Some(session)) => {
            draw_text(canvas, body, "What was loaded", SOURCES_WIDTH, |doc| {
                describe_sources(doc, session)
            });
        }
        (Overlay::Zoom(title), Some(session)) => {
            draw_text(canvas, body, title, TEXT_WIDTH, |doc| {
                app.tabs.current().zoom(doc, session)
            });
        }
        (Overlay::Record, Some(session)) => {
            if let Some(source) = &session.record {
                let title = record::title(source, &session.data);
                draw_text(canvas, body, &title, RECORD_WIDTH, |doc| {
                    record::describe(doc, source, 0..usize::MAX)
                });
            }
        }
        (Overlay::Sources | Overlay::Zoom(_) | Overlay::Record, None) => {}
    }
}

/// Clears a box in the middle, and returns the room inside it.
fn open_box(canvas: &mut Canvas, body: Rect, wanted: Size, title: &str) -> Rect {
    let area = place_box(body, wanted);
    canvas.clear(area);
    canvas.frame(area, Pane::Overlay, title)
}

/// Centred across, and above the middle.
fn place_box(body: Rect, wanted: Size) -> Rect {
    let width = wanted.width.min(body.width);
    let mut height = wanted.height.min(body.height);
    if width == body.width && body.height - height <= MOST_ROWS_SWALLOWED {
        height = body.height;
    }
    let x = body.x + (body.width - width) / 2;
    let y = body.y + (body.height - height) / ABOVE_BOX_SHARE;
    Rect::new(x, y, width, height)
}

/// A box as tall as its text.
fn draw_text(
    canvas: &mut Canvas,
    body: Rect,
    title: &str,
    width: u16,
    describe: impl FnOnce(&mut Doc),
) {
    let room = width.min(body.width).saturating_sub(BORDERS + MARGINS);
    let mut doc = Doc::new(room.into(), canvas.theme);
    describe(&mut doc);
    let size = Size::new(width, doc.height().saturating_add(BORDERS));
    let inside = open_box(canvas, body, size, title);
    canvas.text(inside, Pane::Overlay, &doc);
}

fn draw_progress(canvas: &mut Canvas, body: Rect, loading: &Loading) {
    let title = format!("Loading {}", loading.label);
    let inside = open_box(canvas, body, PROGRESS_SIZE, &title);
    let (done, total) = loading.progress.bytes();
    let bar = Row::default().bar(
        (done / KIB) as usize,
        (total / KIB) as usize,
        usize::from(inside.width).saturating_sub(1),
        canvas.theme.accent(),
    );
    let words = if total == 0 {
        "Waiting for data".to_owned()
    } else if done == total {
        "Linking and indexing".to_owned()
    } else {
        format!("{} of {}", HumanBytes(done), HumanBytes(total))
    };
    let words = Line::styled(format!("{words}. Esc cancels."), DIM);
    canvas.still_text(inside, &[bar.line(), words]);
}

fn draw_export(canvas: &mut Canvas, body: Rect, prompt: &ExportPrompt) {
    let inside = open_box(canvas, body, EXPORT_SIZE, "Export this view to");
    let first_row = row_of(within_margins(inside), 0);
    canvas.input(
        first_row,
        &prompt.path,
        "a file's name",
        prompt.step == ExportStep::Naming,
    );
    let hint = if prompt.step == ExportStep::Confirming {
        Line::styled("That file exists. Replace it? y or n", canvas.theme.alert())
    } else {
        Line::styled(
            "End the name in .xlsx, .csv or .json. Enter writes it.",
            DIM,
        )
    };
    canvas.still_text(below(inside, 1), &[hint]);
}

fn describe_sources(doc: &mut Doc, session: &Session) {
    let catalog = session.catalog();
    for sentence in catalog.gap_sentences() {
        doc.warning(&sentence);
    }
    if catalog.is_fictional() {
        doc.paragraph(
            "This payer and its coverage are fictional. Only the drug names and codes are real.",
            BOLD,
        );
    }
    let whole = CatalogView {
        scope: &Scope::default(),
        ..session.view()
    };
    let mut text = Vec::new();
    // Writing to memory does not fail.
    let _ = Info::new(whole).write_text(&mut Page::new(&mut text, Some(doc.width)));
    for line in String::from_utf8_lossy(&text).lines() {
        doc.lines.push(Line::raw(line.to_owned()));
    }
}

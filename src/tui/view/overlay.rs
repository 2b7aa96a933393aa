//! What opens over the panes: pickers, prompts, long texts and the progress of a load.

use indicatif::HumanBytes;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Entry, Target, below, row_of};
use super::doc::Doc;
use super::row::Row;
use super::{cost, coverage, help, raw, related};
use crate::report::info::Info;
use crate::report::text::Page;
use crate::tui::action::Command;
use crate::tui::picker::Picker;
use crate::tui::session::Session;
use crate::tui::state::{ExportPrompt, Loading, Overlay, Pane};
use crate::tui::theme::{BOLD, DIM, PLAIN};

pub fn draw(canvas: &mut Canvas, body: Rect) {
    let app = canvas.app;
    app.loading
        .iter()
        .for_each(|loading| progress(canvas, body, loading));
    let Some(overlay) = &app.overlay else { return };
    canvas.target(canvas.area(), Target::Command(Command::Back));
    canvas.drawn.caret = None;
    let mut text = |title: &str, width: u16, describe: &dyn Fn(&mut Doc)| {
        let mut doc = Doc::new(
            usize::from(width.min(body.width)).saturating_sub(4),
            canvas.theme,
        );
        describe(&mut doc);
        let inside = open(canvas, body, (width, doc.lines.len() + 2), title);
        canvas.text(inside, Pane::Overlay, &doc);
    };
    match (overlay, &app.session, &app.raw) {
        (Overlay::Help, ..) => text("Help", 100, &help::describe),
        (Overlay::Error(problem), ..) => text("That did not work", 76, &|doc| {
            doc.paragraph(problem, PLAIN)
        }),
        (Overlay::Sources, Some(session), _) => {
            text("What was loaded", 120, &|doc| sources(doc, session))
        }
        (Overlay::Zoom, Some(session), _) => text("Coverage", 100, &|doc| zoom(doc, session)),
        (Overlay::Raw, Some(session), Some(record)) => {
            text(&raw::title(record, session), 140, &|doc| {
                raw::describe(doc, record, 0, usize::MAX)
            })
        }
        (Overlay::Picker(picker), Some(session), _) => choices(canvas, body, picker, session),
        (Overlay::Export(prompt), ..) => export(canvas, body, prompt),
        _ => {}
    }
}

/// Clears a box in the middle, and returns the room inside it.
fn open(canvas: &mut Canvas, body: Rect, (width, height): (u16, usize), title: &str) -> Rect {
    let (width, height) = (width.min(body.width), height.min(body.height.into()) as u16);
    // A row or two of the panes behind would look like part of the box.
    let height = if width == body.width && body.height - height <= 2 {
        body.height
    } else {
        height
    };
    let area = Rect::new(
        body.x + (body.width - width) / 2,
        body.y + (body.height - height) / 3,
        width,
        height,
    );
    canvas.clear(area);
    canvas.frame(area, Pane::Overlay, title)
}

fn progress(canvas: &mut Canvas, body: Rect, loading: &Loading) {
    let inside = open(canvas, body, (64, 4), &format!("Loading {}", loading.label));
    let (done, total) = loading.progress.bytes();
    let bar = Row::default().bar(
        (done >> 10) as usize,
        (total >> 10) as usize,
        usize::from(inside.width).saturating_sub(1),
        canvas.theme.accent(),
    );
    let words = match total {
        0 => "Waiting for data".into(),
        _ if done == total => "Linking and indexing".into(),
        _ => format!("{} of {}", HumanBytes(done), HumanBytes(total)),
    };
    canvas.still_text(
        inside,
        &[
            bar.line(),
            Line::styled(format!("{words}. Esc cancels."), DIM),
        ],
    );
}

fn sources(doc: &mut Doc, session: &Session) {
    let catalog = session.catalog();
    catalog
        .gap_sentences()
        .iter()
        .for_each(|sentence| doc.warning(sentence));
    if catalog.is_fictional() {
        doc.paragraph(
            "This payer and its coverage are fictional. Only the drug names and codes are real.",
            BOLD,
        );
    }
    let mut text = Vec::new();
    let whole = crate::report::CatalogView {
        scope: &Default::default(),
        ..session.view()
    };
    // Writing to memory does not fail.
    let _ = Info::new(whole).write_text(&mut Page::new(&mut text, Some(doc.width)));
    doc.lines.extend(
        String::from_utf8_lossy(&text)
            .lines()
            .map(|line| Line::raw(line.to_owned())),
    );
}

fn zoom(doc: &mut Doc, session: &Session) {
    let Some(listing) = session.listing() else {
        return;
    };
    session
        .results
        .banner
        .iter()
        .for_each(|banner| doc.warning(banner));
    coverage::describe(doc, session, listing);
    doc.heading(&cost::title(session.view(), listing));
    cost::prices(doc, session.view(), listing);
    let others = session.related();
    let line = related::lines(session, &others, doc.width, doc.theme);
    for entry in related::entries(&others) {
        match entry {
            Entry::Heading(text) => doc.heading(&text),
            Entry::Row(other) => doc.lines.push(line(other)),
        }
    }
}

fn choices(canvas: &mut Canvas, body: Rect, picker: &Picker, session: &Session) {
    let widest = picker
        .items
        .iter()
        .take(200)
        .map(|item| item.label.width() + item.detail.width() + 10)
        .max()
        .unwrap_or(0);
    let inside = open(
        canvas,
        body,
        (
            widest.max(picker.title.width() + 6).clamp(44, 110) as u16,
            picker.items.len().clamp(2, 24) + 3,
        ),
        &picker.title,
    );
    let hint = if picker.folder.is_some() {
        "type to narrow, or type a path"
    } else {
        "type to narrow"
    };
    canvas.input(
        row_of(inside.inner(Margin::new(3, 0)), 0),
        &picker.input,
        hint,
        true,
    );
    canvas.line(
        row_of(inside, 0),
        &Line::styled(" ❯", canvas.theme.heading()),
    );
    let (list, width) = (
        below(inside, 1),
        usize::from(inside.width).saturating_sub(3),
    );
    canvas.list(list, Pane::Overlay, picker.shown.len(), |at| {
        let item = &picker.items[picker.shown[at]];
        let details = (item.detail.width() + 1).min(width / 2);
        let row = Row::default().cell(
            if session.has_chosen(&item.choice) {
                "✓"
            } else {
                ""
            },
            2,
            BOLD,
        );
        row.name(&item.label, width - details, PLAIN)
            .name(&item.detail, details, DIM)
            .line()
    });
    if picker.shown.is_empty() {
        canvas.explain(
            list,
            if picker.folder.is_some() {
                "Enter opens that path."
            } else {
                "Nothing matches."
            },
        );
    }
}

fn export(canvas: &mut Canvas, body: Rect, prompt: &ExportPrompt) {
    let inside = open(canvas, body, (70, 4), "Export this view to");
    canvas.input(
        row_of(inside.inner(Margin::new(1, 0)), 0),
        &prompt.path,
        "a file's name",
        !prompt.is_confirming,
    );
    let hint = match prompt.is_confirming {
        true => Line::styled("That file exists. Replace it? y or n", canvas.theme.alert()),
        false => Line::styled(
            "End the name in .xlsx, .csv or .json. Enter writes it.",
            DIM,
        ),
    };
    canvas.still_text(below(inside, 1), &[hint]);
}

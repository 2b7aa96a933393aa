//! Draws the tab in front and what surrounds it. Drawing changes nothing; it returns where things
//! were put.

mod footer;
mod header;
mod help;
mod overlay;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Layout;

use super::app::App;
use super::pane::Pane;
use super::theme::Theme;
use super::widgets::{Canvas, Drawn, Focus};
use crate::settings::ThemeName;

/// On a lower screen the header has no row for the pickers.
const LEAST_HEIGHT_FOR_PICKERS: u16 = 12;
const TABS_HEIGHT: u16 = 1;
const PICKERS_HEIGHT: u16 = 1;

pub fn draw(app: &App, buffer: &mut Buffer) -> Drawn {
    let area = buffer.area;
    let mut canvas = Canvas::new(buffer, theme(app), focus(app), &app.drawn);
    let message = footer::message(app, canvas.doc(area));
    let header_height = if area.height < LEAST_HEIGHT_FOR_PICKERS {
        TABS_HEIGHT
    } else {
        TABS_HEIGHT + PICKERS_HEIGHT
    };
    let footer_height = message.len().max(1) as u16;
    let [top, body, bottom] =
        Layout::vertical([Length(header_height), Fill(1), Length(footer_height)]).areas(area);
    if let Some(session) = &app.session {
        header::draw(&mut canvas, app, session, top);
        app.tabs.current().draw(&mut canvas, session, body);
    }
    overlay::draw(&mut canvas, app, body);
    if message.is_empty() {
        footer::draw_hints(&mut canvas, app, bottom);
    } else {
        canvas.still_text(bottom, &message);
    }
    canvas.drawn
}

fn theme(app: &App) -> Theme {
    if app.launch.forbids_color {
        Theme(ThemeName::Plain)
    } else {
        Theme(app.settings.theme)
    }
}

fn focus(app: &App) -> Focus {
    let mut cursors = app.tabs.current().cursors().clone();
    cursors.set(Pane::Overlay, app.overlay_cursor);
    Focus {
        pane: app.focus,
        is_covered: app.overlay.is_some(),
        first_pane: app.about().first_pane(),
        cursors,
    }
}

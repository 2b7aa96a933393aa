//! Selection, scrolling and focus.

use super::App;
use super::overlay::Overlay;
use crate::tui::command::Motion;
use crate::tui::pane::Pane;

/// How far a notch of the wheel scrolls a text. It moves a list by one row.
const WHEEL_LINES: isize = 3;

/// A list's selected row, or a text's first line.
pub fn cursor(app: &App, pane: Pane) -> usize {
    match pane {
        Pane::Overlay => app.overlay_cursor,
        _ => app.tabs.current().cursors().get(pane),
    }
}

pub fn select(app: &mut App, pane: Pane, row: usize) {
    match pane {
        Pane::Overlay => app.overlay_cursor = row,
        _ => app.tabs.current_mut().select(pane, row),
    }
}

/// How many rows a list has. `None` for a pane of text.
pub fn row_count(app: &App, pane: Pane) -> Option<usize> {
    let session = app.session.as_ref();
    match (pane, &app.overlay) {
        (Pane::Overlay, Some(Overlay::Picker(picker))) => Some(picker.row_count()),
        (Pane::Overlay, _) => None,
        (Pane::Bar, _) => Some(app.bar(session?).len()),
        _ => app.tabs.current().row_count(session?, pane),
    }
}

pub fn step(app: &mut App, motion: Motion) {
    let pane = if app.overlay.is_some() {
        Pane::Overlay
    } else if app.focus == Pane::Search {
        Pane::List
    } else {
        app.focus
    };
    // One row of the last page stays in sight.
    let height = app.drawn.extent(pane).height;
    let page = height.saturating_sub(1).max(1) as isize;
    let steps = match motion {
        Motion::Up => -1,
        Motion::Down => 1,
        Motion::PageUp => -page,
        Motion::PageDown => page,
        Motion::First => isize::MIN,
        Motion::Last => isize::MAX,
    };
    move_by(app, pane, steps);
}

pub fn scroll(app: &mut App, pane: Pane, notches: isize) {
    if pane == Pane::Bar {
        return;
    }
    let steps = match row_count(app, pane) {
        Some(_) => notches,
        None => notches * WHEEL_LINES,
    };
    move_by(app, pane, steps);
}

pub fn move_by(app: &mut App, pane: Pane, steps: isize) {
    let extent = app.drawn.extent(pane);
    let last = match row_count(app, pane) {
        Some(rows) => rows.saturating_sub(1),
        None => extent.len.saturating_sub(extent.height),
    };
    let from = cursor(app, pane).min(last);
    select(app, pane, from.saturating_add_signed(steps).min(last));
}

pub fn next_pane(app: &mut App, steps: isize) {
    if app.overlay.is_some() {
        return;
    }
    let is_shown = |pane: &Pane| match &app.session {
        Some(session) => *pane == app.focus || app.tabs.current().has_pane(session, *pane),
        None => true,
    };
    let panes: Vec<Pane> = app.about().panes.iter().copied().filter(is_shown).collect();
    app.focus = around(&panes, app.focus, steps);
    // The top bar is entered at the tab in front.
    if app.focus == Pane::Bar
        && let Some(session) = &app.session
    {
        let shown = app.tabs.shown(session);
        if let Some(place) = shown.iter().position(|tab| *tab == app.tabs.current_id()) {
            select(app, Pane::Bar, place);
        }
    }
}

/// The item `steps` on from `from`, going round.
pub fn around<T: Copy + PartialEq>(items: &[T], from: T, steps: isize) -> T {
    let start = items.iter().position(|item| *item == from).unwrap_or(0);
    match (start as isize + steps).checked_rem_euclid(items.len() as isize) {
        Some(place) => items[place as usize],
        None => from,
    }
}

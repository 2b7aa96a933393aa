//! Selection, scrolling and focus.

use super::going;
use crate::tui::action::{Effect, Motion};
use crate::tui::state::{App, Overlay, Pane, Tab};

const WHEEL_LINES: isize = 3;

/// The item `steps` on from `from`, going round.
pub fn around<T: Copy + PartialEq>(items: &[T], from: T, steps: isize) -> T {
    let at = items.iter().position(|item| *item == from).unwrap_or(0);
    items[(at as isize + steps).rem_euclid(items.len() as isize) as usize]
}

pub fn step(app: &mut App, motion: Motion) {
    let pane = match app.focus {
        _ if app.overlay.is_some() => Pane::Overlay,
        Pane::Search => Pane::List,
        pane => pane,
    };
    let page = app
        .drawn
        .extent(app.tab, pane)
        .height
        .saturating_sub(1)
        .max(1) as isize;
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

pub fn scroll(app: &mut App, pane: Pane, steps: isize) {
    if pane != Pane::Bar {
        move_by(
            app,
            pane,
            if list_len(app, pane).is_some() {
                steps
            } else {
                steps * WHEEL_LINES
            },
        );
    }
}

fn list_len(app: &App, pane: Pane) -> Option<usize> {
    match (&app.overlay, pane) {
        (Some(Overlay::Picker(picker)), Pane::Overlay) => Some(picker.shown.len()),
        _ => app.session.as_ref()?.len(app.tab, pane),
    }
}

fn move_by(app: &mut App, pane: Pane, steps: isize) {
    let extent = app.drawn.extent(app.tab, pane);
    let last = list_len(app, pane).map_or(extent.len.saturating_sub(extent.height), |len| {
        len.saturating_sub(1)
    });
    set_cursor(
        app,
        pane,
        app.cursor(pane)
            .min(last)
            .saturating_add_signed(steps)
            .min(last),
    );
}

fn set_cursor(app: &mut App, pane: Pane, to: usize) {
    match &mut app.session {
        Some(session) if pane != Pane::Overlay => session.set_cursor(app.tab, pane, to),
        _ => app.overlay_cursor = to,
    }
}

/// In Compare the arrows scroll the columns, even while typing.
pub fn scrolls_columns(app: &App) -> bool {
    app.tab == Tab::Compare && app.overlay.is_none() && app.focus != Pane::Bar
}

pub fn sideways(app: &mut App, steps: isize) {
    let scrolls_columns = scrolls_columns(app);
    match &mut app.session {
        _ if app.overlay.is_some() => {}
        Some(session) if scrolls_columns => {
            let last = session
                .columns
                .len()
                .saturating_sub(app.drawn.columns_in_sight.max(1));
            session.first_column = session
                .first_column
                .min(last)
                .saturating_add_signed(steps)
                .min(last);
        }
        _ if app.focus == Pane::Bar => move_by(app, Pane::Bar, steps),
        _ => next_pane(app, steps),
    }
}

pub fn next_pane(app: &mut App, steps: isize) {
    if app.overlay.is_none() {
        app.focus = around(app.tab.panes(), app.focus, steps);
        let own_tab = app
            .session
            .as_ref()
            .and_then(|session| session.tabs().iter().position(|tab| *tab == app.tab));
        own_tab
            .filter(|_| app.focus == Pane::Bar)
            .into_iter()
            .for_each(|at| set_cursor(app, Pane::Bar, at));
    }
}

/// A click selects a row. In a list of choices it also chooses. Typing goes on where it was.
pub fn click(app: &mut App, pane: Pane, row: Option<usize>) -> Option<Effect> {
    let Some(row) = row.filter(|row| list_len(app, pane).is_some_and(|len| *row < len)) else {
        app.focus = if app.tab.panes().contains(&pane) && pane != Pane::List {
            pane
        } else {
            app.focus
        };
        return None;
    };
    set_cursor(app, pane, row);
    if app.tab == Tab::Findings && pane != Pane::Overlay {
        app.focus = pane;
        return None;
    } else if pane == Pane::List {
        app.focus = app.tab.panes()[0];
        return None;
    }
    going::choose_row(app, pane)
}

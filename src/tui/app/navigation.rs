//! Leaving a view, and coming back to it with Esc.

use tui_input::Input;

use super::{App, columns};
use crate::model::Scope;
use crate::tui::command::TabId;
use crate::tui::job::Effect;
use crate::tui::pane::Pane;

/// A view to come back to.
pub struct Bookmark {
    tab: TabId,
    focus: Pane,
    query: Input,
    scope: Scope,
    row: usize,
}

pub fn remember(app: &mut App) {
    let Some(session) = &app.session else {
        return;
    };
    app.trail.push(Bookmark {
        tab: app.tabs.current_id(),
        focus: app.focus,
        query: session.query.clone(),
        scope: session.scope.clone(),
        row: app.tabs.current().cursors().get(Pane::List),
    });
}

/// Going to a tab by name leaves nothing to come back to.
pub fn switch_to(app: &mut App, tab: TabId) {
    app.trail.clear();
    app.go_to(tab);
}

pub fn look_everywhere(app: &mut App) {
    remember(app);
    if let Some(session) = &mut app.session {
        session.scope = Scope::default();
        app.tabs.restart();
    }
}

pub fn look_up(app: &mut App, query: String, scope: Scope) {
    remember(app);
    if let Some(session) = &mut app.session {
        session.query = query.into();
        session.scope = scope;
    }
    app.go_to(TabId::HOME);
    app.tabs.restart();
}

/// Undoes the nearest thing: an overlay, a load, a visit, the focus, the search or the tab.
pub fn back(app: &mut App) -> Option<Effect> {
    if app.open_question().is_some() {
        return columns::back(app);
    }
    if app.overlay.take().is_some() {
        return None;
    }
    if let Some(loading) = app.loading.take() {
        loading.progress.cancel();
        app.say("Loading was cancelled.");
        return app.session.is_none().then_some(Effect::Quit(Ok(())));
    }
    let first_pane = app.about().first_pane();
    let session = app.session.as_mut()?;
    if let Some(bookmark) = app.trail.pop() {
        session.query = bookmark.query;
        session.scope = bookmark.scope;
        app.go_to(bookmark.tab);
        app.focus = bookmark.focus;
        app.tabs.restart();
        app.tabs.current_mut().select(Pane::List, bookmark.row);
        return None;
    }
    let query = app.tabs.current_mut().query_mut(session);
    if app.focus != first_pane {
        app.focus = first_pane;
    } else if app.focus == Pane::Search && !query.value().is_empty() {
        query.reset();
        app.tabs.restart();
    } else {
        app.go_to(TabId::HOME);
    }
    None
}

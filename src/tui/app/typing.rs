//! Text goes to the open prompt, or else to the search box.

use tui_input::InputRequest;

use super::overlay::{ExportStep, Overlay};
use super::{App, export};
use crate::model::text::line;
use crate::tui::command::TabId;
use crate::tui::job::Effect;
use crate::tui::pane::Pane;

/// Longer than the longest name.
const LONGEST_PASTE: usize = 4000;

pub fn edit(app: &mut App, request: InputRequest) -> Option<Effect> {
    match &mut app.overlay {
        Some(Overlay::Picker(picker)) => {
            let has_changed = picker.edit(request);
            if has_changed {
                app.overlay_cursor = 0;
            }
        }
        Some(Overlay::Export(prompt)) if prompt.step == ExportStep::Confirming => {
            if matches!(request, InputRequest::InsertChar('y' | 'Y')) {
                return export::start(app);
            }
            prompt.step = ExportStep::Naming;
        }
        Some(Overlay::Export(prompt)) => {
            prompt.path.handle(request);
        }
        Some(_) => {}
        None => edit_query(app, request),
    }
    None
}

fn edit_query(app: &mut App, request: InputRequest) {
    let Some(session) = &mut app.session else {
        // What is typed during the first load is not lost.
        app.typed_early.handle(request);
        return;
    };
    let tab = app.tabs.current_mut();
    if !tab.about().has_search_box() {
        return;
    }
    app.focus = Pane::Search;
    let change = tab.query_mut(session).handle(request);
    if change.is_some_and(|change| change.value) {
        app.trail.clear();
        app.tabs.restart();
    }
}

pub fn paste(app: &mut App, text: &str) {
    // A pasted "y" is no consent to replace a file.
    if matches!(&app.overlay, Some(Overlay::Export(prompt)) if prompt.step == ExportStep::Confirming)
    {
        return;
    }
    if app.overlay.is_none()
        && let Some(session) = &app.session
        && app.tabs.current_mut().paste(session, text)
    {
        app.focus = app.about().first_pane();
        return;
    }
    for letter in line(text).chars().take(LONGEST_PASTE) {
        edit(app, InputRequest::InsertChar(letter));
    }
    let lines = text.split(['\n', '\r']).filter(|it| !it.trim().is_empty());
    let is_search = app.overlay.is_none() && app.tabs.current_id() == TabId::HOME;
    if is_search && app.session.is_some() && lines.count() > 1 {
        app.say("The lines were joined into one search. A medication list goes in the Meds tab.");
    }
}

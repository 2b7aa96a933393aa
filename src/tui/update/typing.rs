//! Text goes to the open prompt, or else to the search box.

use tui_input::InputRequest;

use super::choosing;
use crate::model::text::line;
use crate::tui::action::Effect;
use crate::tui::state::{App, Overlay, Pane};

/// Longer than the longest name.
const LONGEST_PASTE: usize = 4000;

pub fn edit(app: &mut App, request: InputRequest) -> Option<Effect> {
    match (&mut app.overlay, &mut app.session) {
        (Some(Overlay::Picker(picker)), _) => {
            picker.input.handle(request).filter(|change| change.value)?;
            picker.narrow();
            app.overlay_cursor = 0;
        }
        (Some(Overlay::Export(prompt)), _) if prompt.is_confirming => {
            prompt.is_confirming = matches!(request, InputRequest::InsertChar('y' | 'Y'));
            return prompt.is_confirming.then(|| choosing::export(app))?;
        }
        (Some(Overlay::Export(prompt)), _) => drop(prompt.path.handle(request)),
        (Some(_), _) => {}
        (None, Some(session)) if app.tab.panes().contains(&Pane::Search) => {
            app.focus = Pane::Search;
            session
                .query_of(app.tab)
                .handle(request)
                .filter(|change| change.value)?;
            session.trail.clear();
            session.restart();
        }
        // What is typed during the first load is not lost.
        (None, None) => drop(app.typed_early.handle(request)),
        (None, Some(_)) => {}
    }
    None
}

pub fn paste(app: &mut App, text: &str) {
    // A pasted "y" is no consent to replace a file.
    if !matches!(&app.overlay, Some(Overlay::Export(prompt)) if prompt.is_confirming) {
        line(text)
            .chars()
            .take(LONGEST_PASTE)
            .for_each(|c| drop(edit(app, InputRequest::InsertChar(c))));
    }
}

//! Sends each action to the code that handles it.

use std::sync::Arc;

use anyhow::Result;
use crossterm::event::Event;
use tui_input::InputRequest;

use super::overlay::{Choice, ExportStep, Overlay};
use super::{
    App, columns, commands, events, export, loading, navigation, pickers, selection, typing,
};
use crate::load::{Progress, RawRecord};
use crate::tui::action::Action;
use crate::tui::command::Command;
use crate::tui::job::{Effect, Job};
use crate::tui::pane::Pane;
use crate::tui::record::{RecordKey, SourceRecord};

pub fn handle_event(app: &mut App, event: Event) -> Option<Effect> {
    let action = events::action(app, event)?;
    update(app, action)
}

pub fn update(app: &mut App, action: Action) -> Option<Effect> {
    if let Some(session) = &app.session {
        let is_text = matches!(action, Action::Edit(_) | Action::Paste(_));
        if is_text || matches!(action, Action::Command(_) | Action::Click(..)) {
            app.message = None;
        }
        // Text does not use the rows, so the search can wait for the last of it.
        if !is_text {
            app.tabs.refresh(session);
        }
    }
    match action {
        Action::Command(command) => return run(app, command),
        Action::Edit(request) => return typing::edit(app, request),
        Action::Paste(text) => typing::paste(app, &text),
        Action::Click(pane, row) => return click(app, pane, row),
        Action::Scroll(pane, steps) => selection::scroll(app, pane, steps),
        Action::Loaded(progress, data) => return loading::finish(app, &progress, data),
        Action::RecordRead(key, text) => take_record(app, &key, text),
        Action::Exported(Ok(message)) => app.say(message),
        Action::Exported(Err(error)) => app.show_error(&error),
    }
    None
}

/// Brings what follows from the state up to date. Call it once before drawing.
pub fn settle(app: &mut App) -> Option<Effect> {
    // A question comes back when the help that covered it closes.
    if app.overlay.is_none() {
        columns::show(app);
    }
    let needs_record = app.about().draws_record || matches!(app.overlay, Some(Overlay::Record));
    let session = app.session.as_mut()?;
    app.tabs.refresh(session);
    if !needs_record {
        return None;
    }
    let key = app.tabs.current().record(session)?;
    if let Some(earlier) = &session.record {
        if earlier.key == key {
            return None;
        }
        earlier.progress.cancel();
    }
    let progress = Arc::new(Progress::default());
    session.record = Some(SourceRecord {
        key: key.clone(),
        progress: progress.clone(),
        text: None,
    });
    let data = session.data.clone();
    Some(Effect::Run(Job::ReadRecord {
        data,
        key,
        progress,
    }))
}

/// A record that is no longer awaited is dropped.
fn take_record(app: &mut App, key: &RecordKey, text: Result<RawRecord>) {
    if let Some(session) = &mut app.session
        && let Some(record) = &mut session.record
        && record.key == *key
        && record.text.is_none()
    {
        record.text = Some(text.map_err(|error| format!("{error:#}")));
    }
}

fn run(app: &mut App, command: Command) -> Option<Effect> {
    match command {
        Command::Quit => return Some(Effect::Quit(Ok(()))),
        Command::Suspend => return Some(Effect::Suspend),
        Command::Help if matches!(app.overlay, Some(Overlay::Help)) => app.overlay = None,
        Command::Help => app.show(Overlay::Help),
        Command::Back => return navigation::back(app),
        Command::Enter => return enter(app, app.focus),
        Command::Move(motion) => selection::step(app, motion),
        Command::Left => return sideways(app, -1, InputRequest::GoToPrevChar),
        Command::Right => return sideways(app, 1, InputRequest::GoToNextChar),
        Command::NextPane => selection::next_pane(app, 1),
        Command::PreviousPane => selection::next_pane(app, -1),
        // The rest would act on data that is about to be replaced.
        _ if app.loading.is_some() || app.column_question.is_some() => {}
        _ => return commands::run(app, command),
    }
    None
}

/// The left and right arrows go to a tab's columns first, even while typing.
fn sideways(app: &mut App, steps: isize, in_text: InputRequest) -> Option<Effect> {
    let is_in_tab = app.overlay.is_none() && app.focus != Pane::Bar;
    let columns_in_sight = app.drawn.columns_in_sight;
    if is_in_tab
        && app
            .tabs
            .current_mut()
            .scroll_columns(steps, columns_in_sight)
    {
        return None;
    }
    if app.is_typing() {
        return typing::edit(app, in_text);
    }
    if is_in_tab {
        selection::next_pane(app, steps);
    } else if app.overlay.is_none() {
        selection::move_by(app, Pane::Bar, steps);
    }
    None
}

/// Chooses what is selected in the overlay, or else in `pane`.
fn enter(app: &mut App, pane: Pane) -> Option<Effect> {
    match &app.overlay {
        Some(Overlay::Picker(picker)) => match pickers::selected(picker, app.overlay_cursor)? {
            Choice::Command(command) => {
                app.overlay = None;
                run(app, command)
            }
            choice => pickers::choose(app, choice),
        },
        Some(Overlay::Export(prompt)) if prompt.step == ExportStep::Confirming => None,
        Some(Overlay::Export(_)) => export::start(app),
        Some(_) => navigation::back(app),
        None if pane == Pane::Bar => {
            let bar = app.bar(app.session.as_ref()?);
            let command = *bar.get(selection::cursor(app, Pane::Bar))?;
            run(app, command)
        }
        None => {
            let outcome = app.tabs.current_mut().enter(app.session.as_mut()?, pane)?;
            commands::carry_out(app, outcome)
        }
    }
}

/// A click selects a row. In a list of choices it also chooses. Typing goes on where it was.
fn click(app: &mut App, pane: Pane, row: Option<usize>) -> Option<Effect> {
    let about = app.about();
    let rows = selection::row_count(app, pane).unwrap_or(0);
    let Some(row) = row.filter(|row| *row < rows) else {
        if about.panes.contains(&pane) && pane != Pane::List {
            app.focus = pane;
        }
        return None;
    };
    selection::select(app, pane, row);
    if !about.has_search_box() && pane != Pane::Overlay {
        app.focus = pane;
        return None;
    }
    if pane == Pane::List {
        app.focus = about.first_pane();
        return None;
    }
    enter(app, pane)
}

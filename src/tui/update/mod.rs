//! How actions change the state.

mod choosing;
mod going;
mod loading;
mod moving;
mod typing;

use std::sync::Arc;

pub use loading::start_loading;
use tui_input::InputRequest;

use super::action::{Action, Command, Effect};
use super::files;
use super::job::Job;
use super::state::{App, Overlay, Pane, Raw, Tab};
use crate::load::Progress;
use crate::report::coverage;
use crate::settings::{Settings, ThemeName};

pub fn update(app: &mut App, action: Action) -> Option<Effect> {
    if matches!(
        action,
        Action::Command(_) | Action::Edit(_) | Action::Paste(_) | Action::Click(..)
    ) && app.session.is_some()
    {
        app.message = None;
    }
    if !matches!(action, Action::Edit(_) | Action::Paste(_)) {
        app.session
            .iter_mut()
            .for_each(|session| session.refresh(app.tab));
    }
    match action {
        Action::Command(command) => return run(app, command),
        Action::Edit(request) => return typing::edit(app, request),
        Action::Paste(text) => typing::paste(app, &text),
        Action::Click(pane, row) => return moving::click(app, pane, row),
        Action::Scroll(pane, steps) => moving::scroll(app, pane, steps),
        Action::Loaded(progress, data) => return loading::finish(app, &progress, data),
        Action::RawRead(key, record) => {
            if let Some(raw) = app
                .raw
                .as_mut()
                .filter(|raw| raw.key == key && raw.record.is_none())
            {
                raw.record = Some(record.map_err(|error| format!("{error:#}")));
            }
        }
        Action::Exported(Ok(message)) => app.message = Some(message),
        Action::Exported(Err(error)) => app.show(Overlay::Error(format!("{error:#}"))),
    }
    None
}

/// Brings what follows from the state up to date. Call it once before drawing.
pub fn settle(app: &mut App) -> Option<Effect> {
    let session = app.session.as_mut()?;
    session.refresh(app.tab);
    let needs_raw = app.tab == Tab::Findings || matches!(app.overlay, Some(Overlay::Raw));
    let key = session
        .raw_key(app.tab)
        .filter(|key| needs_raw && app.raw.as_ref().is_none_or(|raw| raw.key != *key))?;
    let progress = Arc::new(Progress::default());
    app.raw
        .replace(Raw {
            key: key.clone(),
            progress: progress.clone(),
            record: None,
        })
        .inspect(|earlier| earlier.progress.cancel());
    Some(Effect::Run(Job::ReadRaw {
        data: session.data.clone(),
        key,
        progress,
    }))
}

fn run(app: &mut App, command: Command) -> Option<Effect> {
    match command {
        Command::Quit => return Some(Effect::Quit(Ok(()))),
        Command::Suspend => return Some(Effect::Suspend),
        Command::Help if matches!(app.overlay, Some(Overlay::Help)) => app.overlay = None,
        Command::Help => app.show(Overlay::Help),
        Command::Back => return going::back(app),
        Command::Enter => return going::enter(app),
        Command::Move(motion) => moving::step(app, motion),
        Command::Left if app.is_typing() && !moving::scrolls_columns(app) => {
            return typing::edit(app, InputRequest::GoToPrevChar);
        }
        Command::Right if app.is_typing() && !moving::scrolls_columns(app) => {
            return typing::edit(app, InputRequest::GoToNextChar);
        }
        Command::Left => moving::sideways(app, -1),
        Command::Right => moving::sideways(app, 1),
        Command::NextPane => moving::next_pane(app, 1),
        Command::PreviousPane => moving::next_pane(app, -1),
        _ if app.loading.is_none() => return run_on_session(app, command),
        _ => {}
    }
    None
}

fn run_on_session(app: &mut App, command: Command) -> Option<Effect> {
    app.overlay = None;
    let (session, tab) = (app.session.as_mut()?, app.tab);
    let command = match command {
        Command::NextTab => Command::Show(moving::around(session.tabs(), tab, 1)),
        Command::PreviousTab => Command::Show(moving::around(session.tabs(), tab, -1)),
        other => other,
    };
    match command {
        Command::FocusSearch => app.go_to(if tab == Tab::Findings {
            Tab::Browse
        } else {
            tab
        }),
        Command::Show(tab) => {
            session.trail.clear();
            app.go_to(tab);
        }
        Command::PickFormulary
        | Command::PickPlan
        | Command::PickPharmacy
        | Command::PickSort
        | Command::Menu => choosing::open(app, command),
        Command::SortBy(column) => {
            session.sort = session.sort.after_choosing(column);
            session.restart();
        }
        Command::OnlyDifferences => {
            session.only_differences ^= true;
            session.restart();
        }
        Command::OnlyNegative => {
            session.only_negative ^= true;
            session.restart();
        }
        Command::Raw if session.raw_key(tab).is_some() => app.show(Overlay::Raw),
        Command::Copy if let Some(listing) = session.listing() => {
            app.message = Some("Sent a summary to the terminal's clipboard.".into());
            return Some(Effect::Copy(coverage::summary(session.view(), listing)));
        }
        Command::Raw | Command::Copy => app.message = Some("Nothing is selected.".into()),
        Command::Export => choosing::ask_for_export_path(app),
        Command::Open => {
            let recent = app
                .launch
                .store
                .recent()
                .inspect_err(|error| app.message = Some(format!("{error:#}")))
                .unwrap_or_default();
            let picker = files::browser(
                &std::env::current_dir().unwrap_or_else(|_| ".".into()),
                &recent,
            );
            app.show(Overlay::Picker(picker));
        }
        Command::Reload => return loading::reload(app),
        Command::Sources => app.show(Overlay::Sources),
        Command::ToggleTheme if app.launch.forbids_color => {
            app.message = Some("NO_COLOR is set, so colour stays off.".into())
        }
        Command::ToggleTheme => {
            let theme = if app.settings.theme == ThemeName::Color {
                ThemeName::Plain
            } else {
                ThemeName::Color
            };
            change_settings(app, |settings| settings.theme = theme);
        }
        Command::ToggleMouse => {
            let is_on = !app.settings.mouse;
            app.message = Some(
                if is_on {
                    "The mouse is on."
                } else {
                    "The mouse is off, so the terminal can select text."
                }
                .into(),
            );
            change_settings(app, |settings| settings.mouse = is_on);
            return Some(Effect::Mouse(is_on));
        }
        _ => {}
    }
    if app.focus == Pane::Bar && app.overlay.is_some() {
        app.focus = app.tab.panes()[0];
    }
    None
}

fn change_settings(app: &mut App, change: impl Fn(&mut Settings)) {
    change(&mut app.settings);
    if let Err(error) = app.launch.store.change_settings(change) {
        app.message = Some(format!("{error:#}"));
    }
}

//! Starting a load, and taking its result.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Error, Result};

use super::{App, Launch, columns};
use crate::load::{Input, Progress};
use crate::model::Scope;
use crate::model::text::{slug, some_of};
use crate::tui::data::{Data, Sources};
use crate::tui::job::{Effect, Job};
use crate::tui::session::Session;

const MOST_NAMES_IN_LABEL: usize = 2;

/// A load that is under way.
pub struct Loading {
    pub label: String,
    pub progress: Arc<Progress>,
    purpose: Purpose,
    sources: Sources,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Open,
    /// The same sources again, so the view is kept.
    Reload,
}

pub fn open(app: &mut App, sources: Sources) -> Effect {
    start(app, sources, Purpose::Open)
}

pub fn reload(app: &mut App) -> Option<Effect> {
    let sources = app.session.as_ref()?.data.sources.clone();
    if !sources.can_be_read_again() {
        app.say("Piped data cannot be read again.");
        return None;
    }
    Some(start(app, sources, Purpose::Reload))
}

fn start(app: &mut App, sources: Sources, purpose: Purpose) -> Effect {
    let progress = Arc::new(Progress::default());
    let names: Vec<_> = sources.inputs.iter().map(Input::label).collect();
    app.loading = Some(Loading {
        label: some_of(&names, MOST_NAMES_IN_LABEL, ", "),
        progress: progress.clone(),
        purpose,
        sources: sources.clone(),
    });
    let mut options = app.launch.options.clone();
    if !sources.columns.is_empty() {
        options.columns = sources.columns.clone();
    }
    Effect::Run(Job::Load {
        sources,
        options,
        today: app.launch.today(),
        progress,
    })
}

pub fn finish(app: &mut App, progress: &Arc<Progress>, data: Result<Arc<Data>>) -> Option<Effect> {
    // The result of a load that was cancelled is dropped.
    let loading = app
        .loading
        .take_if(|loading| Arc::ptr_eq(&loading.progress, progress))?;
    let session = match data.and_then(|data| session_for(app, data, loading.purpose)) {
        Ok(session) => session,
        Err(error) => return fail(app, loading, error),
    };
    let saved = add_to_recent(&app.launch, &session.data.sources);
    if app.message.is_none() {
        app.message = notice(&session, saved, loading.purpose);
    }
    if loading.purpose == Purpose::Open
        && let Some(flags) = columns::flags_sentence(&session.data.sources)
    {
        match &mut app.message {
            Some(message) => *message = format!("{message} {flags}"),
            None => app.say(flags),
        }
    }
    match (&app.session, loading.purpose) {
        (Some(old), Purpose::Reload) => app.tabs.reload(old, &session),
        _ => {
            app.tabs.start(&session);
            app.go_to(app.tabs.opening(&session));
        }
    }
    app.trail.clear();
    app.session = Some(session);
    None
}

/// A failure that the user cannot mend by picking columns leaves what was open as it is.
/// With nothing open, it ends the program.
fn fail(app: &mut App, loading: Loading, error: Error) -> Option<Effect> {
    let error = columns::ask(app, loading.sources, loading.label, error).err()?;
    if app.session.is_none() {
        return Some(Effect::Quit(Err(error)));
    }
    app.show_error(&error);
    None
}

/// Sources with no lasting path, such as a pipe, are not kept.
fn add_to_recent(launch: &Launch, sources: &Sources) -> Result<()> {
    let mut paths: Vec<PathBuf> = Vec::new();
    for input in &sources.inputs {
        let Some(path) = input.lasting_path() else {
            return Ok(());
        };
        paths.push(path.into());
    }
    launch.store.remember(&paths)
}

/// The most important thing to say after a load.
fn notice(session: &Session, saved: Result<()>, purpose: Purpose) -> Option<String> {
    let catalog = session.catalog();
    let gaps = catalog.gap_sentences().into_iter();
    if let Some(loss) = gaps.chain(catalog.inventory().skip_sentences()).next() {
        return Some(loss);
    }
    if let Err(error) = saved {
        return Some(format!("{error:#}"));
    }
    (purpose == Purpose::Reload).then(|| "Loaded again.".into())
}

fn session_for(app: &App, data: Arc<Data>, purpose: Purpose) -> Result<Session> {
    let pharmacy = app.settings.pharmacy.as_deref().map(slug);
    let mut session = Session::new(data, app.launch.today(), pharmacy);
    match (&app.session, purpose) {
        (None, _) => {
            session.query = app.typed_early.clone();
            apply_arguments(&mut session, &app.launch)?;
        }
        (Some(old), Purpose::Reload) => carry_over(&mut session, old),
        (Some(_), Purpose::Open) => {}
    }
    Ok(session)
}

/// Chooses what the command line named.
fn apply_arguments(session: &mut Session, launch: &Launch) -> Result<()> {
    let scope = session
        .catalog()
        .find_scope(launch.formulary.as_deref(), launch.plan.as_deref())
        .map_err(Error::msg)?;
    match (scope.formularies.as_deref(), scope.plan) {
        (Some([only]), None) if scope.drug_plans.is_empty() => {
            session.scope = session.scope_for(*only)
        }
        (Some(_), _) => session.scope = scope,
        (None, _) => {}
    }
    if let Some(code) = &launch.pharmacy {
        let key = session.catalog().find_pharmacy(code).map_err(Error::msg)?;
        session.pharmacy = Some(key);
    }
    Ok(())
}

/// Keeps what was typed and chosen before a reload, as far as it still exists.
fn carry_over(session: &mut Session, old: &Session) {
    session.query = old.query.clone();
    session.pharmacy = old.pharmacy.clone();
    let formularies = match &old.scope.formularies {
        Some(ids) => match session.same_formularies(old, ids) {
            Some(same) => Some(same),
            None => return,
        },
        None => None,
    };
    let plan = old.scope.plan.and_then(|plan| {
        let published_id = &old.catalog()[plan].id;
        session.catalog().plan_with_id(published_id)
    });
    session.scope = Scope {
        formularies,
        plan,
        ..Scope::default()
    };
}

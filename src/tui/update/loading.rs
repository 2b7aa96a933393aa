//! Starting a load, and taking its result.

use std::sync::Arc;

use anyhow::{Result, anyhow};

use super::choosing::scope_for;
use crate::load::{Input, Progress};
use crate::model::Scope;
use crate::model::text::{slug, some_of};
use crate::tui::action::Effect;
use crate::tui::data::{Data, Sources};
use crate::tui::job::Job;
use crate::tui::session::Session;
use crate::tui::state::{App, Loading, Overlay, Tab};

pub fn start_loading(app: &mut App, sources: Sources, is_reload: bool) -> Effect {
    let progress = Arc::new(Progress::default());
    let label = some_of(
        &sources.inputs.iter().map(Input::label).collect::<Vec<_>>(),
        2,
        ", ",
    );
    app.loading = Some(Loading {
        label,
        progress: progress.clone(),
        is_reload,
    });
    Effect::Run(Job::Load {
        sources,
        options: app.launch.options.clone(),
        today: app.launch.today(),
        progress,
    })
}

pub fn reload(app: &mut App) -> Option<Effect> {
    let sources = app.session.as_ref()?.data.sources.clone();
    if sources
        .inputs
        .iter()
        .chain(&sources.since)
        .any(|input| !input.can_be_read_again())
    {
        app.message = Some("Piped data cannot be read again.".into());
        return None;
    }
    Some(start_loading(app, sources, true))
}

/// A failure leaves what was open as it is. With nothing open, it ends the program.
pub fn finish(app: &mut App, progress: &Arc<Progress>, data: Result<Arc<Data>>) -> Option<Effect> {
    let loading = app
        .loading
        .take_if(|loading| Arc::ptr_eq(&loading.progress, progress))?;
    let session = match data.and_then(|data| session_for(app, data, loading.is_reload)) {
        Ok(session) => session,
        Err(error) if app.session.is_none() => return Some(Effect::Quit(Err(error))),
        Err(error) => {
            app.show(Overlay::Error(format!("{error:#}")));
            return None;
        }
    };
    let paths: Option<Vec<_>> = session
        .data
        .sources
        .inputs
        .iter()
        .map(|input| input.lasting_path().map(Into::into))
        .collect();
    let unsaved = paths
        .and_then(|paths| app.launch.store.remember(&paths).err())
        .map(|error| format!("{error:#}"));
    let catalog = session.catalog();
    let notice = catalog
        .gap_sentences()
        .into_iter()
        .chain(catalog.inventory().skip_sentences())
        .next();
    app.message = app
        .message
        .take()
        .or(notice)
        .or(unsaved)
        .or(loading.is_reload.then(|| "Loaded again.".into()));
    if !loading.is_reload {
        let has_only_plans = catalog.listings().is_empty() && !catalog.plans().is_empty();
        app.go_to(if session.data.since.is_some() {
            Tab::Changes
        } else if has_only_plans {
            Tab::Plans
        } else {
            Tab::Browse
        });
    }
    (app.session, app.raw) = (Some(session), None);
    None
}

fn session_for(app: &App, data: Arc<Data>, is_reload: bool) -> Result<Session> {
    let mut session = Session::new(
        data.clone(),
        app.launch.today(),
        app.settings.pharmacy.as_deref().map(slug),
    );
    let (catalog, launch) = (data.catalog(), &app.launch);
    match &app.session {
        None => {
            session.query = app.typed_early.clone();
            let scope = catalog
                .find_scope(launch.formulary.as_deref(), launch.plan.as_deref())
                .map_err(|it| anyhow!(it))?;
            match (scope.formularies.as_deref(), scope.plan) {
                (Some([only]), None) => session.scope = scope_for(&session, *only),
                (Some(_), _) => session.scope = scope,
                (None, _) => {}
            }
            if let Some(code) = &launch.pharmacy {
                session.pharmacy = Some(catalog.find_pharmacy(code).map_err(|it| anyhow!(it))?);
            }
        }
        Some(old) if is_reload => {
            let formularies = |ids: &[_]| {
                ids.iter()
                    .map(|id: &crate::model::FormularyId| {
                        catalog.find_formulary(&old.catalog()[*id].id).ok()
                    })
                    .collect::<Option<Vec<_>>>()
                    .map(|mut ids| {
                        ids.sort();
                        ids
                    })
            };
            let plan = old
                .scope
                .plan
                .and_then(|plan| catalog.find_plan(&old.catalog()[plan].id).ok());
            match old.scope.formularies.as_deref().map(formularies) {
                Some(None) => {}
                chosen => {
                    session.scope = Scope {
                        formularies: chosen.flatten(),
                        plan,
                    }
                }
            }
            session.columns = formularies(&old.columns).unwrap_or(session.columns);
            (
                session.query,
                session.plan_query,
                session.sort,
                session.pharmacy,
            ) = (
                old.query.clone(),
                old.plan_query.clone(),
                old.sort,
                old.pharmacy.clone(),
            );
        }
        Some(_) => {}
    }
    Ok(session)
}

//! Pickers and the export prompt.

use super::{change_settings, run, start_loading};
use crate::load::{Input, SAMPLE};
use crate::model::{FormularyId, Scope};
use crate::report::Existing;
use crate::tui::action::{Command, Effect};
use crate::tui::data::Sources;
use crate::tui::files;
use crate::tui::job::{Export, ExportRows, Job};
use crate::tui::picker::{Choice, Picker};
use crate::tui::session::Session;
use crate::tui::state::{App, ExportPrompt, Overlay, Tab};

pub fn open(app: &mut App, command: Command) {
    let Some(session) = &app.session else { return };
    let picker = match command {
        Command::PickFormulary => Picker::formularies(session, app.tab),
        Command::PickPlan => Picker::plans(session),
        Command::PickPharmacy => Picker::pharmacies(session),
        Command::PickSort => Picker::sorts(),
        _ => Picker::menu(app.tab),
    };
    if picker.items.is_empty() {
        let why = if session.catalog().plans().is_empty() {
            "This data has no plans, and so no costs."
        } else {
            "Choose a plan that has costs first."
        };
        return app.message = Some(why.into());
    }
    let current = picker
        .items
        .iter()
        .position(|item| session.has_chosen(&item.choice));
    app.show(Overlay::Picker(picker));
    app.overlay_cursor = current.unwrap_or(0);
}

/// A formulary under the present plan if that uses it, or else under the first that uses only it.
pub fn scope_for(session: &Session, formulary: FormularyId) -> Scope {
    let (catalog, plans) = (session.catalog(), session.catalog().plans_of(formulary));
    let plan = session.scope.plan.filter(|plan| plans.contains(plan));
    Scope {
        plan: plan.or_else(|| {
            plans
                .iter()
                .copied()
                .find(|plan| catalog[*plan].formularies.len() == 1)
        }),
        ..Scope::of_formulary(formulary)
    }
}

pub fn choose(app: &mut App) -> Option<Effect> {
    let (Some(Overlay::Picker(picker)), Some(session)) = (&app.overlay, &mut app.session) else {
        return None;
    };
    let typed = picker.input.value();
    let is_path = typed.contains(['/', '\\']) || picker.shown.is_empty();
    let choice = match picker
        .folder
        .as_ref()
        .map(|folder| folder.join(files::typed_path(typed)))
    {
        Some(path) if is_path && path.is_dir() && typed.ends_with(['/', '\\']) => {
            Choice::Folder(path.canonicalize().unwrap_or(path))
        }
        Some(path) if is_path && (path.exists() || picker.shown.is_empty()) => {
            Choice::Open(vec![path])
        }
        _ => picker.items[*picker.shown.get(app.overlay_cursor)?]
            .choice
            .clone(),
    };
    let picker = app.overlay.take();
    match choice {
        Choice::Formulary(formulary) => {
            session.scope = formulary.map_or_else(Scope::default, |id| scope_for(session, id))
        }
        Choice::Plan(plan) => session.scope = Scope::of_plan(session.catalog(), plan),
        Choice::Column(id) => {
            match session.columns.binary_search(&id) {
                Ok(_) if session.columns.len() == 1 => {
                    app.message = Some("Keep at least one column.".into())
                }
                Ok(at) => drop(session.columns.remove(at)),
                Err(at) => session.columns.insert(at, id),
            }
            (session.first_column, app.overlay) = (0, picker);
        }
        Choice::Pharmacy(key) => {
            session.pharmacy = Some(key.clone());
            change_settings(app, |settings| settings.pharmacy = Some(key.clone()));
        }
        Choice::Sort(sort) => {
            session.sort = sort;
            session.restart();
        }
        Choice::Command(command) => return run(app, command),
        Choice::Folder(path) => app.show(Overlay::Picker(files::browser(&path, &[]))),
        Choice::Open(paths) => {
            let inputs = if paths.is_empty() {
                vec![SAMPLE]
            } else {
                paths.into_iter().map(Input::Path).collect()
            };
            return Some(start_loading(
                app,
                Sources {
                    inputs,
                    since: None,
                },
                false,
            ));
        }
    }
    app.session.as_mut()?.rearrange(app.tab);
    None
}

pub fn ask_for_export_path(app: &mut App) {
    let name = match app.tab {
        Tab::Compare => "comparison",
        Tab::Findings => "findings",
        Tab::Changes => "changes",
        _ => "listings",
    };
    app.show(Overlay::Export(ExportPrompt {
        path: format!("{name}.xlsx").into(),
        is_confirming: false,
    }));
}

/// Starts the export, or first asks whether to replace the file.
pub fn export(app: &mut App) -> Option<Effect> {
    let (Some(Overlay::Export(prompt)), Some(session)) = (&mut app.overlay, &app.session) else {
        return None;
    };
    let path = files::typed_path(prompt.path.value());
    if path.exists() && !prompt.is_confirming && !session.data.loaded.originals.includes(&path) {
        prompt.is_confirming = true;
        return None;
    }
    let rows = match app.tab {
        Tab::Compare => ExportRows::Comparison(session.compared.clone(), session.columns.clone()),
        Tab::Findings => ExportRows::Findings,
        Tab::Changes => ExportRows::Changes(session.changes.clone()),
        _ => ExportRows::Listings(Box::new(session.results.clone())),
    };
    let existing = if prompt.is_confirming {
        Existing::Replace
    } else {
        Existing::Keep
    };
    (app.overlay, app.message) = (None, Some(format!("Writing {}…", path.display())));
    let (data, scope, pharmacy) = (
        session.data.clone(),
        session.scope.clone(),
        session.pharmacy.clone(),
    );
    Some(Effect::Run(Job::Export(Box::new(Export {
        data,
        scope,
        pharmacy,
        today: session.today,
        rows,
        path,
        existing,
    }))))
}

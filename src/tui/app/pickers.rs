//! The pickers that all tabs share, and what a choice in any picker does.

use super::overlay::{Choice, Overlay};
use super::{App, columns, files, loading};
use crate::load::{Input, SAMPLE};
use crate::model::text::count;
use crate::model::{Pharmacy, Scope};
use crate::tui::command::Command;
use crate::tui::data::Sources;
use crate::tui::job::Effect;
use crate::tui::keymap::{self, Shown};
use crate::tui::session::Session;
use crate::tui::tab::About;
use crate::tui::widgets::{Item, Picker, PickerKind, items};

pub fn formularies(session: &Session) -> Picker<Choice> {
    let catalog = session.catalog();
    let size = count(catalog.listings().len(), "listing");
    let mut rows = vec![Item::new("All formularies", size, Choice::AllFormularies)];
    for id in catalog.formulary_ids() {
        rows.push(items::formulary(session, id, Choice::Formulary(id)));
    }
    Picker::new("Formulary", rows)
}

pub fn plans(session: &Session) -> Picker<Choice> {
    let catalog = session.catalog();
    let rows = catalog
        .plan_ids()
        .map(|id| items::plan(&catalog[id], Choice::Plan(id)));
    Picker::new("Plan: by name, id or state", rows.collect())
}

pub fn pharmacies(session: &Session) -> Picker<Choice> {
    let mut all: Vec<&Pharmacy> = session
        .pricing_plans()
        .flat_map(|plan| plan.pharmacies())
        .collect();
    all.sort_unstable();
    all.dedup_by_key(|pharmacy| pharmacy.key());
    let mut rows = Vec::new();
    for pharmacy in all {
        let choice = Choice::Pharmacy(pharmacy.key().to_owned());
        rows.push(Item::new(pharmacy.name(), "", choice));
    }
    Picker::new("Pharmacy type", rows)
}

pub fn menu(tab: &'static About) -> Picker<Choice> {
    let mut rows = Vec::new();
    for binding in keymap::on_tab(&tab.keys) {
        let command = binding.command;
        let is_movement = matches!(command, Command::NextPane | Command::Enter | Command::Back);
        if binding.shown != Shown::HelpOnly && !is_movement {
            rows.push(Item::new(
                binding.label,
                binding.first_key(),
                Choice::Command(command),
            ));
        }
    }
    Picker::new("Menu", rows)
}

/// Opens a picker on what is chosen now, or says why it would be empty.
pub fn open(app: &mut App, picker: Picker<Choice>) {
    let Some(session) = &app.session else {
        return;
    };
    if picker.row_count() > 0 {
        let chosen = picker.choices().position(|choice| is_chosen(app, choice));
        app.show(Overlay::Picker(picker));
        app.overlay_cursor = chosen.unwrap_or(0);
    } else if session.catalog().plans().is_empty() {
        app.say(items::NO_PLANS);
    } else {
        app.say("Choose a plan that has costs first.");
    }
}

/// Whether a picker's row is what is chosen now.
pub fn is_chosen(app: &App, choice: &Choice) -> bool {
    let Some(session) = &app.session else {
        return false;
    };
    match choice {
        Choice::AllFormularies => session.scope.formularies.is_none(),
        Choice::Formulary(id) => session.scope.formularies == Some(vec![*id]),
        Choice::Plan(id) => session.scope.plan == Some(*id),
        Choice::Pharmacy(key) => session
            .priced_at()
            .is_some_and(|pharmacy| pharmacy.key() == key),
        Choice::OfTab(choice) => app.tabs.current().has_chosen(*choice),
        Choice::Command(_)
        | Choice::Open(_)
        | Choice::OpenSample
        | Choice::Folder(_)
        | Choice::Column(_) => false,
    }
}

/// What Enter would choose.
pub fn selected(picker: &Picker<Choice>, row: usize) -> Option<Choice> {
    files::typed_choice(picker).or_else(|| picker.choice_at(row).cloned())
}

pub fn choose(app: &mut App, choice: Choice) -> Option<Effect> {
    let stays_open = matches!(&app.overlay, Some(Overlay::Picker(picker)) if *picker.kind() == PickerKind::Several);
    if !stays_open {
        app.overlay = None;
    }
    // This may be asked before anything is open.
    if let Choice::Column(place) = choice {
        let sources = columns::answer(app, place)?;
        return Some(loading::open(app, sources));
    }
    let session = app.session.as_mut()?;
    match choice {
        Choice::AllFormularies => session.scope = Scope::default(),
        Choice::Formulary(id) => session.scope = session.scope_for(id),
        Choice::Plan(id) => session.scope = Scope::of_plan(session.catalog(), id),
        Choice::Pharmacy(key) => {
            session.pharmacy = Some(key.clone());
            app.change_settings(|settings| settings.pharmacy = Some(key.clone()));
        }
        Choice::OfTab(choice) => {
            if let Err(refusal) = app.tabs.current_mut().choose(choice) {
                app.say(refusal);
            }
        }
        Choice::Folder(path) => app.show(Overlay::Picker(files::browser(&path, &[]))),
        Choice::Open(paths) => {
            let inputs = paths.into_iter().map(Input::Path).collect();
            return Some(load(app, inputs));
        }
        Choice::OpenSample => return Some(load(app, vec![SAMPLE])),
        // The caller runs the menu's commands, as it does those of keys.
        Choice::Command(_) | Choice::Column(_) => return None,
    }
    app.tabs.current_mut().rearrange(app.session.as_ref()?);
    app.tabs.restart_others();
    None
}

fn load(app: &mut App, inputs: Vec<Input>) -> Effect {
    loading::open(app, Sources::new(inputs, None))
}

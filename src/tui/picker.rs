//! A list to choose from, narrowed by typing.

use std::path::PathBuf;

use tui_input::Input;

use super::action::Command;
use super::keymap::{BINDINGS, Shown};
use super::session::Session;
use super::sort::{Column, Sort};
use super::state::Tab;
use crate::model::text::{count, slug, some_of};
use crate::model::{FormularyId, Pharmacy, Plan, PlanId};

pub struct Picker {
    pub title: String,
    pub input: Input,
    pub items: Vec<Item>,
    words: Vec<String>,
    /// Places among the items.
    pub shown: Vec<usize>,
    /// Set in the file browser, where a typed path can be opened too.
    pub folder: Option<PathBuf>,
}

pub struct Item {
    pub label: String,
    pub detail: String,
    pub choice: Choice,
}

#[derive(Clone, PartialEq)]
pub enum Choice {
    Formulary(Option<FormularyId>),
    Column(FormularyId),
    Plan(PlanId),
    Pharmacy(String),
    Sort(Sort),
    Command(Command),
    /// No paths is the sample.
    Open(Vec<PathBuf>),
    Folder(PathBuf),
}

pub fn item(label: impl Into<String>, detail: impl Into<String>, choice: Choice) -> Item {
    Item {
        label: label.into(),
        detail: detail.into(),
        choice,
    }
}

/// Words in the form that [`matching`] takes.
fn searchable(text: &str) -> String {
    format!("-{}-", slug(text))
}

pub fn plan_words(plan: &Plan) -> String {
    // States come last, after a mark, so that "NE" can put Nebraska before "Network".
    format!(
        "{}|{}",
        searchable(&format!(
            "{} {} {}",
            plan.name,
            plan.id,
            plan.identifiers.join(" ")
        )),
        searchable(&plan.states.join(" "))
    )
}

/// The places of the texts in which each typed word starts a word. States and whole words come first.
pub fn matching(texts: &[String], typed: &str) -> Vec<usize> {
    let starts: Vec<String> = slug(typed)
        .split('-')
        .filter(|word| !word.is_empty())
        .map(|word| format!("-{word}"))
        .collect();
    let wholes: Vec<String> = starts.iter().map(|start| format!("{start}-")).collect();
    let mut found: Vec<usize> = (0..texts.len())
        .filter(|at| starts.iter().all(|start| texts[*at].contains(start)))
        .collect();
    let missed = |text: &str| wholes.iter().filter(|whole| !text.contains(*whole)).count();
    found.sort_by_cached_key(|at| {
        (
            missed(&texts[*at]),
            missed(texts[*at].rsplit('|').next().unwrap_or_default()),
        )
    });
    found
}

impl Picker {
    pub fn new(title: impl Into<String>, items: Vec<Item>) -> Picker {
        let words = items
            .iter()
            .map(|item| searchable(&format!("{} {}", item.label, item.detail)))
            .collect();
        Picker {
            title: title.into(),
            input: Input::default(),
            shown: (0..items.len()).collect(),
            items,
            words,
            folder: None,
        }
    }

    pub fn narrow(&mut self) {
        self.shown = matching(&self.words, self.input.value());
    }

    pub fn formularies(session: &Session, tab: Tab) -> Picker {
        let catalog = session.catalog();
        let each = catalog.formulary_ids().map(|id| {
            let mark = catalog[id]
                .standing(session.today)
                .mark()
                .map(|mark| format!("{mark} · "))
                .unwrap_or_default();
            let choice = if tab == Tab::Compare {
                Choice::Column(id)
            } else {
                Choice::Formulary(Some(id))
            };
            item(
                &catalog[id].name,
                format!(
                    "{mark}{} · {}",
                    count(catalog.size_of(id), "listing"),
                    catalog[id].id
                ),
                choice,
            )
        });
        if tab == Tab::Compare {
            return Picker::new(
                "Columns: Enter adds or removes, Esc is done",
                each.collect(),
            );
        }
        let all = item(
            "All formularies",
            count(catalog.listings().len(), "listing"),
            Choice::Formulary(None),
        );
        Picker::new("Formulary", [all].into_iter().chain(each).collect())
    }

    pub fn plans(session: &Session) -> Picker {
        let catalog = session.catalog();
        let items = catalog.plan_ids().map(|id| {
            item(
                &catalog[id].name,
                plan_detail(&catalog[id]),
                Choice::Plan(id),
            )
        });
        Picker {
            words: catalog.plans().iter().map(plan_words).collect(),
            ..Picker::new("Plan: by name, id or state", items.collect())
        }
    }

    pub fn pharmacies(session: &Session) -> Picker {
        let catalog = session.catalog();
        let plans = session
            .scope
            .formularies(catalog)
            .into_iter()
            .filter_map(|id| session.scope.plan_for(catalog, id));
        let mut all: Vec<&Pharmacy> = plans.flat_map(|plan| catalog[plan].pharmacies()).collect();
        all.sort();
        all.dedup_by_key(|pharmacy| pharmacy.key());
        Picker::new(
            "Pharmacy type",
            all.into_iter()
                .map(|it| item(it.name(), "", Choice::Pharmacy(it.key().to_owned())))
                .collect(),
        )
    }

    pub fn sorts() -> Picker {
        let columns = Column::all().flat_map(|it| {
            [("rising", Sort::Rising(it)), ("falling", Sort::Falling(it))]
                .map(|(way, sort)| item(it.name(), way, Choice::Sort(sort)))
        });
        Picker::new(
            "Sort by",
            [item("Best match", "", Choice::Sort(Sort::BestMatch))]
                .into_iter()
                .chain(columns)
                .collect(),
        )
    }

    pub fn menu(tab: Tab) -> Picker {
        let is_movement =
            |command| matches!(command, Command::NextPane | Command::Enter | Command::Back);
        let listed = BINDINGS.iter().filter(|it| {
            it.shown != Shown::HelpOnly && it.works_on(tab) && !is_movement(it.command)
        });
        Picker::new(
            "Menu",
            listed
                .map(|it| {
                    item(
                        it.label,
                        it.key_names().into_iter().next().unwrap_or_default(),
                        Choice::Command(it.command),
                    )
                })
                .collect(),
        )
    }
}

pub fn plan_detail(plan: &Plan) -> String {
    let codes: Vec<&String> = plan
        .states
        .iter()
        .filter(|state| state.len() == 2)
        .collect();
    format!("{} {}", some_of(&codes, 3, " "), plan.id)
        .trim_start()
        .to_owned()
}

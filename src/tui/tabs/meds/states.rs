//! Narrowing the plans to those sold in one state.

use std::collections::BTreeSet;

use crate::answer::meds::Candidates;
use crate::model::Catalog;
use crate::tui::tab::Outcome;
use crate::tui::widgets::items::STATE_CODE_LENGTH;
use crate::tui::widgets::{Item, Picker};

#[derive(Default)]
pub struct States {
    /// A postal code. `None` is everywhere.
    pub chosen: Option<String>,
    /// The picker's rows.
    offered: Vec<Option<String>>,
}

impl States {
    pub fn pick(&mut self, catalog: &Catalog) -> Outcome {
        let named = catalog.plans().iter().flat_map(|plan| &plan.states);
        let codes: BTreeSet<&String> = named.filter(|it| it.len() == STATE_CODE_LENGTH).collect();
        if codes.is_empty() && self.chosen.is_none() {
            return Outcome::Say("This data does not say in which states its plans are sold.");
        }
        self.offered = vec![None];
        self.offered.extend(codes.into_iter().cloned().map(Some));
        let rows = (self.offered.iter().enumerate())
            .map(|(at, code)| Item::new(code.as_deref().unwrap_or("Everywhere"), "", at));
        Outcome::Pick(Picker::new(
            "State: plans that name none are left out",
            rows.collect(),
        ))
    }

    pub fn choose(&mut self, choice: usize) {
        self.chosen = self.offered.get(choice).cloned().flatten();
    }

    pub fn is_chosen(&self, choice: usize) -> bool {
        self.offered.get(choice) == Some(&self.chosen)
    }

    pub fn narrow(&self, catalog: &Catalog, candidates: &mut Candidates) {
        if let Some(code) = &self.chosen {
            candidates.retain_plans(catalog, |plan| catalog[plan].states.contains(code));
        }
    }
}

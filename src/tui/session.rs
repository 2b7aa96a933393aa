//! What the tabs share: one load, and what the user has chosen and typed.

use std::cell::RefCell;
use std::sync::Arc;

use jiff::civil::Date;
use tui_input::Input;

use super::data::Data;
use super::record::SourceRecord;
use crate::model::{Catalog, FormularyId, Pharmacy, Plan, Scope, Standing};
use crate::report::CatalogView;
use crate::search::{Index, Request, Results, Typing};

pub struct Session {
    pub data: Arc<Data>,
    pub today: Date,
    pub scope: Scope,
    /// The key of the wanted pharmacy type.
    pub pharmacy: Option<String>,
    /// The search for drugs, which stays as the user goes from tab to tab.
    pub query: Input,
    pub record: Option<SourceRecord>,
    /// Every frame shows it, and to find it takes a look at each cost of each plan.
    priced_at: RefCell<Option<PricedAt>>,
}

/// A pharmacy type, and the choices that it was found for.
struct PricedAt {
    scope: Scope,
    wanted: Option<String>,
    pharmacy: Option<Pharmacy>,
}

/// What the query finds.
#[derive(Default)]
pub struct Found {
    pub results: Results,
    /// What is wrong with a filter in the query.
    pub problem: Option<String>,
}

impl Found {
    /// Why there are no rows.
    pub fn why_empty(&self) -> &str {
        let why = self.problem.as_ref().or(self.results.why_empty.as_ref());
        why.map_or("", String::as_str)
    }
}

impl Session {
    pub fn new(data: Arc<Data>, today: Date, pharmacy: Option<String>) -> Session {
        let mut session = Session {
            data,
            today,
            scope: Scope::default(),
            pharmacy,
            query: Input::default(),
            record: None,
            priced_at: RefCell::default(),
        };
        session.scope = session.first_scope();
        session
    }

    fn first_scope(&self) -> Scope {
        let Some(&formulary) = self.formularies_by_use().first() else {
            return Scope::default();
        };
        match self.catalog().plans_of(formulary).first() {
            Some(plan) => Scope::of_plan(self.catalog(), *plan),
            None => Scope::of_formulary(formulary),
        }
    }

    pub fn catalog(&self) -> &Catalog {
        self.data.catalog()
    }

    pub fn view(&self) -> CatalogView<'_> {
        CatalogView {
            catalog: self.catalog(),
            scope: &self.scope,
            pharmacy: self.pharmacy.as_deref(),
            today: self.today,
        }
    }

    /// All formularies. Those that are out of date come late, and empty ones last.
    pub fn formularies_by_use(&self) -> Vec<FormularyId> {
        let catalog = self.catalog();
        let mut formularies: Vec<FormularyId> = catalog.formulary_ids().collect();
        formularies.sort_by_key(|id| {
            let is_empty = catalog.size_of(*id) == 0;
            let is_out_of_date = catalog[*id].standing(self.today) != Standing::InForce;
            (is_empty, is_out_of_date)
        });
        formularies
    }

    /// The formularies that had these ids before a reload, sorted. `None` if any is gone.
    pub fn same_formularies(&self, old: &Session, ids: &[FormularyId]) -> Option<Vec<FormularyId>> {
        let mut same = Vec::new();
        for id in ids {
            let published_id = &old.catalog()[*id].id;
            same.push(self.catalog().formulary_with_id(published_id)?);
        }
        same.sort_unstable();
        Some(same)
    }

    /// A formulary under the present plan if that uses it, or else under the first that uses only it.
    pub fn scope_for(&self, formulary: FormularyId) -> Scope {
        let catalog = self.catalog();
        let plans = catalog.plans_of(formulary);
        let present = self.scope.plan.filter(|plan| plans.contains(plan));
        let dedicated = plans
            .iter()
            .copied()
            .find(|plan| catalog[*plan].formularies.len() == 1);
        Scope {
            plan: present.or(dedicated),
            ..Scope::of_formulary(formulary)
        }
    }

    /// The plans whose prices are in view.
    pub fn pricing_plans(&self) -> impl Iterator<Item = &Plan> {
        let catalog = self.catalog();
        self.scope
            .formularies(catalog)
            .into_iter()
            .filter_map(|id| self.scope.plan_for(catalog, id))
            .map(|plan| &catalog[plan])
    }

    /// The pharmacy type that the prices in view are for.
    pub fn priced_at(&self) -> Option<Pharmacy> {
        let mut known = self.priced_at.borrow_mut();
        known.take_if(|it| it.scope != self.scope || it.wanted != self.pharmacy);
        let known = known.get_or_insert_with(|| PricedAt {
            scope: self.scope.clone(),
            wanted: self.pharmacy.clone(),
            pharmacy: self.usual_pharmacy().cloned(),
        });
        known.pharmacy.clone()
    }

    fn usual_pharmacy(&self) -> Option<&Pharmacy> {
        let wanted = self.pharmacy.as_deref();
        self.pricing_plans()
            .filter_map(|plan| plan.usual_pharmacy(wanted))
            .min_by_key(|pharmacy| (Some(pharmacy.key()) != wanted, *pharmacy))
    }

    pub fn search(&self, scope: &Scope) -> Found {
        self.search_in(&self.data.index, self.catalog(), scope)
    }

    /// Runs the query on any release.
    pub fn search_in(&self, index: &Index, catalog: &Catalog, scope: &Scope) -> Found {
        let request = Request {
            text: self.query.value(),
            typing: Typing::Ongoing,
            scope,
            today: self.today,
        };
        match index.search(catalog, &request) {
            Ok(results) => Found {
                results,
                problem: None,
            },
            Err(problem) => Found {
                results: Results::default(),
                problem: Some(problem),
            },
        }
    }
}

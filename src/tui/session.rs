//! The user's view of one load: what is chosen, typed and selected, and the rows that follow from it.

use std::sync::Arc;

use foldhash::HashMap;
use jiff::civil::Date;
use tui_input::Input;

use super::action::Command;
use super::data::Data;
use super::job::RawKey;
use super::picker::{self, Choice};
use super::sort::Sort;
use super::state::{Pane, Tab};
use crate::diff::{Change, Direction};
use crate::model::{
    Answer, Catalog, DrugId, Finding, FormularyId, Group, ListingId, Pharmacy, PlanId, Restriction,
    Scope, Standing, TierId,
};
use crate::report::CatalogView;
use crate::search::{Filter, Index, Request, Results, Typing};

const FIRST_COLUMNS: usize = 8;

pub struct Session {
    pub data: Arc<Data>,
    pub today: Date,
    pub scope: Scope,
    pub pharmacy: Option<String>,
    pub query: Input,
    pub plan_query: Input,
    pub sort: Sort,
    /// Compare's formularies, and how many of them are scrolled out at the left.
    pub columns: Vec<FormularyId>,
    pub first_column: usize,
    pub only_differences: bool,
    pub only_negative: bool,
    /// Where Esc goes back to.
    pub trail: Vec<Bookmark>,
    cursors: HashMap<(Tab, Pane), usize>,
    /// The tab that the rows below were made for. `None` when they must be made again.
    made_for: Option<Tab>,
    pub results: Results,
    /// What is wrong with a filter in the query.
    pub problem: Option<String>,
    pub compared: Vec<DrugId>,
    pub plans: Vec<PlanId>,
    /// Places among the changes.
    pub changes: Vec<usize>,
    plan_words: Vec<String>,
}

pub struct Bookmark {
    pub tab: Tab,
    pub focus: Pane,
    pub query: Input,
    pub scope: Scope,
    pub cursor: usize,
}

/// A row of the side pane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Facet {
    All,
    Tier(TierId),
    Restricted(Restriction),
    Unrestricted,
}

/// A row of the pane of related drugs.
pub enum Other {
    /// An alternative that the payer names, which the formulary may not list.
    Stated(String, Option<ListingId>),
    SameIngredients(ListingId),
}

impl Other {
    pub fn listing(&self) -> Option<ListingId> {
        match self {
            Other::Stated(_, listing) => *listing,
            Other::SameIngredients(listing) => Some(*listing),
        }
    }
}

impl Session {
    pub fn new(data: Arc<Data>, today: Date, pharmacy: Option<String>) -> Session {
        let catalog = data.catalog();
        let mut formularies: Vec<FormularyId> = catalog.formulary_ids().collect();
        formularies.sort_by_key(|id| {
            (
                catalog.size_of(*id) == 0,
                catalog[*id].standing(today) != Standing::InForce,
            )
        });
        let scope = match formularies
            .first()
            .map(|id| (*id, catalog.plans_of(*id).first()))
        {
            Some((_, Some(plan))) => Scope::of_plan(catalog, *plan),
            Some((formulary, None)) => Scope::of_formulary(formulary),
            None => Scope::default(),
        };
        formularies.truncate(FIRST_COLUMNS);
        formularies.sort();
        let plan_words = catalog.plans().iter().map(picker::plan_words).collect();
        let (
            query,
            plan_query,
            sort,
            trail,
            cursors,
            results,
            problem,
            compared,
            plans,
            changes,
            made_for,
        ) = Default::default();
        let (first_column, only_differences, only_negative, columns) =
            (0, false, false, formularies);
        Session {
            data,
            today,
            scope,
            pharmacy,
            query,
            plan_query,
            sort,
            columns,
            first_column,
            only_differences,
            only_negative,
            trail,
            cursors,
            made_for,
            results,
            problem,
            compared,
            plans,
            changes,
            plan_words,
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

    pub fn tabs(&self) -> &'static [Tab] {
        &[
            Tab::Browse,
            Tab::Compare,
            Tab::Plans,
            Tab::Findings,
            Tab::Changes,
        ][..4 + usize::from(self.data.since.is_some())]
    }

    /// The things in the top bar, left to right and then down.
    pub fn bar(&self) -> Vec<Command> {
        let tabs = self.tabs().iter().map(|tab| Command::Show(*tab));
        tabs.chain([
            Command::Menu,
            Command::PickFormulary,
            Command::PickPlan,
            Command::PickPharmacy,
        ])
        .collect()
    }

    pub fn query_of(&mut self, tab: Tab) -> &mut Input {
        if tab == Tab::Plans {
            &mut self.plan_query
        } else {
            &mut self.query
        }
    }

    pub fn cursor(&self, tab: Tab, pane: Pane) -> usize {
        self.cursors.get(&(tab, pane)).copied().unwrap_or(0)
    }

    /// The panes that follow this one start again at their tops.
    pub fn set_cursor(&mut self, tab: Tab, pane: Pane, to: usize) {
        let followers: &[Pane] = match (tab, pane) {
            (Tab::Findings, Pane::Side) => &[Pane::List, Pane::Detail],
            (_, Pane::List) => &[Pane::Detail, Pane::Cost, Pane::Related],
            _ => &[],
        };
        self.cursors.extend(
            followers
                .iter()
                .map(|follower| ((tab, *follower), 0))
                .chain([((tab, pane), to)]),
        );
    }

    /// How many rows a list has. `None` for a pane of text.
    pub fn len(&self, tab: Tab, pane: Pane) -> Option<usize> {
        Some(match (tab, pane) {
            (_, Pane::Bar) => self.bar().len(),
            (Tab::Browse, Pane::List) => self.results.rows.len(),
            (Tab::Browse, Pane::Side) => self.facets().len(),
            (Tab::Browse, Pane::Related) => self.related().len(),
            (Tab::Compare, Pane::List) => self.compared.len(),
            (Tab::Plans, Pane::List) => self.plans.len(),
            (Tab::Findings, Pane::Side) => self.data.findings.groups().count(),
            (Tab::Findings, Pane::List) => self.group().map_or(0, |group| group.kept.len()),
            (Tab::Changes, Pane::List) => self.changes.len(),
            _ => return None,
        })
    }

    /// Marks the rows as out of date, and sends the selection to the top.
    pub fn restart(&mut self) {
        self.made_for = None;
        [Tab::Browse, Tab::Compare, Tab::Plans, Tab::Changes]
            .into_iter()
            .for_each(|tab| self.set_cursor(tab, Pane::List, 0));
    }

    /// Like `restart`, but stays on the selected drug if it is still there.
    pub fn rearrange(&mut self, tab: Tab) {
        let drug = self
            .listing()
            .filter(|_| self.made_for == Some(Tab::Browse) && self.cursor(tab, Pane::List) > 0)
            .map(|id| self.catalog()[id].drug);
        self.restart();
        self.refresh(tab);
        let row = self
            .results
            .rows
            .iter()
            .position(|id| Some(self.catalog()[*id].drug) == drug);
        self.set_cursor(Tab::Browse, Pane::List, row.unwrap_or(0));
    }

    /// Makes the rows, if they are out of date. Keys that arrive together cost one search.
    pub fn refresh(&mut self, tab: Tab) {
        if self.made_for.replace(tab) == Some(tab) {
            return;
        }
        let data = self.data.clone();
        match tab {
            Tab::Browse => {
                self.search(&self.scope.clone());
                let mut rows = std::mem::take(&mut self.results.rows);
                self.sort.apply(&mut rows, self.view(), &data.index);
                self.results.rows = rows;
            }
            Tab::Compare => {
                self.search(&Scope {
                    formularies: Some(self.columns.clone()),
                    plan: None,
                });
                let mut rows = data.products().rows(data.catalog(), &self.results.rows);
                rows.retain(|drug| {
                    !self.only_differences
                        || !data.products().agree(self.view(), *drug, &self.columns)
                });
                self.compared = rows;
            }
            Tab::Plans => {
                self.plans = picker::matching(&self.plan_words, self.plan_query.value())
                    .into_iter()
                    .map(PlanId::at)
                    .collect()
            }
            Tab::Changes => self.filter_changes(),
            Tab::Findings => {}
        }
        let last = self.len(tab, Pane::List).unwrap_or(0).saturating_sub(1);
        if self.cursor(tab, Pane::List) > last {
            self.set_cursor(tab, Pane::List, last);
        }
    }

    fn find(&self, index: &Index, catalog: &Catalog, scope: &Scope) -> Result<Results, String> {
        index.search(
            catalog,
            &Request {
                text: self.query.value(),
                typing: Typing::Ongoing,
                scope,
                today: self.today,
            },
        )
    }

    fn search(&mut self, scope: &Scope) {
        (self.results, self.problem) = match self.find(&self.data.index, self.catalog(), scope) {
            Ok(results) => (results, None),
            Err(problem) => (Results::default(), Some(problem)),
        };
    }

    /// A removed drug is found in the earlier release.
    fn filter_changes(&mut self) {
        self.search(&Scope::default());
        let Some(since) = &self.data.since else {
            return;
        };
        let earlier = self
            .find(&since.index, &since.loaded.catalog, &Scope::default())
            .unwrap_or_default();
        // A guess on one side gives way to a real match on the other.
        let is_guess = |results: &Results| results.banner.is_some() || results.rows.is_empty();
        let found = |results: &Results, other: &Results, catalog: &Catalog| {
            let mut is_found = vec![false; catalog.listings().len()];
            results
                .rows
                .iter()
                .filter(|_| !is_guess(results) || is_guess(other))
                .for_each(|id| is_found[id.index()] = true);
            is_found
        };
        let (old, new) = (
            found(&earlier, &self.results, &since.loaded.catalog),
            found(&self.results, &earlier, self.catalog()),
        );
        let is_shown = |change: &Change| {
            (change.old.is_some_and(|id| old[id.index()])
                || change.new.is_some_and(|id| new[id.index()]))
                && (!self.only_negative || change.what.direction == Direction::Worse)
        };
        self.changes = (0..since.diff.changes.len())
            .filter(|at| is_shown(&since.diff.changes[*at]))
            .collect();
        self.results.banner = if is_guess(&earlier) && is_guess(&self.results) {
            self.results.banner.take().or(earlier.banner)
        } else {
            None
        };
    }

    pub fn listing(&self) -> Option<ListingId> {
        self.results
            .rows
            .get(self.cursor(Tab::Browse, Pane::List))
            .copied()
    }

    pub fn compared_drug(&self) -> Option<DrugId> {
        self.compared
            .get(self.cursor(Tab::Compare, Pane::List))
            .copied()
    }

    pub fn plan(&self) -> Option<PlanId> {
        self.plans.get(self.cursor(Tab::Plans, Pane::List)).copied()
    }

    pub fn group(&self) -> Option<&Group> {
        self.data
            .findings
            .groups()
            .nth(self.cursor(Tab::Findings, Pane::Side))
    }

    pub fn finding(&self) -> Option<&Finding> {
        self.group()?
            .kept
            .get(self.cursor(Tab::Findings, Pane::List))
    }

    pub fn change(&self) -> Option<&Change> {
        self.data
            .changes()?
            .1
            .changes
            .get(*self.changes.get(self.cursor(Tab::Changes, Pane::List))?)
    }

    /// The payer's alternatives, by name, and then the listings with the same ingredients.
    pub fn related(&self) -> Vec<Other> {
        let related = self
            .listing()
            .map(|id| self.data.index.related(self.catalog(), id, self.today))
            .unwrap_or_default();
        let stated = related
            .alternatives
            .into_iter()
            .map(|(name, listing)| Other::Stated(name, listing));
        stated
            .chain(
                related
                    .same_ingredients
                    .into_iter()
                    .map(Other::SameIngredients),
            )
            .collect()
    }

    pub fn facets(&self) -> Vec<Facet> {
        let counts = &self.results.facets.tiers;
        // With many tiers across formularies, only those with matches are worth a row.
        let is_shown = |at: &usize| {
            let is_usual =
                self.catalog().tiers()[*at].is_some() && self.catalog().tiers().len() <= 9;
            is_usual
                || counts.get(*at).is_some_and(|count| *count > 0)
                || self.is_chosen(Facet::Tier(TierId::at(*at)))
        };
        let tiers = (0..self.catalog().tiers().len())
            .filter(is_shown)
            .map(|at| Facet::Tier(TierId::at(at)));
        [Facet::All]
            .into_iter()
            .chain(tiers)
            .chain(Restriction::ALL.map(Facet::Restricted))
            .chain([Facet::Unrestricted])
            .collect()
    }

    pub fn is_chosen(&self, facet: Facet) -> bool {
        let filters = &self.results.filters;
        let asks =
            |restriction, answer| filters.contains(&Filter::Restriction(restriction, vec![answer]));
        match facet {
            Facet::All => !filters
                .iter()
                .any(|filter| matches!(filter, Filter::Tier(_) | Filter::Restriction(..))),
            Facet::Tier(id) => filters
                .iter()
                .any(|filter| matches!(filter, Filter::Tier(ids) if ids.contains(&id))),
            Facet::Restricted(restriction) => asks(restriction, Answer::Yes),
            Facet::Unrestricted => Restriction::ALL
                .into_iter()
                .all(|restriction| asks(restriction, Answer::No)),
        }
    }

    /// Whether a picker's row is what is chosen now.
    pub fn has_chosen(&self, choice: &Choice) -> bool {
        match choice {
            Choice::Formulary(id) => self.scope.formularies == id.map(|id| vec![id]),
            Choice::Column(id) => self.columns.contains(id),
            Choice::Plan(id) => self.scope.plan == Some(*id),
            Choice::Pharmacy(key) => self
                .priced_at()
                .is_some_and(|pharmacy| pharmacy.key() == key),
            Choice::Sort(sort) => self.sort == *sort,
            _ => false,
        }
    }

    /// The pharmacy type that the prices in view are for.
    pub fn priced_at(&self) -> Option<&Pharmacy> {
        let (catalog, wanted) = (self.catalog(), self.pharmacy.as_deref());
        let plans = self
            .scope
            .formularies(catalog)
            .into_iter()
            .filter_map(|id| self.scope.plan_for(catalog, id));
        plans
            .filter_map(|plan| catalog[plan].usual_pharmacy(wanted))
            .min_by_key(|pharmacy| (Some(pharmacy.key()) != wanted, *pharmacy))
    }

    /// The first listing of Compare's selected row, from the first column in sight on.
    pub fn compared_listing(&self) -> Option<ListingId> {
        let (drug, columns) = (
            self.compared_drug()?,
            self.columns
                .iter()
                .cycle()
                .skip(self.first_column)
                .take(self.columns.len()),
        );
        columns
            .flat_map(|formulary| self.data.products().cell(self.catalog(), drug, *formulary))
            .next()
    }

    /// The source record of whatever is selected on a tab.
    pub fn raw_key(&self, tab: Tab) -> Option<RawKey> {
        let key = |origin| RawKey {
            origin,
            pointer: None,
            is_old: false,
        };
        Some(match tab {
            Tab::Browse => key(self.catalog().record_of(self.listing()?).origin),
            Tab::Compare => key(self.catalog().record_of(self.compared_listing()?).origin),
            Tab::Plans => key(self.catalog()[self.plan()?].source.as_ref()?.origin),
            Tab::Findings => RawKey {
                pointer: self.finding()?.pointer.clone(),
                ..key(self.finding()?.origin)
            },
            Tab::Changes => {
                let (catalog, listing) = self.data.changes()?.0.listing(self.change()?);
                RawKey {
                    is_old: self.change()?.new.is_none(),
                    ..key(catalog.record_of(listing).origin)
                }
            }
        })
    }
}

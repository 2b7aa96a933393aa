//! Two catalogs to a list of changes.

mod by_other_code;
mod by_product;
mod costs;
mod fields;
mod limit;
mod matching;
mod pairing;
mod plan_facts;
mod price;

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;

use crate::drug::{ClassId, Label};
use crate::model::{Catalog, FormularyId, ListingId, Scope, Standing, Status, Tier};
use fields::Comparable;
use matching::{Keys, OtherSide, Partner};

#[derive(Default)]
pub struct Diff {
    /// The worst first, and then by drug.
    pub changes: Vec<Change>,
    /// Old and new.
    pub pairs: Vec<(FormularyId, FormularyId)>,
    pub only_old: Vec<FormularyId>,
    pub only_new: Vec<FormularyId>,
    /// Changes to a plan itself, such as its deductible, in words.
    pub plan_changes: BTreeSet<String>,
    /// Whom the changed costs are for.
    pub subsidy_note: Option<&'static str>,
    /// What one side's format cannot say.
    pub not_compared: BTreeSet<&'static str>,
    /// Listings that were not compared, and are counted neither as removed nor as added.
    pub ambiguous: Vec<Ambiguity>,
}

impl Diff {
    /// Leaves only what concerns the drugs of these classes.
    pub fn keep_classes(&mut self, sides: Sides, classes: &[ClassId]) {
        let is_kept = |catalog: &Catalog, listing: ListingId| {
            let own = &catalog.product(catalog[listing].drug).classes;
            own.iter().any(|class| classes.contains(class))
        };
        self.changes.retain(|change| {
            change.old.is_some_and(|id| is_kept(sides.old, id))
                || change.new.is_some_and(|id| is_kept(sides.new, id))
        });
        self.ambiguous
            .retain(|it| is_kept(sides.own_and_other(it.release).0, it.listing));
    }
}

/// A listing whose name does not settle which listing of the other side it is.
pub struct Ambiguity {
    /// In the new catalog.
    pub formulary: FormularyId,
    pub release: Release,
    pub listing: ListingId,
    /// On the other side.
    pub candidates: Vec<ListingId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Release {
    Old,
    New,
}

impl Release {
    pub fn code(self) -> &'static str {
        match self {
            Release::Old => "old",
            Release::New => "new",
        }
    }
}

#[derive(Clone)]
pub struct Change {
    /// In the new catalog.
    pub formulary: FormularyId,
    pub old: Option<ListingId>,
    pub new: Option<ListingId>,
    /// Shared among the listings that changed in the same way.
    pub what: Arc<Difference>,
}

#[derive(Debug)]
pub struct Difference {
    pub kind: Kind,
    pub old: Side,
    pub new: Side,
    pub direction: Direction,
}

/// A field before or after.
#[derive(Debug)]
pub struct Side {
    pub value: Value,
    pub words: String,
}

#[derive(Debug)]
pub enum Value {
    Absent,
    Flag(bool),
    Text(String),
    Cost {
        /// The price at the first pharmacy type that changed, for a narrow cell.
        figure: String,
        /// Every price that changed, with its pharmacy type and plan.
        text: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Removed,
    Status,
    Tier,
    PriorAuth,
    StepTherapy,
    QuantityLimit,
    Added,
    Dates,
    Notes,
    Cost,
}

/// For a patient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    Worse,
    Unknown,
    NotWorse,
}

impl Kind {
    pub fn code(self) -> &'static str {
        match self {
            Kind::Removed => "removed",
            Kind::Status => "status",
            Kind::Tier => "tier",
            Kind::PriorAuth => "prior_auth",
            Kind::StepTherapy => "step_therapy",
            Kind::QuantityLimit => "quantity_limit",
            Kind::Added => "added",
            Kind::Dates => "dates",
            Kind::Notes => "notes",
            Kind::Cost => "cost",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Kind::Removed => "Removed",
            Kind::Status => "Status",
            Kind::Tier => "Tier",
            Kind::PriorAuth => "Prior auth",
            Kind::StepTherapy => "Step therapy",
            Kind::QuantityLimit => "Quantity limit",
            Kind::Added => "Added",
            Kind::Dates => "Dates",
            Kind::Notes => "Notes",
            Kind::Cost => "Cost",
        }
    }
}

impl Direction {
    fn of(is_worse: Option<bool>) -> Direction {
        match is_worse {
            Some(true) => Direction::Worse,
            Some(false) => Direction::NotWorse,
            None => Direction::Unknown,
        }
    }

    pub fn is_negative(self) -> Option<bool> {
        (self != Direction::Unknown).then_some(self == Direction::Worse)
    }
}

impl Side {
    fn text(text: Option<String>, if_absent: &str) -> Side {
        Side {
            words: text.clone().unwrap_or_else(|| if_absent.to_owned()),
            value: text.map_or(Value::Absent, Value::Text),
        }
    }
}

/// The two catalogs.
#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub old: &'a Catalog,
    pub new: &'a Catalog,
}

impl<'a> Sides<'a> {
    pub fn own_and_other(&self, release: Release) -> (&'a Catalog, &'a Catalog) {
        match release {
            Release::Old => (self.old, self.new),
            Release::New => (self.new, self.old),
        }
    }

    /// The changed listing as it is now, or as it was if it is gone.
    pub fn listing(&self, change: &Change) -> (&'a Catalog, ListingId) {
        match change.new {
            Some(new) => (self.new, new),
            None => (self.old, change.old.unwrap_or_default()),
        }
    }

    pub fn label(&self, change: &Change) -> &'a Label {
        let (catalog, listing) = self.listing(change);
        catalog.label_of(listing)
    }

    pub fn drug(&self, change: &Change) -> &'a crate::model::Drug {
        let (catalog, listing) = self.listing(change);
        catalog.drug_of(listing)
    }
}

/// Compares the chosen formularies of each side, with the costs of the chosen plans.
pub fn diff(sides: Sides, old_scope: &Scope, new_scope: &Scope) -> Diff {
    let Sides { old, new } = sides;
    let old_chosen = &old_scope.formularies(old);
    let new_chosen = &new_scope.formularies(new);
    let pairs = pairing::formularies(sides, old_chosen, new_chosen);
    let mut diff = Diff {
        only_old: old_chosen
            .iter()
            .copied()
            .filter(|id| pairs.iter().all(|pair| pair.0 != *id))
            .collect(),
        only_new: new_chosen
            .iter()
            .copied()
            .filter(|id| pairs.iter().all(|pair| pair.1 != *id))
            .collect(),
        ..Diff::default()
    };
    let keys = Keys::new(sides);
    let old_lists = matching::by_formulary(old);
    let new_lists = matching::by_formulary(new);
    let mut known: HashMap<_, Vec<Arc<Difference>>> = HashMap::default();
    for &(was, formulary) in &pairs {
        let before = &old_lists[was.index()];
        let after = &new_lists[formulary.index()];
        let comparable = Comparable::between(sides, before, after);
        let old_plans = old_scope.plans_for(old, was);
        let new_plans = new_scope.plans_for(new, formulary);
        let mut prices = costs::Prices::new(sides, old_plans, new_plans);
        diff.not_compared
            .extend(comparable.left_out().chain(prices.left_out()));
        diff.plan_changes.extend(prices.plan_changes());
        // CMS withholds whole formularies. When a payer's own export empties one, that is a removal.
        let is_withheld = |catalog: &Catalog, id| {
            let mut plans = catalog.plans_of(id).iter();
            catalog.size_of(id) == 0 && plans.any(|it| catalog[*it].part_d.is_some())
        };
        if is_withheld(old, was) != is_withheld(new, formulary) {
            diff.not_compared
                .insert("formularies that are suppressed or absent on one side");
            continue;
        }
        for partner in keys.pair(sides, before, after) {
            let mut add = |old, new, what| {
                diff.changes.push(Change {
                    formulary,
                    old,
                    new,
                    what,
                })
            };
            match partner {
                Partner::Both(a, b) => {
                    let fields = known.entry((old[a].terms, new[b].terms, comparable));
                    let fields = fields.or_insert_with(|| {
                        fields::compare(old.terms_of(a), new.terms_of(b), comparable)
                            .into_iter()
                            .map(Arc::new)
                            .collect()
                    });
                    for what in fields.iter() {
                        add(Some(a), Some(b), what.clone());
                    }
                    let has_same_tier = fields.iter().all(|it| it.kind != Kind::Tier);
                    if has_same_tier && let Some(what) = prices.compare(a, b) {
                        add(Some(a), Some(b), what);
                        diff.subsidy_note = diff.subsidy_note.or_else(|| prices.subsidy_note());
                    }
                    if let Some(what) = fields::withdrawal(sides, a, b) {
                        add(Some(a), Some(b), Arc::new(what));
                    }
                }
                Partner::OnlyOld(a, other_side) => {
                    add(Some(a), None, Arc::new(removal(old, a, other_side)));
                }
                Partner::OnlyNew(b, other_side) => {
                    add(None, Some(b), Arc::new(addition(new, b, other_side)));
                }
                Partner::Ambiguous(release, listing, candidates) => {
                    diff.ambiguous.push(Ambiguity {
                        formulary,
                        release,
                        listing,
                        candidates,
                    });
                }
            }
        }
    }
    diff.changes.sort_by_key(|it| {
        (
            it.what.direction,
            it.what.kind,
            it.formulary,
            it.new,
            it.old,
        )
    });
    Diff { pairs, ..diff }
}

fn removal(old: &Catalog, listing: ListingId, new_side: OtherSide) -> Difference {
    // Losing a listing that is retired or excluded, or one of two, may be no loss.
    let terms = old.terms_of(listing);
    let is_exclusion = terms.tier.as_ref().is_some_and(Tier::is_exclusion);
    let was_offered = terms.status != Some(Status::Retired) && !is_exclusion;
    let direction = match new_side {
        OtherSide::LacksDrug | OtherSide::LacksStrengths(_) if was_offered => Direction::Worse,
        _ => Direction::Unknown,
    };
    Difference {
        kind: Kind::Removed,
        old: listed(old, listing),
        new: unlisted(new_side),
        direction,
    }
}

fn addition(new: &Catalog, listing: ListingId, old_side: OtherSide) -> Difference {
    let direction = match old_side {
        OtherSide::ListsDrug => Direction::Unknown,
        OtherSide::LacksDrug | OtherSide::LacksStrengths(_) => Direction::NotWorse,
    };
    Difference {
        kind: Kind::Added,
        old: unlisted(old_side),
        new: listed(new, listing),
        direction,
    }
}

fn listed(catalog: &Catalog, listing: ListingId) -> Side {
    let terms = catalog.terms_of(listing);
    let standing = Standing::of(terms.status, &Default::default(), Default::default())
        .mark()
        .unwrap_or_default();
    let words = [terms.tier_name(), &terms.marks(), standing]
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    Side {
        words,
        ..Side::text(terms.tier.as_ref().map(|tier| tier.code().to_owned()), "")
    }
}

fn unlisted(side: OtherSide) -> Side {
    let words = match side {
        OtherSide::ListsDrug => "only its other listing".to_owned(),
        OtherSide::LacksDrug => "not listed".to_owned(),
        OtherSide::LacksStrengths(strengths) => format!("not listed in {}", strengths.join(", ")),
    };
    Side::text(None, &words)
}

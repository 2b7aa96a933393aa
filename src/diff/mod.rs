//! Two catalogs to a list of changes.

mod by_other_code;
mod by_product;
mod change;
mod costs;
mod fields;
mod limit;
mod matching;
mod pairing;
mod plan_facts;
mod presence;
mod price;
mod sides;

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;

use crate::drug::ClassId;
use crate::model::{Catalog, FormularyId, ListingId, Scope, TermsId};
pub use change::{Change, Difference, Direction, Kind, Side, Value};
use costs::Prices;
use fields::Comparable;
use matching::{Keys, Partner};
pub use sides::{Release, Sides};

#[derive(Default)]
pub struct Diff {
    /// The worst first, and then by kind, formulary and listing.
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

/// Compares the chosen formularies of each side, with the costs of the chosen plans.
pub fn diff(sides: Sides, old_scope: &Scope, new_scope: &Scope) -> Diff {
    let Sides { old, new } = sides;
    let mut only_old = old_scope.formularies(old);
    let mut only_new = new_scope.formularies(new);
    let pairs = pairing::formularies(sides, &only_old, &only_new);
    only_old.retain(|id| pairs.iter().all(|(paired, _)| paired != id));
    only_new.retain(|id| pairs.iter().all(|(_, paired)| paired != id));
    let mut diff = Diff {
        only_old,
        only_new,
        ..Diff::default()
    };
    let keys = Keys::new(sides);
    let old_lists = matching::by_formulary(old);
    let new_lists = matching::by_formulary(new);
    let mut known = KnownDifferences::default();
    for &(was, formulary) in &pairs {
        let before = &old_lists[was.index()];
        let after = &new_lists[formulary.index()];
        let comparable = Comparable::between(sides, before, after);
        let old_plans = old_scope.plans_for(old, was);
        let new_plans = new_scope.plans_for(new, formulary);
        let prices = Prices::new(sides, old_plans, new_plans);
        diff.not_compared
            .extend(comparable.left_out().chain(prices.left_out()));
        diff.plan_changes.extend(prices.plan_changes());
        if is_withheld(old, was) != is_withheld(new, formulary) {
            diff.not_compared
                .insert("formularies that are suppressed or absent on one side");
            continue;
        }
        let mut comparer = Comparer {
            sides,
            formulary,
            comparable,
            prices,
            known: &mut known,
            diff: &mut diff,
        };
        for partner in keys.pair(sides, before, after) {
            comparer.compare(partner);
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

/// CMS withholds whole formularies. When a payer's own export empties one, that is a removal.
fn is_withheld(catalog: &Catalog, formulary: FormularyId) -> bool {
    let mut plans = catalog.plans_of(formulary).iter();
    catalog.size_of(formulary) == 0 && plans.any(|it| catalog[*it].part_d.is_some())
}

/// Thousands of listings share their terms, so each pair of terms is compared once.
type KnownDifferences = HashMap<(TermsId, TermsId, Comparable), Vec<Arc<Difference>>>;

/// Adds the changes of one pair of formularies to the diff.
struct Comparer<'a, 'd> {
    sides: Sides<'a>,
    /// In the new catalog.
    formulary: FormularyId,
    comparable: Comparable,
    prices: Prices<'a>,
    known: &'d mut KnownDifferences,
    diff: &'d mut Diff,
}

impl Comparer<'_, '_> {
    fn compare(&mut self, partner: Partner) {
        let formulary = self.formulary;
        match partner {
            Partner::Both(old, new) => self.compare_listings(old, new),
            Partner::OnlyOld(old, other_side) => self.diff.changes.push(Change {
                formulary,
                old: Some(old),
                new: None,
                what: Arc::new(presence::removal(self.sides.old, old, other_side)),
            }),
            Partner::OnlyNew(new, other_side) => self.diff.changes.push(Change {
                formulary,
                old: None,
                new: Some(new),
                what: Arc::new(presence::addition(self.sides.new, new, other_side)),
            }),
            Partner::Ambiguous(release, listing, candidates) => {
                self.diff.ambiguous.push(Ambiguity {
                    formulary,
                    release,
                    listing,
                    candidates,
                });
            }
        }
    }

    fn compare_listings(&mut self, old: ListingId, new: ListingId) {
        let sides = self.sides;
        let change = |what| Change {
            formulary: self.formulary,
            old: Some(old),
            new: Some(new),
            what,
        };
        let key = (sides.old[old].terms, sides.new[new].terms, self.comparable);
        let differences = self.known.entry(key).or_insert_with(|| {
            let found = fields::compare(
                sides.old.terms_of(old),
                sides.new.terms_of(new),
                self.comparable,
            );
            found.into_iter().map(Arc::new).collect()
        });
        for what in differences.iter() {
            self.diff.changes.push(change(what.clone()));
        }
        // A change of preferred status is of the tier's kind too, but does not explain a new price.
        let has_same_tier = differences.iter().all(|it| it.kind != Kind::Tier)
            || fields::tier(sides.old.terms_of(old), sides.new.terms_of(new)).is_none();
        if has_same_tier && let Some(what) = self.prices.compare(old, new) {
            self.diff.changes.push(change(what));
            if self.diff.subsidy_note.is_none() {
                self.diff.subsidy_note = self.prices.subsidy_note();
            }
        }
        if let Some(what) = fields::withdrawal(sides, old, new) {
            self.diff.changes.push(change(Arc::new(what)));
        }
    }
}

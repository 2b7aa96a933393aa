//! The order of the list.

use foldhash::HashMap;

use crate::model::{Answer, ListingId, Pharmacy, Restriction};
use crate::report::CatalogView;
use crate::search::Index;
use crate::tui::widgets::{Item, Picker};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Drug,
    Tier,
    Restriction(Restriction),
    Cost,
    Formulary,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sort {
    #[default]
    BestMatch,
    Rising(Column),
    Falling(Column),
}

/// Each choice is a place in [`Sort::all`].
pub fn picker() -> Picker<usize> {
    let items = Sort::all()
        .into_iter()
        .enumerate()
        .map(|(place, sort)| match sort {
            Sort::BestMatch => Item::new("Best match", "", place),
            Sort::Rising(column) => Item::new(column.name(), "rising", place),
            Sort::Falling(column) => Item::new(column.name(), "falling", place),
        });
    Picker::new("Sort by", items.collect())
}

impl Column {
    /// From left to right.
    pub fn all() -> impl Iterator<Item = Column> {
        [Column::Drug, Column::Tier]
            .into_iter()
            .chain(Restriction::ALL.map(Column::Restriction))
            .chain([Column::Cost, Column::Formulary])
    }

    pub fn name(self) -> &'static str {
        match self {
            Column::Drug => "Drug",
            Column::Tier => "Tier",
            Column::Restriction(restriction) => restriction.abbreviation(),
            Column::Cost => "Cost",
            Column::Formulary => "Formulary",
        }
    }
}

impl Sort {
    pub fn all() -> Vec<Sort> {
        let mut all = vec![Sort::BestMatch];
        for column in Column::all() {
            all.push(Sort::Rising(column));
            all.push(Sort::Falling(column));
        }
        all
    }

    /// Choosing a column again turns it round, and a third time undoes it.
    pub fn after_choosing(self, column: Column) -> Sort {
        match self {
            Sort::Rising(own) if own == column => Sort::Falling(column),
            Sort::Falling(own) if own == column => Sort::BestMatch,
            _ => Sort::Rising(column),
        }
    }

    pub fn arrow(self, column: Column) -> &'static str {
        match self {
            Sort::Rising(own) if own == column => "↑",
            Sort::Falling(own) if own == column => "↓",
            _ => "",
        }
    }

    pub fn apply(self, rows: &mut Vec<ListingId>, view: CatalogView, index: &Index) {
        let (Sort::Rising(column) | Sort::Falling(column)) = self else {
            return;
        };
        let catalog = view.catalog;
        let ids = rows.iter().copied();
        let ranks: Vec<usize> = match column {
            Column::Drug => {
                let places = index.places(catalog);
                ids.map(|id| places[catalog[id].drug.index()]).collect()
            }
            Column::Tier => ids
                .map(|id| catalog.tier_id(catalog[id].terms).index())
                .collect(),
            Column::Restriction(restriction) => ids
                .map(|id| answer_rank(catalog.terms_of(id).answer(restriction)))
                .collect(),
            Column::Cost => cost_ranks(rows, view, self),
            Column::Formulary => ids.map(|id| catalog[id].formulary.index()).collect(),
        };
        // There are few ranks and perhaps a million rows, so they are dealt out and not compared.
        let highest = ranks.iter().copied().max().unwrap_or(0);
        let mut piles = vec![Vec::new(); highest + 1];
        for (id, rank) in rows.iter().zip(ranks) {
            piles[rank].push(*id);
        }
        if self == Sort::Falling(column) {
            piles.reverse();
        }
        *rows = piles.concat();
    }
}

fn answer_rank(answer: Answer) -> usize {
    match answer {
        Answer::No => 0,
        Answer::NotStated => 1,
        Answer::Yes => 2,
    }
}

/// Listings of one formulary and tier share a price, so each such group is priced only once.
fn cost_ranks(rows: &[ListingId], view: CatalogView, sort: Sort) -> Vec<usize> {
    let catalog = view.catalog;
    let pharmacies = pharmacy_of_each_formulary(view);
    let mut group_numbers = HashMap::default();
    let mut key_of_group = Vec::new();
    let mut group_of_row = Vec::with_capacity(rows.len());
    for &id in rows {
        let listing = &catalog[id];
        let is_available = pharmacies[listing.formulary.index()]
            .is_some_and(|pharmacy| catalog[listing.terms].is_available_at(pharmacy));
        let group = (
            listing.formulary,
            catalog.tier_id(listing.terms),
            catalog.priced_as(listing.drug),
            is_available,
        );
        let number = *group_numbers.entry(group).or_insert(key_of_group.len());
        if number == key_of_group.len() {
            let amounts = view.quote(id).and_then(|quote| quote.sort_key());
            // Unknown prices come last either way. `None` is the least, which suits a falling sort.
            let goes_last = amounts.is_none() && sort == Sort::Rising(Column::Cost);
            key_of_group.push((goes_last, amounts));
        }
        group_of_row.push(number);
    }
    let mut sorted = key_of_group.clone();
    sorted.sort_unstable();
    let rank_of_group: Vec<usize> = key_of_group
        .iter()
        .map(|key| sorted.partition_point(|other| other < key))
        .collect();
    group_of_row
        .into_iter()
        .map(|group| rank_of_group[group])
        .collect()
}

/// The pharmacy type that each formulary is priced at, by its id.
fn pharmacy_of_each_formulary(view: CatalogView<'_>) -> Vec<Option<&Pharmacy>> {
    let catalog = view.catalog;
    let pharmacies = catalog.formulary_ids().map(|formulary| {
        let plan = view.scope.plan_for(catalog, formulary)?;
        catalog[plan].usual_pharmacy(view.pharmacy)
    });
    pharmacies.collect()
}

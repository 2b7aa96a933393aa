//! The order of Browse's list.

use foldhash::HashMap;

use crate::model::{ListingId, Restriction};
use crate::report::CatalogView;
use crate::search::Index;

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

impl Column {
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
        let each = |rank: &dyn Fn(ListingId) -> usize| {
            rows.iter().map(|id| rank(*id) as u32).collect::<Vec<_>>()
        };
        let ranks = match column {
            Column::Drug => {
                let places = index.places(catalog);
                each(&|id| places[catalog[id].drug.index()])
            }
            Column::Tier => each(&|id| catalog.tier_id(catalog[id].terms).index()),
            Column::Restriction(restriction) => {
                each(&|id| catalog.terms_of(id).answer(restriction) as usize)
            }
            Column::Formulary => each(&|id| catalog[id].formulary.index()),
            Column::Cost => cost_ranks(rows, view, self),
        };
        // There are few ranks and perhaps a million rows, so they are dealt out and not compared.
        let mut piles = vec![Vec::new(); ranks.iter().max().map_or(0, |most| *most as usize + 1)];
        rows.iter()
            .zip(ranks)
            .for_each(|(id, rank)| piles[rank as usize].push(*id));
        if self == Sort::Falling(column) {
            piles.reverse();
        }
        *rows = piles.concat();
    }
}

fn cost_ranks(rows: &[ListingId], view: CatalogView, sort: Sort) -> Vec<u32> {
    let mut numbers = HashMap::default();
    let mut keys = Vec::new();
    let pharmacies: Vec<_> = view
        .catalog
        .formulary_ids()
        .map(|id| {
            view.scope
                .plan_for(view.catalog, id)
                .and_then(|plan| view.catalog[plan].usual_pharmacy(view.pharmacy))
        })
        .collect();
    let number = |id: &ListingId| {
        let listing = &view.catalog[*id];
        let is_available = pharmacies[listing.formulary.index()]
            .is_some_and(|it| view.catalog[listing.terms].is_available_at(it));
        *numbers
            .entry((
                listing.formulary,
                view.catalog.tier_id(listing.terms),
                is_available,
            ))
            .or_insert_with(|| {
                // Unknown prices come last either way.
                let amounts = view.quote(*id).and_then(|quote| quote.sort_key());
                keys.push((
                    amounts.is_none() && sort == Sort::Rising(Column::Cost),
                    amounts,
                ));
                keys.len() - 1
            })
    };
    let numbered: Vec<usize> = rows.iter().map(number).collect();
    let mut sorted: Vec<_> = keys.iter().collect();
    sorted.sort();
    let ranks: Vec<u32> = keys
        .iter()
        .map(|key| sorted.partition_point(|other| *other < key) as u32)
        .collect();
    numbered.into_iter().map(|number| ranks[number]).collect()
}

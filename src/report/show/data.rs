//! What `show` prints as JSON and CSV.

use super::Shown;
use crate::answer::Question;
use crate::model::{AppliedCost, ListingId, Plan, Share, Shares};
use crate::report::prices::{self, PriceNote};
use crate::report::sheet::{Cell, NO_WIDTH, Object, Sheet, cells, object};
use crate::report::{CatalogView, alternatives, listings, reading};

const COST_COLUMNS: [&str; 15] = [
    "plan",
    "plan_name",
    "pharmacy",
    "copay",
    "copay_option",
    "coinsurance_percent",
    "coinsurance_option",
    "available",
    "offered",
    "phase",
    "minimum",
    "maximum",
    "network",
    "caution",
    "only_for_diseases",
];

/// In CSV these come last, so that no released column moves.
const LATER_COST_COLUMNS: [&str; 3] = ["insulin_price", "specialty_tier", "conditions"];

impl<'a> Shown<'a> {
    pub fn json(&'a self) -> Sheet<'a> {
        let rows = self.listings.iter().map(move |&id| {
            let related = self
                .index
                .same_ingredients(self.view.catalog, id, self.view.today);
            let same_ingredients: Vec<Object> = related
                .into_iter()
                .map(|other| self.related_object(other))
                .collect();
            let mut row = self.listing_row(id);
            row.extend(cells![self.cost_objects(id), same_ingredients]);
            row.extend(listings::product_cells(self.view, id));
            row.push(reading::read_as(&self.results.reading).into());
            row.extend(cells![self.instead(id)]);
            row.extend(listings::last_cells(self.view, id));
            row
        });
        let more = ["match", "costs", "same_ingredients"].map(|name| (name, NO_WIDTH));
        let more = [
            &more[..],
            &listings::PRODUCT_COLUMNS,
            &[("read_as", NO_WIDTH), ("instead", NO_WIDTH)],
            &listings::LAST_COLUMNS,
        ]
        .concat();
        Sheet::new("Listings", &listings::columns(&more), rows)
    }

    /// One row a cost, since CSV cannot nest.
    pub fn csv(&'a self) -> Sheet<'a> {
        let rows = self.listings.iter().flat_map(move |&id| {
            let mut costs = self.costs(id);
            if costs.is_empty() {
                costs.push(vec![
                    Cell::Empty;
                    COST_COLUMNS.len() + LATER_COST_COLUMNS.len()
                ]);
            }
            costs.into_iter().map(move |mut cost| {
                let later = cost.split_off(COST_COLUMNS.len());
                let product = listings::product_cells(self.view, id);
                [self.listing_row(id), cost, product, later].concat()
            })
        });
        let more: Vec<_> = ["match"]
            .iter()
            .chain(&COST_COLUMNS)
            .map(|name| (*name, NO_WIDTH))
            .chain(listings::PRODUCT_COLUMNS)
            .chain(LATER_COST_COLUMNS.map(|name| (name, NO_WIDTH)))
            .collect();
        Sheet::new("Listings", &listings::columns(&more), rows)
    }

    fn listing_row(&self, id: ListingId) -> Vec<Cell> {
        let best_match = self
            .results
            .match_of(self.view.catalog, self.results.rows[0]);
        let mut row = listings::row(self.view, id);
        row.push(best_match.code().into());
        row
    }

    /// The cells of each cost, under [`COST_COLUMNS`] and then [`LATER_COST_COLUMNS`].
    fn costs(&self, id: ListingId) -> Vec<Vec<Cell>> {
        let mut rows = Vec::new();
        for plan in self.plans(id) {
            let costs = self.view.catalog.costs_under(plan, id);
            for cost in &costs {
                let cautions = prices::cautions(self.view, plan, cost, &costs);
                rows.push(cost_cells(self.view, id, plan, cost, &cautions));
            }
        }
        rows
    }

    fn cost_objects(&self, id: ListingId) -> Vec<Object> {
        let names = || COST_COLUMNS.into_iter().chain(LATER_COST_COLUMNS);
        let object = |cells: Vec<Cell>| Object(names().zip(cells).collect());
        self.costs(id).into_iter().map(object).collect()
    }

    fn instead(&self, id: ListingId) -> Vec<Object> {
        let view = self.view;
        let question = Question::about(view.catalog, self.index, view.catalog[id].drug, view.today);
        let found = question.alternatives(view.catalog[id].formulary, &|it| view.copay(it));
        found
            .iter()
            .map(|it| alternatives::object(view, it))
            .collect()
    }

    fn related_object(&self, id: ListingId) -> Object {
        let drug = self.view.catalog.drug_of(id);
        let terms = self.view.catalog.terms_of(id);
        object! {
            "drug": &drug.name,
            "label": self.view.catalog.label_of(id).to_string(),
            "rxcui": drug.rxcui.as_ref(),
            "tier": terms.tier.as_ref().map(|tier| tier.code()),
            "status": terms.status.map(|status| status.code()),
            "prior_auth": terms.prior_auth.applies,
            "step_therapy": terms.step_therapy.applies,
            "quantity_limit": terms.quantity_limit,
        }
    }
}

fn cost_cells(
    view: CatalogView,
    id: ListingId,
    plan: &Plan,
    cost: &AppliedCost,
    cautions: &[PriceNote],
) -> Vec<Cell> {
    let drug = view.catalog.drug_of(id);
    let terms = view.catalog.terms_of(id);
    let diseases: Vec<String> = plan
        .diseases_for(drug)
        .into_iter()
        .map(String::from)
        .collect();
    let price = cost.price;
    let amount = |share: &Option<Share>| share.as_ref().and_then(|share| share.amount);
    let option = |share: &Option<Share>| {
        share
            .as_ref()
            .and_then(|share| share.option.as_ref())
            .map(|it| it.code().to_owned())
    };
    cells![
        &plan.id,
        &plan.name,
        cost.pharmacy.code(),
        amount(&price.copay),
        option(&price.copay),
        amount(&price.coinsurance),
        option(&price.coinsurance),
        terms.is_available_at(cost.pharmacy),
        !price.not_offered,
        price.phase.map(|phase| phase.code()),
        price.minimum,
        price.maximum,
        price.network.as_ref(),
        prices::in_one_text(cautions.iter().map(PriceNote::text)),
        diseases,
        price.shares == Shares::Lesser,
        terms.tier.as_ref().map(|tier| plan.is_specialty(tier)),
        price.conditions_within_phase(),
    ]
}

//! Everything about one drug, in each formulary.

use std::io;

use super::sheet::{Cell, Object, Sheet, cells, object};
use super::text::{Page, pad};
use super::{CatalogView, coverage, listings};
use crate::model::text::{count, some_of};
use crate::model::{Cost, ListingId, Plan, Share};
use crate::search::{Index, Results};

const MOST_PLANS: usize = 6;
const MOST_RELATED: usize = 12;

pub struct Shown<'a> {
    view: CatalogView<'a>,
    index: &'a Index,
    results: &'a Results,
    listings: Vec<ListingId>,
}

impl<'a> Shown<'a> {
    /// The best match, and the same product wherever another formulary has it under another record or name.
    pub fn new(view: CatalogView<'a>, index: &'a Index, results: &'a Results) -> Shown<'a> {
        let catalog = view.catalog;
        let mut listings = Vec::new();
        if let Some(best) = results.rows.first().map(|id| catalog.drug_of(*id)) {
            let (identity, name) = (best.identity(), best.name_key());
            let is_same = |drug: &crate::model::Drug| {
                drug.identity() == identity
                    || ((drug.rxcui_key().is_none() || best.rxcui_key().is_none())
                        && drug.name_key() == name)
            };
            let same: Vec<_> = catalog
                .drug_ids()
                .filter(|id| is_same(&catalog[*id]))
                .collect();
            for formulary in view.scope.formularies(catalog) {
                let here: Vec<ListingId> = same
                    .iter()
                    .flat_map(|drug| catalog.listings_on(*drug, formulary))
                    .collect();
                let has_name = |id: &ListingId| catalog.drug_of(*id).name_key() == name;
                let is_named_here = here.iter().any(has_name);
                listings.extend(here.into_iter().filter(|id| !is_named_here || has_name(id)));
            }
        }
        Shown {
            view,
            index,
            results,
            listings,
        }
    }

    fn plans(&self, id: ListingId) -> impl ExactSizeIterator<Item = &'a Plan> + use<'a> {
        let catalog = self.view.catalog;
        self.view
            .scope
            .plans_for(catalog, catalog[id].formulary)
            .iter()
            .map(|plan| &catalog[*plan])
    }

    fn costs(&self, id: ListingId) -> Vec<Object> {
        let (drug, terms) = (
            self.view.catalog.drug_of(id),
            self.view.catalog.terms_of(id),
        );
        let each = self.plans(id).flat_map(|plan| {
            terms
                .tier
                .iter()
                .flat_map(|tier| plan.costs_of(tier))
                .map(move |cost| (plan, cost))
        });
        let diseases = |plan: &Plan| {
            plan.diseases_for(drug)
                .into_iter()
                .map(String::from)
                .collect()
        };
        each.map(|(plan, cost)| {
            cost_object(
                plan,
                cost,
                terms.is_available_at(&cost.pharmacy),
                diseases(plan),
            )
        })
        .collect()
    }

    fn listing_row(&self, id: ListingId) -> Vec<Cell> {
        [
            listings::row(self.view, id),
            cells![
                self.results
                    .match_of(self.view.catalog, self.results.rows[0])
                    .code()
            ],
        ]
        .concat()
    }

    pub fn json(&'a self) -> Sheet<'a> {
        let catalog = self.view.catalog;
        let rows = self.listings.iter().map(move |&id| {
            let related = self.index.related(catalog, id, self.view.today).same_ingredients.into_iter().map(|other| {
                let (drug, terms) = (catalog.drug_of(other), catalog.terms_of(other));
                object! {
                    "drug": &drug.name, "rxcui": drug.rxcui.as_ref(), "tier": terms.tier.as_ref().map(|tier| tier.code()),
                    "status": terms.status.map(|status| status.code()), "prior_auth": terms.prior_auth.applies,
                    "step_therapy": terms.step_therapy.applies, "quantity_limit": terms.quantity_limit,
                }
            });
            [self.listing_row(id), cells![self.costs(id), related.collect::<Vec<_>>()]].concat()
        });
        Sheet::new(
            "Listings",
            &listings::columns(&[("match", 0), ("costs", 0), ("same_ingredients", 0)]),
            rows,
        )
    }

    /// One row a cost, since CSV cannot nest.
    pub fn csv(&'a self) -> Sheet<'a> {
        let rows = self.listings.iter().flat_map(move |&id| {
            let mut costs: Vec<Vec<Cell>> = self
                .costs(id)
                .into_iter()
                .map(|cost| cost.0.into_iter().map(|(_, cell)| cell).collect())
                .collect();
            if costs.is_empty() {
                costs.push(vec![Cell::Empty; COST_COLUMNS.len()]);
            }
            costs
                .into_iter()
                .map(move |cost| [self.listing_row(id), cost].concat())
        });
        let more: Vec<_> = ["match"]
            .iter()
            .chain(&COST_COLUMNS)
            .map(|name| (*name, 0))
            .collect();
        Sheet::new("Listings", &listings::columns(&more), rows)
    }

    pub fn write_text(&self, page: &mut Page) -> io::Result<()> {
        let catalog = self.view.catalog;
        self.results
            .why_empty
            .iter()
            .chain(&self.results.banner)
            .try_for_each(|notice| page.line(notice))?;
        self.listings
            .iter()
            .try_for_each(|id| self.write_listing(page, *id))?;
        let is_absent = |formulary: &_| {
            self.listings
                .iter()
                .all(|id| catalog[*id].formulary != *formulary)
        };
        let absent: Vec<&String> = self
            .view
            .scope
            .formularies(catalog)
            .into_iter()
            .filter(is_absent)
            .map(|id| &catalog[id].name)
            .collect();
        if !absent.is_empty() && !self.listings.is_empty() {
            page.hanging("Not listed in: ", &some_of(&absent, 8, "; "))?;
        }
        let mut others: Vec<&String> = self
            .results
            .rows
            .iter()
            .map(|id| &catalog.drug_of(*id).name)
            .collect();
        others.dedup();
        others.retain(|name| {
            self.listings
                .iter()
                .all(|id| catalog.drug_of(*id).name != **name)
        });
        if !others.is_empty() {
            page.line(&format!(
                "The search also matches {}: {}",
                count(others.len(), "other drug"),
                some_of(&others, 3, "; ")
            ))?;
        }
        Ok(())
    }

    fn write_listing(&self, page: &mut Page, id: ListingId) -> io::Result<()> {
        let (view, catalog) = (self.view, self.view.catalog);
        page.line(&catalog.drug_of(id).name)?;
        coverage::warnings(view, id)
            .iter()
            .try_for_each(|warning| page.hanging("  ! ", warning))?;
        let mut facts = coverage::facts(view, id);
        facts.rotate_right(1);
        facts
            .iter()
            .try_for_each(|fact| page.hanging(&format!("  {}", pad(fact.label, 16)), &fact.text))?;
        page.hanging(
            &pad("  Source", 18),
            &catalog.inventory().place(catalog.record_of(id).origin),
        )?;
        for plan in self.plans(id).take(MOST_PLANS) {
            page.line(&format!("  Cost under {}", plan.name))?;
            let prices = coverage::prices(view, plan, catalog.terms_of(id));
            let widest = |width: fn(&coverage::PriceLine) -> usize| {
                prices.lines.iter().map(width).max().unwrap_or(0) + 2
            };
            let (names, amounts) = (
                widest(|line| line.pharmacy.name().len()),
                widest(|line| line.amount.len()),
            );
            for line in &prices.lines {
                page.hanging(
                    &format!(
                        "    {}{}",
                        pad(line.pharmacy.name(), names),
                        pad(&line.amount, amounts)
                    ),
                    &line.conditions,
                )?;
            }
            prices
                .notes
                .iter()
                .try_for_each(|note| page.hanging("    ", note))?;
        }
        if let more @ 1.. = self.plans(id).len().saturating_sub(MOST_PLANS) {
            page.line(&format!(
                "  Also used by {}; choose one with --plan.",
                count(more, "more plan")
            ))?;
        }
        let related = self.index.related(catalog, id, view.today);
        let row = |name: &str, other: Option<ListingId>| {
            let terms = other.map(|other| catalog.terms_of(other));
            let flag = other.and_then(|other| view.flag(other)).unwrap_or_default();
            vec![
                name.to_owned(),
                terms
                    .map_or("not listed", |terms| terms.tier_name())
                    .to_owned(),
                terms.map(|terms| terms.marks()).unwrap_or_default(),
                flag.into(),
            ]
        };
        let same = related
            .same_ingredients
            .iter()
            .take(MOST_RELATED)
            .map(|other| row(&catalog.drug_of(*other).name, Some(*other)));
        let stated = related
            .alternatives
            .iter()
            .map(|(name, other)| row(name, *other));
        for (heading, rows) in [
            ("Payer's alternatives", stated.collect::<Vec<_>>()),
            (
                "Same ingredients (not a claim of equivalence)",
                same.collect(),
            ),
        ] {
            if !rows.is_empty() {
                page.line(&format!("  {heading}"))?;
                page.table(4, &rows, Some(0))?;
            }
        }
        if let more @ 1.. = related.same_ingredients.len().saturating_sub(MOST_RELATED) {
            page.line(&format!("    and {more} more"))?;
        }
        page.line("")
    }
}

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

fn cost_object(plan: &Plan, cost: &Cost, is_available: bool, diseases: Vec<String>) -> Object {
    let price = &cost.price;
    let amount = |share: &Option<Share>| share.as_ref().and_then(|share| share.amount);
    let option = |share: &Option<Share>| {
        share
            .as_ref()
            .and_then(|share| share.option.as_ref())
            .map(|it| it.code().to_owned())
    };
    let values = cells![
        &plan.id,
        &plan.name,
        cost.pharmacy.code(),
        amount(&price.copay),
        option(&price.copay),
        amount(&price.coinsurance),
        option(&price.coinsurance),
        is_available,
        !price.not_offered,
        price.phase.map(|phase| phase.code()),
        price.minimum,
        price.maximum,
        price.network.as_ref(),
        price.caution(),
        diseases,
    ];
    Object(COST_COLUMNS.into_iter().zip(values).collect())
}

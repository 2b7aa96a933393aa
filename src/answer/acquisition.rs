//! What a pharmacy pays for a drug, from NADAC. It is never what a patient pays.

use std::cell::OnceCell;

use foldhash::HashMap;

use crate::drug::{Product, Relation, UnitPrice, relate};
use crate::model::{Catalog, DrugId};

/// NADAC cuts names short, but never to fewer letters than this.
const START_LETTERS: usize = 4;

pub struct AcquisitionCosts<'a> {
    catalog: &'a Catalog,
    /// NADAC's descriptions by their first letters, for lists that have no codes.
    by_start: OnceCell<HashMap<String, Vec<(&'a str, UnitPrice)>>>,
}

impl<'a> AcquisitionCosts<'a> {
    pub fn new(catalog: &'a Catalog) -> AcquisitionCosts<'a> {
        AcquisitionCosts {
            catalog,
            by_start: OnceCell::new(),
        }
    }

    /// `None` without NADAC, and for a row that stands for several strengths.
    pub fn of(&self, id: DrugId) -> Option<UnitPrice> {
        let official = self.catalog.official()?;
        let drug = &self.catalog[id];
        let by_rxcui = || official.price_of_rxcui(drug.rxcui_key()?.parse().ok()?);
        let by_ndc = || official.price_of_ndc(&drug.ndc_key()?);
        by_rxcui()
            .or_else(by_ndc)
            .or_else(|| self.by_name(self.catalog.product(id)))
    }

    fn by_name(&self, product: &Product) -> Option<UnitPrice> {
        if product.strengths.len() != 1 {
            return None;
        }
        let brands = product.brands.iter().map(|it| &*it.name);
        let names = brands.chain(product.ingredients.iter().map(|it| &*it.name));
        let candidates = names.filter_map(|name| self.by_start().get(&start_of(name)));
        let is_it = |(description, _): &&(&str, UnitPrice)| {
            let priced = self.catalog.read_label(description);
            priced.strengths.len() == 1
                && relate(product, &priced) == Some(Relation::Same)
                && relate(&priced, product) == Some(Relation::Same)
        };
        let mut prices = candidates.flatten().filter(is_it).map(|(_, price)| *price);
        let first = prices.next()?;
        // Two descriptions that we cannot tell apart may be two products.
        prices.all(|other| other == first).then_some(first)
    }

    fn by_start(&self) -> &HashMap<String, Vec<(&'a str, UnitPrice)>> {
        self.by_start.get_or_init(|| {
            let mut by_start: HashMap<String, Vec<_>> = HashMap::default();
            for (description, price) in self
                .catalog
                .official()
                .into_iter()
                .flat_map(|it| it.priced())
            {
                by_start
                    .entry(start_of(description))
                    .or_default()
                    .push((description, price));
            }
            by_start
        })
    }
}

fn start_of(name: &str) -> String {
    name.chars()
        .take(START_LETTERS)
        .flat_map(char::to_lowercase)
        .collect()
}

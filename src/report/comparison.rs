//! Drugs down, formularies across.

use foldhash::HashMap;

use super::CatalogView;
use super::sheet::{Cell, Sheet, cells};
use crate::model::{Answer, Catalog, DrugId, FormularyId, ListingId, Restriction};

/// In a workbook.
const FORMULARY_WIDTH: u8 = 44;

/// The records that stand for one product, so that each product gets one row.
pub struct Products {
    of_drug: Vec<usize>,
    drugs: Vec<Vec<DrugId>>,
}

impl Products {
    pub fn new(catalog: &Catalog) -> Products {
        let mut products = Products {
            of_drug: Vec::new(),
            drugs: Vec::new(),
        };
        // A list with no codes joins the product of the same name.
        let mut by_name: HashMap<String, String> = HashMap::default();
        if catalog
            .drugs()
            .iter()
            .any(|drug| drug.rxcui_key().is_none())
        {
            for drug in catalog.drugs() {
                if drug.rxcui_key().is_some() {
                    by_name.insert(drug.name_key(), drug.identity());
                }
            }
        }
        let mut numbers: HashMap<String, usize> = HashMap::default();
        for (id, drug) in catalog.drug_ids().zip(catalog.drugs()) {
            let namesake = match drug.rxcui_key() {
                Some(_) => None,
                None => by_name.get(&drug.name_key()).cloned(),
            };
            let number = *numbers
                .entry(namesake.unwrap_or_else(|| drug.identity()))
                .or_insert(products.drugs.len());
            if number == products.drugs.len() {
                products.drugs.push(Vec::new());
            }
            products.drugs[number].push(id);
            products.of_drug.push(number);
        }
        products
    }

    /// The first drug of each product among these listings, in their order.
    pub fn rows(&self, catalog: &Catalog, listings: &[ListingId]) -> Vec<DrugId> {
        let mut is_seen = vec![false; self.drugs.len()];
        let mut rows = Vec::new();
        for &listing in listings {
            let drug = catalog[listing].drug;
            let product = self.of_drug[drug.index()];
            if !is_seen[product] {
                is_seen[product] = true;
                rows.push(drug);
            }
        }
        rows
    }

    /// The listings of a drug's product on one formulary, one for each set of terms.
    pub fn cell(&self, catalog: &Catalog, drug: DrugId, formulary: FormularyId) -> Vec<ListingId> {
        let mut listings: Vec<ListingId> = self.drugs[self.of_drug[drug.index()]]
            .iter()
            .flat_map(|drug| catalog.listings_on(*drug, formulary))
            .collect();
        listings.sort_by_key(|id| catalog[*id].terms);
        listings.dedup_by_key(|id| catalog[*id].terms);
        listings
    }

    /// Whether every column has the same tier, restrictions and standing.
    pub fn agree(&self, view: CatalogView, drug: DrugId, columns: &[FormularyId]) -> bool {
        let catalog = view.catalog;
        let gist = |id: &ListingId| {
            let terms = catalog.terms_of(*id);
            (
                catalog.tier_id(catalog[*id].terms),
                terms.prior_auth.words(),
                terms.step_therapy.words(),
                terms.quantity_limit,
                &terms.limit,
                terms.standing(view.today),
            )
        };
        let mut cells = columns
            .iter()
            .map(|formulary| self.cell(catalog, drug, *formulary));
        let first = cells.next().unwrap_or_default();
        cells.all(|cell| cell.iter().map(gist).eq(first.iter().map(gist)))
    }

    pub fn sheet<'a>(
        &'a self,
        view: CatalogView<'a>,
        rows: &'a [DrugId],
        columns: &'a [FormularyId],
    ) -> Sheet<'a> {
        let catalog = view.catalog;
        let names: Vec<String> = columns
            .iter()
            .map(|id| format!("{} ({})", catalog[*id].name, catalog[*id].id))
            .collect();
        let headings: Vec<(&str, u8)> = [("drug", 60), ("rxcui", 10)]
            .into_iter()
            .chain(names.iter().map(|name| (name.as_str(), FORMULARY_WIDTH)))
            .collect();
        let rows = rows.iter().map(move |&drug| {
            let mut row = cells![&catalog[drug].name, catalog[drug].rxcui.as_ref()];
            for &formulary in columns {
                let listings = self.cell(catalog, drug, formulary);
                row.push(Cell::Text(cell_text(&listings, |id| in_full(view, id))));
            }
            row
        });
        Sheet::new("Comparison", &headings, rows)
    }
}

pub fn cell_text(listings: &[ListingId], describe: impl Fn(ListingId) -> String) -> String {
    if listings.is_empty() {
        "not listed".into()
    } else {
        listings
            .iter()
            .map(|id| describe(*id))
            .collect::<Vec<_>>()
            .join(" or ")
    }
}

fn in_full(view: CatalogView, id: ListingId) -> String {
    let terms = view.catalog.terms_of(id);
    let mut parts = vec![terms.tier_name().to_owned()];
    for restriction in Restriction::ALL {
        if terms.answer(restriction) != Answer::No {
            let words = terms.restriction_words(restriction);
            parts.push(format!("{}: {words}", restriction.abbreviation()));
        }
    }
    if let Some(mark) = view.catalog.standing_of(id, view.today).mark() {
        parts.push(mark.to_owned());
    }
    parts.join("; ")
}

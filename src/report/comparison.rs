//! Drugs down, formularies across.

use foldhash::{HashMap, HashSet};

use super::CatalogView;
use super::families::Families;
use super::sheet::{Cell, Sheet, cells};
use crate::drug::Counterparts;
use crate::model::{Answer, Catalog, DrugId, FormularyId, ListingId, Restriction};

/// In a workbook.
const FORMULARY_WIDTH: u8 = 44;

/// The records that stand for one product, so that each product gets one row.
pub struct Products {
    of_drug: Vec<usize>,
    drugs: Vec<Vec<DrugId>>,
    /// The drugs that have each RxCUI as a further one.
    by_other_rxcui: HashMap<String, Vec<DrugId>>,
    families: Families,
}

/// What one formulary has for one row.
pub struct Listed {
    pub listings: Vec<ListingId>,
    pub doubt: Option<Doubt>,
}

/// Why a cell's listings may not stand for all of its row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    Ambiguous,
    SomeStrengths,
}

impl Doubt {
    pub fn words(self) -> &'static str {
        match self {
            Doubt::Ambiguous => "ambiguous",
            Doubt::SomeStrengths => "some strengths",
        }
    }
}

impl Products {
    pub fn new(catalog: &Catalog) -> Products {
        let mut products = Products {
            of_drug: Vec::new(),
            drugs: Vec::new(),
            by_other_rxcui: HashMap::default(),
            families: Families::new(catalog),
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
            for code in drug.other_product_rxcuis() {
                let holders = products.by_other_rxcui.entry(code.to_owned());
                holders.or_default().push(id);
            }
        }
        products
    }

    /// The first drug of each product among these listings, in their order.
    pub fn rows(
        &self,
        catalog: &Catalog,
        listings: &[ListingId],
        columns: &[FormularyId],
    ) -> Vec<DrugId> {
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
        if !self.families.is_empty() {
            let repeats = self.repeats(catalog, &rows, columns);
            rows.retain(|drug| !repeats.contains(drug));
        }
        rows
    }

    /// The rows whose listings all show in other rows, under another payer's name.
    fn repeats(
        &self,
        catalog: &Catalog,
        rows: &[DrugId],
        columns: &[FormularyId],
    ) -> HashSet<DrugId> {
        // A row for one strength says more than a row for many, so it is the one that stays.
        let mut rows = rows.to_vec();
        rows.sort_by_key(|drug| catalog.product(*drug).spans_strengths());
        let mut shown: HashSet<ListingId> = HashSet::default();
        let mut repeats = HashSet::default();
        for drug in rows {
            let mut own = columns
                .iter()
                .flat_map(|it| self.own_listings(catalog, drug, *it));
            let is_shown = own.all(|id| shown.contains(&id));
            let names_several = catalog.product(drug).strengths.len() > 1;
            if is_shown && !names_several {
                repeats.insert(drug);
                continue;
            }
            let cells: Vec<Listed> = columns
                .iter()
                .map(|it| self.listed(catalog, drug, *it))
                .collect();
            if is_shown && cells.iter().all(|it| it.doubt.is_none()) {
                repeats.insert(drug);
                continue;
            }
            let sure = cells.into_iter().filter(|it| it.doubt.is_none());
            shown.extend(sure.flat_map(|it| it.listings));
        }
        repeats
    }

    /// Those with the drug's code or name.
    fn own_listings(
        &self,
        catalog: &Catalog,
        drug: DrugId,
        formulary: FormularyId,
    ) -> Vec<ListingId> {
        listings_of(catalog, &self.drugs[self.of_drug[drug.index()]], formulary)
    }

    fn listed(&self, catalog: &Catalog, drug: DrugId, formulary: FormularyId) -> Listed {
        let mut listings = self.own_listings(catalog, drug, formulary);
        if listings.is_empty()
            && let Some(rxcui) = catalog[drug].rxcui_key()
            && let Some(holders) = self.by_other_rxcui.get(rxcui)
        {
            listings = listings_of(catalog, holders, formulary);
        }
        if !listings.is_empty() || self.families.is_empty() {
            return Listed {
                listings,
                doubt: None,
            };
        }
        let (drugs, doubt) = match self.families.find(catalog, drug, formulary) {
            Counterparts::Sure(drugs) => {
                let is_partial = lacks_strengths(catalog, drug, &drugs);
                (drugs, is_partial.then_some(Doubt::SomeStrengths))
            }
            Counterparts::Ambiguous(drugs) | Counterparts::Taken(drugs) => {
                (drugs, Some(Doubt::Ambiguous))
            }
            Counterparts::Absent => (Vec::new(), None),
        };
        Listed {
            listings: listings_of(catalog, &drugs, formulary),
            doubt,
        }
    }

    /// The listings of a drug's product on one formulary.
    pub fn cell(&self, catalog: &Catalog, drug: DrugId, formulary: FormularyId) -> Listed {
        let mut cell = self.listed(catalog, drug, formulary);
        // Where there is doubt, each name is needed to settle it.
        if cell.doubt.is_none() {
            cell.listings.sort_by_key(|id| catalog[*id].terms);
            cell.listings.dedup_by_key(|id| catalog[*id].terms);
        }
        cell
    }

    /// Whether every column has the same tier, preferred status, restrictions and standing.
    pub fn agree(&self, view: CatalogView, drug: DrugId, columns: &[FormularyId]) -> bool {
        let catalog = view.catalog;
        let gist = |id: &ListingId| {
            let terms = catalog.terms_of(*id);
            (
                catalog.tier_id(catalog[*id].terms),
                terms.is_preferred(),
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
        let Some(first) = cells.next() else {
            return true;
        };
        cells.all(|cell| {
            first.doubt.or(cell.doubt).is_none()
                && cell
                    .listings
                    .iter()
                    .map(gist)
                    .eq(first.listings.iter().map(gist))
        })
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
                let cell = self.cell(catalog, drug, formulary);
                let text = match cell.doubt {
                    None if cell.listings.is_empty()
                        && view.scope.no_data(catalog, formulary).is_some() =>
                    {
                        "no data".to_owned()
                    }
                    None => cell_text(&cell.listings, |id| in_full(view, id)),
                    Some(doubt) => {
                        let named =
                            |id| format!("{}: {}", catalog.drug_of(id).name, in_full(view, id));
                        format!("{}: {}", doubt.words(), cell_text(&cell.listings, named))
                    }
                };
                row.push(Cell::Text(text));
            }
            row
        });
        Sheet::new("Comparison", &headings, rows)
    }
}

fn listings_of(catalog: &Catalog, drugs: &[DrugId], formulary: FormularyId) -> Vec<ListingId> {
    let each = drugs.iter().map(|it| catalog.listings_on(*it, formulary));
    each.flatten().collect()
}

/// Whether a drug may stand for a strength that none of its counterparts has.
fn lacks_strengths(catalog: &Catalog, drug: DrugId, counterparts: &[DrugId]) -> bool {
    let own = catalog.product(drug);
    let others: Vec<_> = counterparts.iter().map(|it| catalog.product(*it)).collect();
    if own.strengths.is_empty() {
        return others.iter().all(|it| !it.strengths.is_empty());
    }
    !own.strengths_beyond(&others).is_empty()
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
    let mut parts = vec![terms.tier_words().into_owned()];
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

//! Finds a drug's product on another formulary of the same catalog, where codes are missing.

use foldhash::HashMap;

use super::CatalogView;
use crate::drug::{Codes, Counterparts, Entry, counterparts};
use crate::model::{Catalog, DrugId, FormularyId, ListingId};

/// The drugs of each set of ingredients. Empty where codes settle everything.
#[derive(Default)]
pub struct Families {
    members: HashMap<String, Vec<(DrugId, Codes)>>,
}

impl Families {
    pub fn new(catalog: &Catalog) -> Families {
        let mut families = Families::default();
        let is_coded = catalog.drugs().iter().all(|it| it.rxcui_key().is_some());
        if is_coded || catalog.formularies().len() < 2 {
            return families;
        }
        let mut numbers: HashMap<String, u32> = HashMap::default();
        let mut number = |text: String| {
            let next = numbers.len() as u32;
            *numbers.entry(text).or_insert(next)
        };
        for (id, drug) in catalog.drug_ids().zip(catalog.drugs()) {
            if let Some(family) = catalog.product(id).family() {
                let codes = Codes {
                    rxcui: drug.rxcui_key().map(str::to_owned).map(&mut number),
                    ndc: drug.ndc_key().map(&mut number),
                };
                let members = families.members.entry(family).or_default();
                members.push((id, codes));
            }
        }
        families
            .members
            .retain(|_, members| members.iter().any(|(_, codes)| codes.rxcui.is_none()));
        families
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// What stands for a drug on a formulary that does not list it by code or by name.
    pub fn find(&self, catalog: &Catalog, drug: DrugId, on: FormularyId) -> Counterparts<DrugId> {
        let family = catalog.product(drug).family();
        let Some(members) = family.and_then(|it| self.members.get(&it)) else {
            return Counterparts::Absent;
        };
        let is_on = |drug, formulary| catalog.listings_on(drug, formulary).next().is_some();
        let list_of = |formulary| {
            let listed = members.iter().filter(|(id, _)| is_on(*id, formulary));
            let entries = listed.map(|&(id, codes)| Entry {
                id,
                product: catalog.product(id),
                codes,
            });
            entries.collect::<Vec<_>>()
        };
        let home = catalog.formulary_ids().find(|it| is_on(drug, *it));
        let own_list = home.map(list_of).unwrap_or_default();
        match own_list.iter().find(|it| it.id == drug) {
            Some(row) => counterparts(row, &own_list, &list_of(on)),
            None => Counterparts::Absent,
        }
    }
}

/// Adds the listings of `best`'s product on each formulary that has none among `listings`, which are
/// in the order of their formularies. Where names leave it open, what the search `found` decides.
pub fn add_counterparts(
    view: CatalogView,
    best: ListingId,
    found: &[ListingId],
    listings: &mut Vec<ListingId>,
) {
    let catalog = view.catalog;
    let families = Families::new(catalog);
    if families.is_empty() {
        return;
    }
    let drug = catalog[best].drug;
    let spans_strengths = catalog.product(drug).spans_strengths();
    let formularies = view.scope.formularies(catalog);
    for &formulary in &formularies {
        if listings
            .iter()
            .any(|id| catalog[*id].formulary == formulary)
        {
            continue;
        }
        let (drugs, is_settled) = match families.find(catalog, drug, formulary) {
            Counterparts::Sure(drugs) => (drugs, !spans_strengths),
            Counterparts::Ambiguous(drugs) | Counterparts::Taken(drugs) => (drugs, false),
            Counterparts::Absent => continue,
        };
        let here = drugs
            .into_iter()
            .flat_map(|it| catalog.listings_on(it, formulary));
        listings.extend(here.filter(|id| is_settled || found.contains(id)));
    }
    listings.sort_by_key(|id| {
        formularies
            .iter()
            .position(|it| *it == catalog[*id].formulary)
    });
}

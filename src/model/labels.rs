//! Each drug's readable name. A label is made when it is first wanted, together with those of
//! the only drugs that could have the same one.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::drug::Drug;
use super::ids::DrugId;
use super::products::Products;
use crate::drug::{Label, Namesake, tell_apart};

#[derive(Debug)]
pub struct Labels {
    groups: Vec<Group>,
    /// For each drug, its group and its place in that.
    places: Vec<(usize, usize)>,
}

/// The drugs with the same ingredients, or all those whose labels spell out none.
#[derive(Debug, Default)]
struct Group {
    drugs: Vec<DrugId>,
    labels: OnceLock<Vec<Label>>,
}

impl Labels {
    pub fn new(drugs: &[Drug], products: &Products) -> Labels {
        let mut groups: Vec<Group> = Vec::new();
        let mut places = Vec::with_capacity(drugs.len());
        let mut by_hash = HashMap::default();
        for drug in (0..drugs.len()).map(DrugId::at) {
            let product = products.of(drug);
            let names: Vec<&str> = product.ingredients.iter().map(|it| &*it.name).collect();
            let spelt_out = product.has_ingredients_in_label().then_some(names);
            // Two sets with one hash only make a larger group.
            let hash = FixedState::default().hash_one(spelt_out);
            let group = *by_hash.entry(hash).or_insert(groups.len());
            if group == groups.len() {
                groups.push(Group::default());
            }
            places.push((group, groups[group].drugs.len()));
            groups[group].drugs.push(drug);
        }
        Labels { groups, places }
    }

    pub fn of(&self, drug: DrugId, drugs: &[Drug], products: &Products) -> &Label {
        let (group, place) = self.places[drug.index()];
        let group = &self.groups[group];
        let labels = group.labels.get_or_init(|| {
            let namesake = |id: &DrugId| {
                let drug = &drugs[id.index()];
                let label = if drug.has_name() {
                    Label::of(&drug.name, products.of(*id))
                } else {
                    Label::plain(&drug.name)
                };
                Namesake {
                    label,
                    name: &drug.name,
                    code: code_of(drug),
                }
            };
            let mut namesakes: Vec<Namesake> = group.drugs.iter().map(namesake).collect();
            tell_apart(&mut namesakes);
            namesakes.into_iter().map(|it| it.label).collect()
        });
        &labels[place]
    }
}

fn code_of(drug: &Drug) -> Option<String> {
    match drug.rxcui_key() {
        Some(rxcui) => Some(format!("RxCUI {rxcui}")),
        None => drug.ndc_key().map(|ndc| format!("NDC {ndc}")),
    }
}

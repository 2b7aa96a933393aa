//! What each drug's name means.

use rayon::prelude::*;

use super::drug::{Drug, Vocabulary, name_of_rxcui};
use super::ids::DrugId;
use super::read_ahead::ReadAhead;
use crate::drug::{
    Brand, Knowledge, Official, Prescription, Product, Recognition, ingredient_key, key_of,
    read_label, read_prescription, words,
};

/// A product for each drug, and the brands that were learnt on the way.
pub struct Products {
    #[expect(
        clippy::vec_box,
        reason = "most come boxed from `ReadAhead`, and are not copied"
    )]
    by_drug: Vec<Box<Product>>,
    knowledge: Knowledge,
}

/// A brand that only official data knows is looked for in this many leading words.
const LONGEST_BRAND: usize = 3;

impl Products {
    pub fn read(
        drugs: &[Drug],
        ahead: &ReadAhead,
        vocabulary: Option<&Vocabulary>,
        official: Option<&dyn Official>,
    ) -> Products {
        let mut knowledge = Knowledge::default();
        let read = |(drug, label): (&Drug, Option<Box<Product>>)| {
            read_drug(drug, label, &knowledge, vocabulary, official)
        };
        let mut by_drug: Vec<_> = drugs
            .par_iter()
            .zip(ahead.finish(drugs))
            .map(read)
            .collect();
        for product in &by_drug {
            knowledge.learn(product);
        }
        if let Some(vocabulary) = vocabulary {
            learn_from_rxnorm(vocabulary, &mut knowledge);
        }
        let is_unknown = |product: &Product| {
            product.recognition == Recognition::ByWords && product.brands.is_empty()
        };
        let unknown = drugs.iter().zip(&by_drug).filter(|(_, it)| is_unknown(it));
        for (drug, _) in unknown {
            learn_official_brand(&drug.name, official, &mut knowledge);
        }
        // A label that gives only a brand is read again, now that the brand may be known.
        by_drug
            .par_iter_mut()
            .zip(drugs)
            .for_each(|(product, drug)| {
                if is_unknown(product) && knowledge.may_know(&drug.name) {
                    *product = read_drug(drug, None, &knowledge, vocabulary, official);
                }
            });
        Products { by_drug, knowledge }
    }

    pub fn of(&self, drug: DrugId) -> &Product {
        &self.by_drug[drug.index()]
    }

    pub fn read_label(&self, name: &str) -> Product {
        read_label(name, &self.knowledge)
    }

    /// Official data wins over the built-in tables on what a brand contains.
    pub fn read_prescription(&self, text: &str, official: Option<&dyn Official>) -> Prescription {
        let ours = read_prescription(text, &self.knowledge);
        let is_generic =
            ours.product.recognition == Recognition::Known && ours.product.brands.is_empty();
        let mut knowledge = Knowledge::default();
        if is_generic || !learn_official_brand(text, official, &mut knowledge) {
            return ours;
        }
        let theirs = read_prescription(text, &knowledge);
        let disagree = theirs.product.recognition == Recognition::Known
            && theirs.product.shares_a_brand_with(&ours.product)
            && !knowledge.has_product(
                &theirs.product.brands[0],
                &ingredient_key(&ours.product.ingredients),
            );
        if ours.product.recognition != Recognition::Known || disagree {
            theirs
        } else {
            ours
        }
    }
}

/// The payer's name is read first. Where it is not understood, the name of its code or one of its
/// synonyms may be. `label` is the payer's name, if that has been read.
fn read_drug(
    drug: &Drug,
    label: Option<Box<Product>>,
    knowledge: &Knowledge,
    vocabulary: Option<&Vocabulary>,
    official: Option<&dyn Official>,
) -> Box<Product> {
    if !drug.has_name() {
        return Box::default();
    }
    let mut product = label.unwrap_or_else(|| Box::new(read_label(&drug.name, knowledge)));
    if let Some(form) = drug.form.as_ref().filter(|_| product.stated.forms.is_all()) {
        let with_form = read_label(&format!("{} {form}", drug.name), knowledge);
        if with_form.ingredients.len() == product.ingredients.len()
            && with_form.other_words == product.other_words
        {
            *product = with_form;
        }
    }
    if product.recognition != Recognition::ByWords {
        return product;
    }
    let by_code = official_name(drug, vocabulary, official);
    let by_synonym = drug
        .synonyms
        .iter()
        .map(|it| format!("{} ({it})", drug.name));
    let others = by_code.into_iter().chain(by_synonym);
    let mut others = others.map(|name| read_label(&name, knowledge));
    others
        .find(|it| it.recognition == Recognition::Known)
        .map_or(product, Box::new)
}

fn official_name(
    drug: &Drug,
    vocabulary: Option<&Vocabulary>,
    official: Option<&dyn Official>,
) -> Option<String> {
    drug.rxcui_key()
        .and_then(|rxcui| name_of_rxcui(rxcui.parse().ok()?, vocabulary, official))
        .map(str::to_owned)
        .or_else(|| official?.name_of_ndc(&drug.ndc_key()?))
}

fn learn_from_rxnorm(vocabulary: &Vocabulary, knowledge: &mut Knowledge) {
    let all = vocabulary.product_names.values();
    let mut names: Vec<&String> = all.filter(|name| Knowledge::has_new_brand(name)).collect();
    names.sort_unstable();
    let products: Vec<Product> = names
        .par_iter()
        .map(|name| read_label(name, knowledge))
        .collect();
    for product in &products {
        knowledge.learn(product);
    }
}

/// Learns the brand that starts `text`, if official data has it.
fn learn_official_brand(
    text: &str,
    official: Option<&dyn Official>,
    knowledge: &mut Knowledge,
) -> bool {
    let Some(official) = official else {
        return false;
    };
    let words = words(text);
    for len in (1..=LONGEST_BRAND.min(words.len())).rev() {
        let key = key_of(&words[..len].concat());
        let names = official.products_of_brand(&key);
        if names.is_empty() {
            continue;
        }
        if knowledge.brand(&key).is_none() {
            for name in names {
                let product = read_label(name, &Knowledge::default());
                let name = product.brands.first().map(|it| it.name.clone());
                let brand = Brand {
                    name: name.unwrap_or_default(),
                    key: key.clone(),
                };
                knowledge.learn_as(&brand, &product);
            }
        }
        return true;
    }
    false
}

impl std::fmt::Debug for Products {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_list().entries(&self.by_drug).finish()
    }
}

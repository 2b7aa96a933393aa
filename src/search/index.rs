//! Each listed drug once, in memory: by its ingredients, its brands and its words.

use std::sync::OnceLock;

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::facets::Summary;
use super::fields::{Field, Fields};
use super::occurrences::Occurrences;
use super::postings::Searches;
use super::spelling::Dictionary;
use super::strengths::StrengthSets;
use crate::drug::{ClassId, Product};
use crate::model::{Catalog, Drug, DrugId, TermsId};

pub struct Index {
    /// By ingredient, form and strength. A drug's place here is its document number.
    pub(super) drugs: Vec<DrugId>,
    /// By document. Ranking asks it of thousands of drugs at a key, and products lie far apart.
    pub(super) is_combination: Vec<bool>,
    /// By the name of an ingredient or the key of a brand.
    by_name: HashMap<String, Vec<u32>>,
    by_class: HashMap<ClassId, Vec<u32>>,
    /// Each drug with each of its classes, by drug.
    classes: Vec<(DrugId, ClassId)>,
    /// By listing. Counting reads it for up to a million at a key, and listings are four times as large.
    pub(super) terms: Vec<TermsId>,
    /// By terms.
    pub(super) summaries: Vec<Summary>,
    /// For one search, they are made only if wanted.
    strength_sets: OnceLock<StrengthSets>,
    pub(super) fields: Fields,
    pub(super) occurrences: Occurrences,
    /// For one search, it is made only if a word is misspelt.
    dictionary: OnceLock<Dictionary>,
}

impl Index {
    pub fn build(catalog: &Catalog, searches: Searches) -> Result<Index> {
        let drugs = listed_in_order(catalog);
        let (fields, by_name) = rayon::join(
            || Fields::of(catalog, &drugs, searches),
            || by_name(&drugs, catalog),
        );
        let is_combination = |drug: &DrugId| catalog.product(*drug).is_combination();
        let index = Index {
            is_combination: drugs.iter().map(is_combination).collect(),
            by_class: by_class(&drugs, catalog),
            classes: classes_by_drug(catalog),
            terms: catalog.listings().iter().map(|it| it.terms).collect(),
            summaries: Summary::all(catalog),
            drugs,
            by_name,
            fields: fields?,
            occurrences: Occurrences::default(),
            strength_sets: OnceLock::new(),
            dictionary: OnceLock::new(),
        };
        if searches == Searches::Many {
            rayon::join(|| index.dictionary(), || index.strength_sets(catalog));
        }
        Ok(index)
    }

    /// By drug, its place when all are listed by ingredient, form and strength.
    pub fn places(&self, catalog: &Catalog) -> Vec<usize> {
        let mut places = vec![0; catalog.drugs().len()];
        for (place, drug) in self.drugs.iter().enumerate() {
            places[drug.index()] = place;
        }
        places
    }

    /// The documents that have a product's first ingredient, or one of its brands.
    pub(super) fn near(&self, product: &Product) -> Vec<u32> {
        let ingredient = product.ingredients.first().map(|it| &*it.name);
        let brands = product.brands.iter().map(|it| it.key.as_str());
        let lists = ingredient
            .into_iter()
            .chain(brands)
            .filter_map(|name| self.by_name.get(name));
        let mut docs: Vec<u32> = lists.flatten().copied().collect();
        docs.sort_unstable();
        docs.dedup();
        docs
    }

    /// The listed drugs that have a product's first ingredient, or one of its brands.
    pub fn drugs_near(&self, product: &Product) -> impl Iterator<Item = DrugId> {
        self.near(product)
            .into_iter()
            .map(|doc| self.drugs[doc as usize])
    }

    /// The listed drugs that have one of these classes, in the order of listing.
    pub fn drugs_in(&self, classes: &[ClassId]) -> impl Iterator<Item = DrugId> + use<'_> {
        let lists = classes.iter().filter_map(|class| self.by_class.get(class));
        let mut docs: Vec<u32> = lists.flatten().copied().collect();
        docs.sort_unstable();
        docs.dedup();
        docs.into_iter().map(|doc| self.drugs[doc as usize])
    }

    /// The listed drugs whose names have any of these whole words.
    pub fn drugs_named_with(&self, words: &[String]) -> HashSet<DrugId> {
        let mut drugs = HashSet::default();
        for word in words {
            self.fields
                .get(Field::Name)
                .having(word, |doc| _ = drugs.insert(self.drugs[doc]));
        }
        drugs
    }

    pub(super) fn strength_sets(&self, catalog: &Catalog) -> &StrengthSets {
        self.strength_sets
            .get_or_init(|| StrengthSets::of(&self.drugs, catalog))
    }

    /// Adds up a count for each drug into one for each class that has any.
    pub(super) fn count_by_class(&self, by_drug: &[u32]) -> HashMap<ClassId, usize> {
        let mut counts = HashMap::default();
        for (drug, class) in &self.classes {
            let count = by_drug[drug.index()];
            if count > 0 {
                *counts.entry(*class).or_default() += count as usize;
            }
        }
        counts
    }

    pub(super) fn has_word(&self, word: &str) -> bool {
        let mut found = false;
        for field in [Field::Name, Field::Other] {
            self.fields.get(field).having(word, |_| found = true);
        }
        found
    }

    pub(super) fn dictionary(&self) -> &Dictionary {
        let fields = [Field::Name, Field::Other].map(|field| self.fields.get(field));
        self.dictionary.get_or_init(|| Dictionary::of(fields))
    }
}

fn listed_in_order(catalog: &Catalog) -> Vec<DrugId> {
    let is_listed = |drug: &DrugId| catalog.listings_of(*drug).len() > 0;
    let mut drugs: Vec<_> = catalog
        .drug_ids()
        .filter(is_listed)
        .map(|id| {
            let product = catalog.product(id);
            (id, product, unread_name(&catalog[id], product))
        })
        .collect();
    // The catalog's own order, by name, is nearly right, which a stable sort makes use of.
    drugs.sort_by(|(_, a, a_unread), (_, b, b_unread)| {
        a_unread.cmp(b_unread).then_with(|| a.order(b))
    });
    drugs.into_iter().map(|(id, ..)| id).collect()
}

/// What a drug goes by if no ingredient is known: its name, or else the number of its code.
fn unread_name<'a>(drug: &'a Drug, product: &Product) -> impl Ord + use<'a> {
    let code = drug.rxcui.as_ref().filter(|_| !drug.has_name());
    let name = product.ingredients.is_empty().then_some(&drug.name);
    (code.map(|it| (it.len(), it)), name)
}

fn by_class(drugs: &[DrugId], catalog: &Catalog) -> HashMap<ClassId, Vec<u32>> {
    let mut by_class: HashMap<ClassId, Vec<u32>> = HashMap::default();
    for (doc, drug) in (0..).zip(drugs) {
        for class in &catalog.product(*drug).classes {
            by_class.entry(*class).or_default().push(doc);
        }
    }
    by_class
}

fn classes_by_drug(catalog: &Catalog) -> Vec<(DrugId, ClassId)> {
    let mut classes = Vec::new();
    for drug in catalog.drug_ids() {
        classes.extend(catalog.product(drug).classes.iter().map(|it| (drug, *it)));
    }
    classes
}

fn by_name(drugs: &[DrugId], catalog: &Catalog) -> HashMap<String, Vec<u32>> {
    let mut by_name: HashMap<String, Vec<u32>> = HashMap::default();
    for (doc, drug) in (0..).zip(drugs) {
        let product = catalog.product(*drug);
        let ingredients = product.ingredients.iter().map(|it| &*it.name);
        for name in ingredients.chain(product.brands.iter().map(|it| it.key.as_str())) {
            match by_name.get_mut(name) {
                Some(docs) => docs.push(doc),
                None => _ = by_name.insert(name.to_owned(), vec![doc]),
            }
        }
    }
    by_name
}

//! Each listed drug once, in memory: its words, and its parsed name beside them.

use std::sync::OnceLock;

use anyhow::Result;
use foldhash::HashMap;
use rayon::prelude::*;

use super::digits::Digits;
use super::postings::{Postings, Searches};
use super::spelling::Dictionary;
use crate::drug::brands::Brands;
use crate::drug::lexicon;
use crate::drug::name::Name;
use crate::drug::spoken;
use crate::drug::token::{Token, tokenize, words};
use crate::model::{Catalog, Drug, DrugId, ndc_candidates};

pub struct Index {
    /// These three are by document number.
    pub(super) drugs: Vec<DrugId>,
    pub(super) entries: Vec<Entry>,
    pub(super) digits: Vec<Digits>,
    /// Document numbers in the order of listing: by ingredient, form and strength.
    pub(super) order: Vec<u32>,
    pub(super) brands: Brands,
    pub(super) by_ingredients: HashMap<String, Vec<u32>>,
    fields: Vec<Postings>,
    /// Made at the first misspelling.
    pub(super) dictionary: OnceLock<Dictionary>,
}

pub struct Entry {
    pub name: Name,
    pub key: String,
    pub ingredient_count: usize,
    /// The brands that it is a generic of.
    pub generic_of: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// The first word of each ingredient and of the brand.
    Lead,
    Name,
    /// Synonyms, the class, the route, and a branded label's ingredients.
    Other,
    /// The brands that it is a generic of.
    Brand,
    Code,
}

impl Index {
    pub fn build(catalog: &Catalog, searches: Searches) -> Result<Index> {
        let mut brands = Brands::built_in();
        let drugs: Vec<DrugId> = catalog
            .drug_ids()
            .filter(|drug| catalog.listings_of(*drug).len() > 0)
            .collect();
        let parsed: Vec<(Name, String)> = drugs
            .par_iter()
            .map(|id| parse(&catalog[*id], &brands))
            .collect();
        drugs
            .iter()
            .zip(&parsed)
            .for_each(|(id, (name, _))| brands.learn(&catalog[*id].name, name));
        let mut known: Vec<&String> = catalog
            .vocabulary()
            .iter()
            .flat_map(|it| it.product_names.values())
            .filter(|it| it.ends_with(']'))
            .collect();
        known.sort();
        known
            .into_iter()
            .for_each(|text| brands.learn(text, &spoken::parse(text)));

        let described = drugs
            .par_iter()
            .zip(parsed)
            .map(|(id, (name, words))| describe(&catalog[*id], name, words, &brands));
        let (entries, texts): (Vec<Entry>, Vec<_>) = described.unzip();
        let (fields, order) = rayon::join(
            || Postings::of(texts, searches),
            || listing_order(&drugs, &entries, catalog),
        );
        let mut by_ingredients: HashMap<String, Vec<u32>> = HashMap::default();
        for &doc in order
            .iter()
            .filter(|doc| !entries[**doc as usize].key.is_empty())
        {
            by_ingredients
                .entry(entries[doc as usize].key.clone())
                .or_default()
                .push(doc);
        }
        let digits = entries
            .iter()
            .map(|entry| Digits::of_name(&entry.name))
            .collect();
        Ok(Index {
            drugs,
            entries,
            digits,
            order,
            brands,
            by_ingredients,
            fields: fields?,
            dictionary: OnceLock::new(),
        })
    }

    /// By drug, its place when all are listed by ingredient, form and strength.
    pub fn places(&self, catalog: &Catalog) -> Vec<usize> {
        let mut places = vec![0; catalog.drugs().len()];
        self.order
            .iter()
            .enumerate()
            .for_each(|(place, doc)| places[self.drugs[*doc as usize].index()] = place);
        places
    }

    pub(super) fn entry_of(&self, drug: DrugId) -> Option<&Entry> {
        self.drugs
            .binary_search(&drug)
            .ok()
            .map(|doc| &self.entries[doc])
    }

    pub(super) fn field(&self, field: Field) -> &Postings {
        &self.fields[field as usize]
    }
}

/// What a drug's name says, and its words.
fn parse(drug: &Drug, brands: &Brands) -> (Name, String) {
    let (text, tokens) = (&drug.name, tokenize(&drug.name));
    let mut name = Name::from_tokens(text, &tokens);
    if !drug.has_name() {
        name.parts.clear();
    }
    let mut words = spelled_out(
        tokens
            .iter()
            .filter_map(Token::word)
            .chain(spoken::apply(text, &mut name)),
    );
    if name.parts.len() > 1 && !text.contains(char::is_lowercase) {
        for part in &mut name.parts {
            brands
                .completed(part)
                .into_iter()
                .for_each(|whole| part.clone_from(whole));
            words.extend([part, " "]);
        }
    }
    (name, words)
}

/// Each word, followed by what it is shorthand for.
fn spelled_out<'a>(words: impl Iterator<Item = impl AsRef<str>> + 'a) -> String {
    let mut text = String::new();
    for word in words {
        text.extend([word.as_ref(), " "]);
        lexicon::shorthand(word.as_ref())
            .iter()
            .flat_map(|it| &it.words)
            .for_each(|long| text.extend([long, " "]));
    }
    text
}

/// The entry, and its text for each `Field`, in their order.
fn describe(
    drug: &Drug,
    mut name: Name,
    name_words: String,
    brands: &Brands,
) -> (Entry, [String; 5]) {
    let first_word = |text: &str| text.split(' ').next().unwrap_or_default().to_owned();
    let mut leads: Vec<String> = name.parts.iter().map(|part| first_word(part)).collect();
    leads.extend(
        name.brand
            .clone()
            .and_then(|span| words(&drug.name[span]).next()),
    );
    let mut other = spelled_out(
        drug.synonyms
            .iter()
            .chain(&drug.classes)
            .chain(&drug.form)
            .flat_map(|text| words(text)),
    );
    // A label such as "ELIQUIS 5 MG TABLET" does not say its ingredients.
    let label: Vec<&str> = name.parts.iter().flat_map(|part| part.split(' ')).collect();
    let own_brand = brands.named(&label).filter(|_| name.brand.is_none());
    if let Some(brand) = own_brand {
        (name.parts, name.salts) = (brand.parts_for(&name), brand.product.salts.clone());
        name.parts
            .iter()
            .chain(&name.salts)
            .for_each(|word| other.extend([word, " "]));
    }
    other.push_str(name.route.unwrap_or_default());
    let key = name.ingredient_key();
    let is_branded = name.brand.is_some() || own_brand.is_some();
    let generic_of = if is_branded {
        Vec::new()
    } else {
        brands.of_generic(&drug.name, &name, &key)
    };
    let brand_words = spelled_out(generic_of.iter().flat_map(|id| &brands.get(*id).words));
    let ndcs = drug.ndcs.iter().flat_map(|ndc| {
        ndc_candidates(ndc)
            .into_iter()
            .chain([ndc.replace('-', "")])
    });
    let codes: Vec<String> = drug.rxcui.iter().cloned().chain(ndcs).collect();
    let entry = Entry {
        ingredient_count: name.ingredient_count(),
        name,
        key,
        generic_of,
    };
    (
        entry,
        [
            leads.join(" "),
            name_words,
            other,
            brand_words,
            codes.join(" "),
        ],
    )
}

fn listing_order(drugs: &[DrugId], entries: &[Entry], catalog: &Catalog) -> Vec<u32> {
    let mut order: Vec<u32> = (0..entries.len() as u32).collect();
    order.sort_by_cached_key(|doc| {
        let (
            Entry {
                name,
                ingredient_count,
                ..
            },
            drug,
        ) = (&entries[*doc as usize], &drugs[*doc as usize]);
        let strengths: Vec<_> = name.strengths().map(|it| (it.unit, it.rate())).collect();
        let rxcui = catalog[*drug]
            .rxcui
            .as_ref()
            .filter(|_| name.parts.is_empty())
            .map(|it| (it.len(), it));
        let ingredients = (
            name.parts.is_empty(),
            name.parts.first(),
            ingredient_count,
            &name.parts,
        );
        let size = name.size().map(|it| it.written);
        (
            ingredients,
            name.form_order(),
            &name.form,
            &name.salts,
            strengths,
            name.brand.is_some(),
            size,
            rxcui,
            *drug,
        )
    });
    order
}

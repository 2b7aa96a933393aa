//! The words by which a drug is found, kept apart by where they come from.

use anyhow::Result;

use super::postings::{Postings, Searches, Texts};
use crate::drug::{Product, add_words};
use crate::model::{Catalog, Drug, DrugId, ndc_candidates};

const FIELDS: usize = 4;

pub struct Fields {
    /// In the order of [`Field`].
    postings: [Postings; FIELDS],
    documents: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// The first word of its name, of each ingredient and of each brand.
    FirstWords,
    Name,
    /// Its ingredients, and the payer's synonyms, class and form.
    Other,
    Code,
}

impl Fields {
    /// A drug's place in `drugs` is its document number.
    pub fn of(catalog: &Catalog, drugs: &[DrugId], searches: Searches) -> Result<Fields> {
        let mut texts: [Texts; FIELDS] = Default::default();
        for id in drugs {
            add_texts(&mut texts, &catalog[*id], catalog.product(*id));
        }
        Ok(Fields {
            postings: Postings::of(texts, searches)?,
            documents: drugs.len(),
        })
    }

    pub fn get(&self, field: Field) -> &Postings {
        let [first_words, name, other, code] = &self.postings;
        match field {
            Field::FirstWords => first_words,
            Field::Name => name,
            Field::Other => other,
            Field::Code => code,
        }
    }

    pub fn documents(&self) -> usize {
        self.documents
    }
}

/// Adds a drug's words for each [`Field`], in their order.
fn add_texts(texts: &mut [Texts; FIELDS], drug: &Drug, product: &Product) {
    let [first_words, name, other, code] = texts;
    let name = name.add(|words| add_words(words, &drug.name));
    first_words.add(|words| {
        let ingredients = product.ingredients.iter().map(|it| &*it.name);
        let brands = product.brands.iter().map(|it| it.key.as_str());
        for text in ingredients.chain(brands).chain([name]) {
            words.extend([text.split(' ').next().unwrap_or_default(), " "]);
        }
    });
    other.add(|words| {
        for word in product.ingredient_words() {
            words.extend([word, " "]);
        }
        for text in drug.synonyms.iter().chain(&drug.classes).chain(&drug.form) {
            add_words(words, text);
        }
    });
    code.add(|words| {
        let own = drug.rxcui.as_deref().into_iter();
        for rxcui in own.chain(drug.other_product_rxcuis()) {
            words.extend([rxcui, " "]);
        }
        for ndc in &drug.ndcs {
            for code in ndc_candidates(ndc) {
                words.extend([&code, " "]);
            }
            words.extend([&ndc.replace('-', ""), " "]);
        }
    });
}

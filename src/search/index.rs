//! Each listed drug once, in memory: its words in tantivy and its parsed name beside them.

use anyhow::Result;
use foldhash::HashMap;
use tantivy::directory::RamDirectory;
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{InvertedIndexReader, SegmentReader, TantivyDocument};

use super::brands::Brands;
use super::lexicon;
use super::name::Name;
use super::spoken::Spoken;
use super::token::{Token, tokenize, words};
use crate::model::{Catalog, Drug, DrugId, ndc_candidates};

pub struct Index {
    /// By tantivy's document number.
    pub(super) entries: Vec<Entry>,
    /// Document numbers in the order of listing: by ingredient, form and strength.
    pub(super) order: Vec<u32>,
    pub(super) brands: Brands,
    pub(super) by_ingredients: HashMap<String, Vec<u32>>,
    fields: Vec<std::sync::Arc<InvertedIndexReader>>,
}

pub struct Entry {
    pub drug: DrugId,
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

const FIELDS: [Field; 5] = [Field::Lead, Field::Name, Field::Other, Field::Brand, Field::Code];

impl Index {
    pub fn build(catalog: &Catalog) -> Result<Index> {
        let spoken = Spoken::built_in();
        let mut brands = Brands::built_in(&spoken);
        let listed = catalog.drug_ids().filter(|drug| catalog.listings_of(*drug).len() > 0);
        let parsed: Vec<(DrugId, Name, String)> = listed
            .map(|drug| {
                let (text, tokens) = (&catalog[drug].name, tokenize(&catalog[drug].name));
                let mut name = Name::from_tokens(text, &tokens);
                if !catalog[drug].has_name() {
                    name.parts.clear();
                }
                let mut words = spelled_out(tokens.iter().filter_map(Token::word).chain(spoken.apply(text, &mut name)));
                if name.parts.len() > 1 && !text.contains(char::is_lowercase) {
                    for part in &mut name.parts {
                        brands.completed(part).into_iter().for_each(|whole| part.clone_from(whole));
                        words.extend([part, " "]);
                    }
                }
                brands.learn(text, &name);
                (drug, name, words)
            })
            .collect();
        let mut known: Vec<&String> = catalog
            .vocabulary()
            .iter()
            .flat_map(|it| it.product_names.values())
            .filter(|it| it.ends_with(']'))
            .collect();
        known.sort();
        for text in known {
            let mut name = Name::parse(text);
            spoken.apply(text, &mut name);
            brands.learn(text, &name);
        }

        // The text is already tokens, so tantivy has only to split it at spaces.
        let indexing = TextFieldIndexing::default()
            .set_tokenizer("whitespace")
            .set_index_option(IndexRecordOption::Basic)
            .set_fieldnorms(false);
        let mut schema = Schema::builder();
        let fields = FIELDS.map(|it| {
            schema.add_text_field(&format!("{it:?}"), TextOptions::default().set_indexing_options(indexing.clone()))
        });
        let mut writer = tantivy::Index::builder()
            .schema(schema.build())
            .single_segment_index_writer(RamDirectory::create(), 4 << 20)?;
        let mut entries = Vec::with_capacity(parsed.len());
        for (drug, name, name_words) in parsed {
            let (entry, texts) = describe(drug, &catalog[drug], name, name_words, &brands);
            let mut document = TantivyDocument::new();
            fields
                .iter()
                .zip(&texts)
                .filter(|(_, text)| !text.is_empty())
                .for_each(|(field, text)| document.add_text(*field, text));
            writer.add_document(document)?;
            entries.push(entry);
        }
        let segments = writer.finalize()?.searchable_segments()?;
        let fields = match segments.first().map(SegmentReader::open).transpose()? {
            Some(reader) => fields.iter().map(|field| reader.inverted_index(*field)).collect::<Result<_, _>>()?,
            None => Vec::new(),
        };
        let order = listing_order(&entries, catalog);
        let mut by_ingredients: HashMap<String, Vec<u32>> = HashMap::default();
        for &doc in order.iter().filter(|doc| !entries[**doc as usize].key.is_empty()) {
            by_ingredients.entry(entries[doc as usize].key.clone()).or_default().push(doc);
        }
        Ok(Index { entries, order, brands, by_ingredients, fields })
    }

    /// By drug, its place when all are listed by ingredient, form and strength.
    pub fn places(&self, catalog: &Catalog) -> Vec<usize> {
        let mut places = vec![0; catalog.drugs().len()];
        self.order.iter().enumerate().for_each(|(place, doc)| places[self.entries[*doc as usize].drug.index()] = place);
        places
    }

    pub(super) fn entry_of(&self, drug: DrugId) -> Option<&Entry> {
        self.entries.binary_search_by_key(&drug, |entry| entry.drug).ok().map(|doc| &self.entries[doc])
    }

    /// Calls `visit` with each document that has a term that starts with `prefix` and that `wanted`
    /// accepts. It passes on what `wanted` said.
    pub(super) fn scan<T: Copy>(
        &self,
        field: Field,
        prefix: &str,
        mut wanted: impl FnMut(&str) -> Option<T>,
        mut visit: impl FnMut(usize, T),
    ) {
        // The index is in memory and was written just now, so reading it does not fail.
        let Some(reader) = self.fields.get(field as usize) else { return };
        let Ok(mut terms) = reader.terms().range().ge(prefix).into_stream() else { return };
        while let Some((term, info)) = terms.next().filter(|(term, _)| term.starts_with(prefix.as_bytes())) {
            let Some(verdict) = std::str::from_utf8(term).ok().and_then(&mut wanted) else { continue };
            let Ok(mut postings) = reader.read_block_postings_from_terminfo(info, IndexRecordOption::Basic) else {
                continue;
            };
            while !postings.docs().is_empty() {
                postings.docs().iter().for_each(|doc| visit(*doc as usize, verdict));
                postings.advance();
            }
        }
    }
}

/// Each word, followed by what it is shorthand for.
fn spelled_out<'a>(words: impl Iterator<Item = impl AsRef<str>> + 'a) -> String {
    let mut text = String::new();
    for word in words {
        text.extend([word.as_ref(), " "]);
        lexicon::shorthand(word.as_ref()).iter().flat_map(|it| &it.words).for_each(|long| text.extend([long, " "]));
    }
    text
}

/// The entry, and its text for each of `FIELDS`.
fn describe(id: DrugId, drug: &Drug, mut name: Name, name_words: String, brands: &Brands) -> (Entry, [String; 5]) {
    let first_word = |text: &str| text.split(' ').next().unwrap_or_default().to_owned();
    let mut leads: Vec<String> = name.parts.iter().map(|part| first_word(part)).collect();
    leads.extend(name.brand.clone().and_then(|span| words(&drug.name[span]).next()));
    let mut other =
        spelled_out(drug.synonyms.iter().chain(&drug.classes).chain(&drug.form).flat_map(|text| words(text)));
    // A label such as "ELIQUIS 5 MG TABLET" does not say its ingredients.
    let label: Vec<&str> = name.parts.iter().flat_map(|part| part.split(' ')).collect();
    let own_brand = brands.named(&label).filter(|_| name.brand.is_none());
    if let Some(brand) = own_brand {
        (name.parts, name.salts) = (brand.product.parts.clone(), brand.product.salts.clone());
        name.parts.iter().chain(&name.salts).for_each(|word| other.extend([word, " "]));
    }
    other.push_str(name.route.unwrap_or_default());
    let key = name.ingredient_key();
    let is_branded = name.brand.is_some() || own_brand.is_some();
    let generic_of = if is_branded { Vec::new() } else { brands.of_generic(&drug.name, &name, &key) };
    let brand_words = spelled_out(generic_of.iter().flat_map(|id| &brands.get(*id).words));
    let ndcs = drug.ndcs.iter().flat_map(|ndc| ndc_candidates(ndc).into_iter().chain([ndc.replace('-', "")]));
    let codes: Vec<String> = drug.rxcui.iter().cloned().chain(ndcs).collect();
    let entry = Entry { drug: id, ingredient_count: name.ingredient_count(), name, key, generic_of };
    (entry, [leads.join(" "), name_words, other, brand_words, codes.join(" ")])
}

fn listing_order(entries: &[Entry], catalog: &Catalog) -> Vec<u32> {
    let mut order: Vec<u32> = (0..entries.len() as u32).collect();
    order.sort_by_cached_key(|doc| {
        let Entry { name, drug, ingredient_count, .. } = &entries[*doc as usize];
        let strengths: Vec<_> = name.strengths().map(|it| (it.unit, it.rate())).collect();
        let rxcui = catalog[*drug].rxcui.as_ref().filter(|_| name.parts.is_empty()).map(|it| (it.len(), it));
        let ingredients = (name.parts.is_empty(), name.parts.first(), ingredient_count, &name.parts);
        let size = name.size().map(|it| it.written);
        (ingredients, name.form_order(), &name.form, &name.salts, strengths, name.brand.is_some(), size, rxcui, *drug)
    });
    order
}

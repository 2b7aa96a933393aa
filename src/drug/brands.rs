//! Brands and their ingredients, from the built-in table and from the names that are loaded.

use std::collections::BTreeSet;

use foldhash::HashMap;
use rust_decimal::Decimal;

use super::amount::Amount;
use super::lexicon;
use super::name::Name;
use super::spoken;
use super::token::words;

pub struct Brand {
    pub name: String,
    pub words: Vec<String>,
    /// One of its products, for the ingredients and salts.
    pub product: Name,
    /// Each route that it comes in, and whether with extended release.
    forms: Vec<(Option<&'static str>, bool)>,
    /// A pack stands only for the pack with exactly its contents.
    pack: Option<String>,
    /// Empty unless another brand has the ingredient's other strengths.
    strengths: Vec<Decimal>,
    /// For each of its combinations, the ingredients with their strengths.
    doses: Vec<Vec<(String, Option<Decimal>)>>,
}

#[derive(Default)]
pub struct Brands {
    all: Vec<Brand>,
    by_ingredients: HashMap<String, Vec<usize>>,
    by_first_word: HashMap<String, Vec<usize>>,
    /// Those of the built-in table.
    ingredients: BTreeSet<String>,
}

impl Brands {
    pub fn built_in() -> Brands {
        let mut brands = Brands::default();
        for row in lexicon::rows(include_str!("../../assets/brands.tsv")) {
            let [brand, ingredients, forms, ..] = row[..] else {
                continue;
            };
            for form in forms.split("; ") {
                let text = format!(
                    "{} 1 MG {form} [{brand}]",
                    ingredients.replace(" / ", " 1 MG / ")
                );
                let product = spoken::parse(&text);
                brands.learn(&text, &product);
                brands.ingredients.extend(product.parts);
            }
            if let Some((own, strengths)) = brands.all.last_mut().zip(row.get(4)) {
                own.strengths = strengths.split(' ').flat_map(str::parse).collect();
            }
        }
        brands
    }

    /// The one common ingredient that starts so. Labels cut a combination short: "AMOX-CLAV".
    pub fn completed(&self, start: &str) -> Option<&String> {
        let mut longer = self
            .ingredients
            .range(start.to_owned()..)
            .take_while(|it| it.starts_with(start));
        longer
            .next()
            .filter(|only| start.len() >= 3 && *only != start && longer.next().is_none())
    }

    pub fn learn(&mut self, text: &str, product: &Name) {
        let Some(span) = product.brand.clone().filter(|_| !product.parts.is_empty()) else {
            return;
        };
        let (name, form) = (&text[span], (product.route, product.is_extended()));
        let pack = product.is_pack.then(|| pack_contents(text));
        let same_ingredients = self
            .by_ingredients
            .entry(product.ingredient_key())
            .or_default();
        let is_it = |id: &&usize| {
            let known = &self.all[**id];
            known.name.eq_ignore_ascii_case(name)
                && known.pack == pack
                && known.product.salts == product.salts
        };
        let id = same_ingredients
            .iter()
            .find(is_it)
            .copied()
            .unwrap_or(self.all.len());
        if id == self.all.len() {
            let words: Vec<String> = words(name).collect();
            same_ingredients.push(id);
            self.by_first_word
                .entry(words.first().cloned().unwrap_or_default())
                .or_default()
                .push(id);
            let (forms, strengths, doses) = Default::default();
            self.all.push(Brand {
                name: name.to_owned(),
                words,
                product: product.clone(),
                forms,
                pack,
                strengths,
                doses,
            });
        }
        let brand = &mut self.all[id];
        if !brand.forms.contains(&form) {
            brand.forms.push(form);
        }
        if product.pairs_strengths() {
            brand.doses.push(
                product
                    .parts
                    .iter()
                    .cloned()
                    .zip(product.strengths().map(Amount::rate))
                    .collect(),
            );
        }
    }

    pub fn get(&self, id: usize) -> &Brand {
        &self.all[id]
    }

    /// The brands that an unbranded product is a generic of. Eye drops are no generic of a
    /// capsule, nor is a plain tablet of an extended-release one.
    pub fn of_generic(&self, text: &str, product: &Name, key: &str) -> Vec<usize> {
        let fits = |(route, is_extended): &(Option<&str>, bool)| {
            *is_extended == product.is_extended()
                && (route.is_none() || product.route.is_none() || *route == product.route)
        };
        let pack = product.is_pack.then(|| pack_contents(text));
        let candidates = self.by_ingredients.get(key).into_iter().flatten().copied();
        let is_its = |brand: &Brand| {
            (brand.strengths.is_empty()
                || product
                    .strength_of(0)
                    .is_none_or(|own| brand.strengths.contains(&own)))
                && brand.pack == pack
                && brand.product.has_same_salts(product)
                && brand.forms.iter().any(fits)
        };
        candidates.filter(|id| is_its(&self.all[*id])).collect()
    }

    /// The brand that these words are, if it has one set of ingredients.
    pub fn named(&self, words: &[&str]) -> Option<&Brand> {
        let candidates = self
            .by_first_word
            .get(*words.first()?)?
            .iter()
            .map(|id| &self.all[*id]);
        let mut named = candidates.filter(|brand| brand.pack.is_none() && brand.words == words);
        let first = named.next()?;
        named
            .all(|other| other.product.ingredient_key() == first.product.ingredient_key())
            .then_some(first)
    }
}

impl Brand {
    /// Its ingredients in the order of a label's strengths: "ENDOCET 5-325" has oxycodone first, and RxNorm has it last.
    pub fn parts_for(&self, label: &Name) -> Vec<String> {
        let in_order = |dose: &Vec<(String, Option<Decimal>)>| {
            let mut left = dose.clone();
            let take = |strength: &Amount| {
                Some(
                    left.remove(left.iter().position(|(_, own)| *own == strength.rate())?)
                        .0,
                )
            };
            label
                .strengths()
                .map(take)
                .collect::<Option<Vec<_>>>()
                .filter(|parts| parts.len() == dose.len())
        };
        self.doses
            .iter()
            .find_map(in_order)
            .unwrap_or_else(|| self.product.parts.clone())
    }
    /// `metoprolol succinate`, `acetaminophen / oxycodone`.
    pub fn ingredients(&self) -> String {
        match (&self.product.parts[..], &self.product.salts[..]) {
            ([part], [salt]) => format!("{part} {salt}"),
            _ => self.product.ingredient_key(),
        }
    }
}

fn pack_contents(text: &str) -> String {
    text.rsplit_once('}')
        .map_or(text, |(contents, _)| contents)
        .to_lowercase()
}

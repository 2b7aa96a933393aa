//! Brands, and the forms and strengths that each drug is made in.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::classes::Classes;
use super::ingredients::Ingredients;
use super::rows::{PRODUCTS, items, row_count, rows};
use crate::drug::known::{ClassId, Ingredient, Known, KnownStrength, ingredient_key};
use crate::drug::shape::{Kinds, Releases, Shape};
use crate::drug::strength::{Order, Quantity, Strength, read_quantity};
use crate::drug::token::{Tokens, key_of};

#[derive(Default)]
pub struct Products {
    rows: Vec<Row>,
    brands: Vec<BrandEntry>,
    brand_by_key: HashMap<String, usize>,
    rows_by_ingredients: HashMap<String, Vec<usize>>,
    /// The first row of each combination.
    combinations: Vec<usize>,
}

pub struct BrandEntry {
    pub name: &'static str,
    rows: Vec<usize>,
}

struct Row {
    ingredients: Vec<Ingredient>,
    forms: &'static str,
    purpose: Option<&'static str>,
    class: Option<ClassId>,
    /// Read when first needed, since one run asks about few drugs.
    known: OnceLock<Vec<Arc<Known>>>,
}

impl Products {
    pub fn read(ingredients: &Ingredients, classes: &Classes) -> Products {
        let mut table = Products::default();
        let size = row_count(PRODUCTS);
        table.rows.reserve(size);
        table.brand_by_key.reserve(size);
        table.rows_by_ingredients.reserve(size);
        for [brands, names, forms, purpose, class] in rows(PRODUCTS) {
            let parse = |name| ingredients.parse(name).unwrap_or(Ingredient::named(name));
            let mut parsed = Vec::with_capacity(1);
            parsed.extend(names.split(" / ").map(parse));
            let row = Row {
                ingredients: parsed,
                forms,
                purpose: Some(purpose).filter(|it| !it.is_empty()),
                class: classes.named(class),
                known: OnceLock::new(),
            };
            let id = table.rows.len();
            let key = ingredient_key(&row.ingredients);
            let namesakes = table.rows_by_ingredients.entry(key).or_default();
            if namesakes.is_empty() && row.ingredients.len() > 1 {
                table.combinations.push(id);
            }
            namesakes.push(id);
            table.rows.push(row);
            for spellings in items(brands).filter(|it| *it != "-") {
                table.add_brand(spellings, id);
            }
        }
        table
    }

    fn add_brand(&mut self, spellings: &'static str, row: usize) {
        let mut spellings = spellings.split('=').map(str::trim);
        let name = spellings.next().unwrap_or_default();
        let next = self.brands.len();
        let id = *self.brand_by_key.entry(key_of(name)).or_insert(next);
        if id == next {
            let rows = Vec::new();
            self.brands.push(BrandEntry { name, rows });
        }
        self.brands[id].rows.push(row);
        for other in spellings {
            self.brand_by_key.entry(key_of(other)).or_insert(id);
        }
    }

    /// Reads every row's forms now, where there is a core to spare.
    pub fn prepare(&self) {
        for row in &self.rows {
            row.known();
        }
    }

    pub fn brands(&self) -> &[BrandEntry] {
        &self.brands
    }

    pub fn brand(&self, key: &str) -> Option<&BrandEntry> {
        self.brand_by_key.get(key).map(|id| &self.brands[*id])
    }

    /// A brand's products, its main one first.
    pub fn of_brand(&self, brand: &BrandEntry) -> Vec<Arc<Known>> {
        self.known(&brand.rows)
    }

    /// All products with the ingredients of this [`ingredient_key`].
    pub fn of_ingredients(&self, key: &str) -> Vec<Arc<Known>> {
        let rows = self.rows_by_ingredients.get(key);
        rows.map(|rows| self.known(rows)).unwrap_or_default()
    }

    fn known(&self, rows: &[usize]) -> Vec<Arc<Known>> {
        let each = rows.iter().flat_map(|id| self.rows[*id].known());
        each.cloned().collect()
    }

    /// The ingredients of each combination that has this many.
    pub fn combinations(&self, size: usize) -> impl Iterator<Item = &[Ingredient]> {
        let all = self
            .combinations
            .iter()
            .map(|id| &self.rows[*id].ingredients[..]);
        all.filter(move |ingredients| ingredients.len() == size)
    }

    pub fn purposes(&self) -> impl Iterator<Item = &'static str> {
        self.rows.iter().filter_map(|row| row.purpose)
    }

    #[cfg(test)]
    pub fn faults(&self, ingredients: &Ingredients, classes: &Classes) -> Vec<String> {
        let mut faults = Vec::new();
        for [brands, names, forms, _, class] in rows(PRODUCTS) {
            let unknown = names
                .split(" / ")
                .filter(|it| ingredients.parse(it).is_none());
            let unread = items(forms).filter(|form| read_form(form).is_none());
            let no_class = [class].into_iter();
            let no_class = no_class.filter(|it| !it.is_empty() && classes.named(it).is_none());
            for fault in unknown.chain(unread).chain(no_class) {
                faults.push(format!("{brands} ({names}): {fault}"));
            }
        }
        faults
    }
}

impl Row {
    fn known(&self) -> &[Arc<Known>] {
        let known = |(shape, strengths)| {
            Arc::new(Known {
                ingredients: self.ingredients.clone(),
                shape,
                strengths,
                purpose: self.purpose,
                class: self.class,
            })
        };
        let read = || items(self.forms).filter_map(read_form).map(known).collect();
        self.known.get_or_init(read)
    }
}

/// Reads `oral ER tablet 25, 50 mg`.
fn read_form(text: &str) -> Option<(Shape, Vec<KnownStrength>)> {
    let (mut shape, strengths) = Shape::parse_start(text);
    if strengths.len() == text.len() {
        return None;
    }
    if shape.releases.is_all() {
        shape.releases = Releases::IR;
    }
    if shape.releases != Releases::ER {
        shape.kinds = Kinds::all();
    }
    let listed = strengths.split(", ").filter(|it| !it.is_empty());
    let mut strengths = Vec::with_capacity(listed.clone().count());
    for text in listed {
        strengths.push(read_strength(text)?);
    }
    let mut next = None;
    for known in strengths.iter_mut().rev() {
        if let Some(next) = next.filter(|_| known.strength.is_bare()) {
            known.strength.borrow_unit(&next);
        }
        next = known.strength.amounts.last().copied();
    }
    Some((shape, strengths))
}

/// Reads `800/160 mg = DS`.
fn read_strength(text: &str) -> Option<KnownStrength> {
    let mut spellings = text.split('=').map(str::trim);
    let mut known = KnownStrength {
        strength: whole_strength(spellings.next()?)?,
        also: Vec::new(),
        nicknames: Vec::new(),
    };
    for other in spellings {
        match whole_strength(other).filter(|_| !other.starts_with('#')) {
            Some(strength) => known.also.push(strength),
            None => known.nicknames.push(key_of(other)),
        }
    }
    Some(known)
}

fn whole_strength(text: &str) -> Option<Strength> {
    let tokens = Tokens::of(text);
    match read_quantity(&tokens, 0)? {
        (Quantity::Strength(strength), end) if end == tokens.list.len() => Some(Strength {
            order: Order::Known,
            ..strength
        }),
        _ => None,
    }
}

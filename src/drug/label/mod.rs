//! A drug's name as a pharmacist says it: "Eliquis (apixaban) 5 mg tablet".

mod distinct;
mod fit;
mod form;
mod phrases;
mod tidy;
mod understood;

use std::fmt;
use std::hash::Hash;

pub use distinct::{Namesake, tell_apart};

use super::amount::{Amount, digits};
use super::product::{Product, Recognition};
use super::read::is_generic;
use super::strength::Strength;
use super::token::{bracketed_brand, words};

/// It is kept in parts, so that it can be shortened without reading it again. Any may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    brand: String,
    /// The ingredients, or the payer's own words for what is not a known drug.
    name: String,
    strengths: Vec<Strength>,
    release: String,
    form: String,
    /// Its use, and the words that were not understood.
    remarks: String,
    /// What tells it from another drug that would have the same label.
    distinction: String,
}

/// A vaccine or a vitamin with more than this goes by its brand, or by the payer's words.
const MOST_INGREDIENTS: usize = 5;
/// A longer name goes by its brand, if it has one.
const LONGEST_SPELLING: usize = 120;
/// One row may name a dozen contraceptives.
const MOST_BRANDS: usize = 3;
const MOST_OTHER_WORDS: usize = 4;
/// These say nothing once the words that they joined have been understood.
const JOINING_WORDS: [&str; 6] = ["or", "and", "in", "by", "per", "for"];

/// These are said as part of the brand that they follow.
const TRADE_WORDS: &str = "HFA XL XR SR CD LA CR XT DS Diskus Ellipta Respimat RespiClick \
    RediHaler Digihaler Flexhaler Twisthaler HandiHaler Inhub Aerosphere KwikPen FlexPen \
    FlexTouch SoloStar SureClick Depot";

impl Label {
    /// `name` is the payer's, and `product` is what it was read as.
    pub fn of(name: &str, product: &Product) -> Label {
        let written = words(name);
        let brand = brand_in(name, &written, product);
        let is_spelt_out = product.has_ingredients_in_label();
        if !is_spelt_out && (brand.is_empty() || name.len() <= LONGEST_SPELLING) {
            return Label::plain(&tidy::tidy(name));
        }
        let mut label = Label {
            brand,
            release: form::release(&product.stated),
            form: form::form(product, &written),
            ..Label::default()
        };
        if is_spelt_out {
            label.name = ingredients(product);
            label.strengths.clone_from(&product.strengths);
            sort_by_size(&mut label.strengths);
            label.remarks = remarks(product, &label.brand);
            label.add_line(&product.line);
        }
        if is_spelt_out && !product.members.is_empty() {
            label.list_forms(&product.members, &written);
        }
        if label.brand.split(' ').any(|word| word == label.release) {
            label.release.clear();
        }
        label
    }

    /// Words that are shown as they are.
    pub fn plain(text: &str) -> Label {
        Label {
            name: text.to_owned(),
            ..Label::default()
        }
    }

    /// The same for two labels that differ in nothing but their strengths and packages.
    pub fn apart_from_strength(&self) -> impl Eq + Hash + '_ {
        (
            [&self.brand, &self.name],
            [&self.release, &self.form, &self.remarks],
            self.strengths.is_empty(),
        )
    }

    /// Makes this stand for another strength too.
    pub fn add_strengths_of(&mut self, other: &Label) {
        for strength in &other.strengths {
            if !self
                .strengths
                .iter()
                .any(|it| it.amounts == strength.amounts)
            {
                self.strengths.push(strength.clone());
            }
        }
        sort_by_size(&mut self.strengths);
        self.distinction.clear();
    }

    /// `0.05% cream / ointment`, or `20 mg/mL oral solution; 75, 150 mg tablet`.
    fn list_forms(&mut self, members: &[Product], written: &[String]) {
        let shares_strengths = members
            .iter()
            .all(|it| it.strengths == members[0].strengths);
        let mut texts: Vec<String> = Vec::new();
        for member in members {
            let mut strengths = member.strengths.clone();
            if shares_strengths {
                strengths.clear();
            }
            sort_by_size(&mut strengths);
            let text = spaced([
                strength_list(&strengths),
                form::release(&member.stated),
                form::form(member, written),
            ]);
            if !text.is_empty() && !texts.contains(&text) {
                texts.push(text);
            }
        }
        if !shares_strengths {
            self.strengths.clear();
        }
        self.release.clear();
        self.form = texts.join(if shares_strengths { " / " } else { "; " });
    }

    fn add_line(&mut self, line: &[String]) {
        let named = if self.brand.is_empty() {
            &mut self.name
        } else {
            &mut self.brand
        };
        for word in line {
            if !words(named).contains(word) {
                named.push(' ');
                named.push_str(&tidy::proper_case(&word.to_uppercase()));
            }
        }
    }

    /// `Eliquis (apixaban)`.
    pub fn title(&self) -> String {
        if self.brand.is_empty() || self.name.is_empty() {
            return format!("{}{}", self.brand, self.name);
        }
        format!("{} ({})", self.brand, self.name)
    }

    pub fn has_title_of(&self, other: &Label) -> bool {
        self.brand == other.brand && self.name == other.name
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let title = self.title();
        let strengths = strength_list(&self.strengths);
        let parts = [&title, &strengths, &self.release, &self.form, &self.remarks];
        write!(out, "{}", spaced(parts))?;
        if !self.distinction.is_empty() {
            write!(out, " · {}", self.distinction)?;
        }
        Ok(())
    }
}

impl Product {
    /// Two labels that spell out different ingredients are never the same.
    pub fn has_ingredients_in_label(&self) -> bool {
        self.recognition == Recognition::Known
            && (1..=MOST_INGREDIENTS).contains(&self.ingredients.len())
    }

    /// Its first brand, in proper case.
    pub fn brand_name(&self) -> Option<String> {
        self.brands.first().map(|it| tidy::proper_case(&it.name))
    }
}

fn brand_in(name: &str, written: &[String], product: &Product) -> String {
    // RxNorm's brackets hold the whole brand, as in "Lenvima 24". Some payers' hold the generic
    // name, in lower case.
    if let Some(bracketed) = bracketed_brand(name)
        && !product.brands.is_empty()
        && bracketed.contains(char::is_uppercase)
        && !is_generic(bracketed)
    {
        return tidy::proper_case(bracketed);
    }
    let mut brands = Vec::new();
    for brand in product.brands.iter().take(MOST_BRANDS) {
        let mut text = tidy::proper_case(&brand.name);
        let last = words(&text).pop();
        let after = written.iter().skip_while(|it| Some(*it) != last.as_ref());
        // The "XR" of "Keppra XR Tablet / Solution" belongs to one form only.
        let after = after.skip(1).filter(|_| product.members.is_empty());
        for word in after.map_while(|word| trade_word(word)) {
            text.push(' ');
            text.push_str(word);
        }
        brands.push(text);
    }
    match product.brands.len() - brands.len() {
        0 => brands.join(", "),
        more => format!("{} and {more} more", brands.join(", ")),
    }
}

fn trade_word(word: &str) -> Option<&'static str> {
    let mut all = TRADE_WORDS.split(' ');
    all.find(|it| it.eq_ignore_ascii_case(word))
}

fn sort_by_size(strengths: &mut [Strength]) {
    let size = |strength: &Strength| strength.amounts.first().map_or(0.0, Amount::magnitude);
    strengths.sort_by(|a, b| size(a).total_cmp(&size(b)));
}

fn ingredients(product: &Product) -> String {
    let names: Vec<String> = product
        .ingredients
        .iter()
        .map(|it| it.to_string())
        .collect();
    names.join("/")
}

fn remarks(product: &Product, brand: &str) -> String {
    let mut remarks = Vec::new();
    if let Some(purpose) = product.purpose.filter(|_| product.states_purpose) {
        remarks.push(format!("for {purpose}"));
    }
    let mut said = words(brand);
    said.extend(product.ingredient_words().map(str::to_owned));
    let mut others: Vec<&str> = Vec::new();
    for word in &product.other_words {
        // A lone letter is a footnote mark, or what is left of a word that was cut.
        if word.len() > 1 && !said.contains(word) && !others.contains(&word.as_str()) {
            others.push(word);
        }
    }
    while others.last().is_some_and(|it| JOINING_WORDS.contains(it)) {
        others.pop();
    }
    while others.first().is_some_and(|it| JOINING_WORDS.contains(it)) {
        others.remove(0);
    }
    if others.len() > MOST_OTHER_WORDS {
        others.truncate(MOST_OTHER_WORDS);
        others.push("…");
    }
    if !others.is_empty() {
        remarks.push(format!("({})", others.join(" ")));
    }
    remarks.join(" ")
}

/// `10, 20 mg`: a unit that all of them have is said once.
fn strength_list(strengths: &[Strength]) -> String {
    let Some((last, others)) = strengths.split_last() else {
        return String::new();
    };
    let measure = |amount: &Amount| (amount.unit, amount.per);
    let shared = last.amounts.last().map(measure);
    let mut amounts = strengths.iter().flat_map(|it| &it.amounts);
    let is_shared = amounts.all(|amount| Some(measure(amount)) == shared);
    let mut texts = Vec::new();
    for strength in others {
        if is_shared {
            let numbers = strength.amounts.iter().map(|it| digits(it.number));
            texts.push(numbers.collect::<Vec<_>>().join("/"));
        } else {
            texts.push(strength.to_string());
        }
    }
    texts.push(last.to_string());
    texts.join(", ")
}

/// Those that are not empty, with a space between them.
fn spaced(parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::new();
    for part in parts {
        if !text.is_empty() && !part.as_ref().is_empty() {
            text.push(' ');
        }
        text.push_str(part.as_ref());
    }
    text
}

#[cfg(test)]
mod tests;

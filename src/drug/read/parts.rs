//! Gathers what a text says about a product, before anything is inferred.

use std::sync::Arc;

use super::directions::Directed;
use super::items::{Item, Meaning};
use super::names::{Mention, Names};
use crate::drug::amount::Amount;
use crate::drug::known::{Ingredient, Known, ingredient_key, is_within};
use crate::drug::product::{Packing, Product, Recognition};
use crate::drug::shape::{Releases, Shape};
use crate::drug::strength::{Amounts, Order, Quantity, Strength};
use crate::drug::tables::{TABLES, Word};
use crate::drug::token::{Joint, Place, Tokens};

#[derive(Default)]
pub struct Parts {
    /// With what is stated, and nothing else.
    pub product: Product,
    /// The products of its brands, or none if no brand that it names is known.
    pub of_brands: Vec<Arc<Known>>,
    /// Strengths in brackets, which say another one again.
    pub restated: Vec<Strength>,
    pub nicknames: Vec<String>,
    pub hint: Option<Shape>,
    /// "Kit" says nothing of an injection, but sets tablets apart from the loose ones.
    pub says_kit: bool,
    pub directed: Directed,
}

/// The largest number after `#` that names a strength of codeine.
const MOST_NUMBERED: f64 = 4.0;
pub const DAYS_IN_A_PACK: [f64; 3] = [21.0, 28.0, 91.0];

pub fn gather(text: &str, tokens: &Tokens, items: &[Item], names: Names) -> Parts {
    let mut parts = Parts::default();
    if text.trim_start().starts_with('{') {
        parts.product.packing = Packing::Pack;
    }
    let mut additions = Vec::new();
    for (at, item) in items.iter().enumerate() {
        let written = tokens.key(item.run.clone());
        match item.word() {
            Some(Word::Line(adds)) if !names.used.contains(&at) => {
                if is_beside_the_name(items, at, &names) {
                    additions.push((written, adds));
                } else {
                    parts.product.other_words.push(written.to_owned());
                }
            }
            // The name before RxNorm's brackets says all that is true of the product.
            Some(_) if tokens.list[item.run.start].place == Place::SquareBrackets => {}
            Some(Word::Filler) if written == "kit" => parts.says_kit = true,
            Some(Word::Supply) if at == 0 && written == "sensor" && is_a_generic(&names) => {
                parts.product.other_words.push(written.to_owned());
            }
            Some(word) => parts.add_word(word),
            None if is_other_word(item, at, &names) => {
                parts.product.other_words.push(written.to_owned());
            }
            None => {}
        }
    }
    parts.add_quantities(tokens, items, &names.mentions);
    parts.product.stated.tighten();
    parts.add_names(names);
    for (written, adds) in additions {
        parts.add_line(written, adds);
    }
    parts
}

/// RxNorm puts "Sensor" before a pen or an inhaler that has one, which is still a drug.
fn is_a_generic(names: &Names) -> bool {
    let is_drug = |it: &Mention| it.entry.is_some() && !it.ingredient.name.contains("glucose");
    names.of_brands.is_empty() && names.mentions.iter().any(is_drug)
}

fn is_other_word(item: &Item, at: usize, names: &Names) -> bool {
    matches!(item.meaning, Meaning::Unknown)
        && !names.used.contains(&at)
        && !names.understood.contains(&at)
}

/// Where a row spells out the ingredients, the words of its brands' names add nothing to them.
fn is_beside_the_name(items: &[Item], at: usize, names: &Names) -> bool {
    let is_the_name = |item: &Item| match item.meaning {
        Meaning::Ingredient(..) => true,
        Meaning::Brand(..) => names.mentions.is_empty(),
        _ => false,
    };
    let is_salt = |item: &&Item| matches!(item.word(), Some(Word::Salt(_)));
    let before = items[..at].iter().rfind(|it| !is_salt(it));
    let leads = at == 0 && items.get(1).is_some_and(is_the_name);
    leads || before.is_some_and(is_the_name)
}

impl Parts {
    fn add_word(&mut self, word: Word) {
        let product = &mut self.product;
        match word {
            Word::Shape(shape) | Word::Code(shape) | Word::Counted(shape) => {
                product.stated.add(shape);
            }
            Word::Hint(shape) => self.hint = Some(shape),
            Word::Purpose(purpose) => product.purpose = Some(purpose),
            Word::Nickname(nickname) => self.nicknames.push(nickname.to_owned()),
            Word::Starter => product.packing = Packing::Starter,
            Word::Supply => product.recognition = Recognition::Supply,
            Word::Salt(_) | Word::Line(_) | Word::With | Word::Direction(_) | Word::Filler => {}
        }
    }

    fn add_quantities(&mut self, tokens: &Tokens, items: &[Item], mentions: &[Mention]) {
        let is_pack = self.product.packing == Packing::Pack;
        let first_mention = mentions.first().map_or(0, |it| it.at);
        let mut volume = None;
        let mut found: Vec<(usize, Strength)> = Vec::new();
        for (at, item) in items.iter().enumerate() {
            let Meaning::Quantity(quantity) = &item.meaning else {
                continue;
            };
            let token = &tokens.list[item.run.start];
            match quantity {
                _ if token.place == Place::SquareBrackets => {}
                // RxNorm puts a container's volume before the ingredient, and gives a rate.
                Quantity::Millilitres(size) if at < first_mention => volume = Some(*size),
                Quantity::Hours(hours) => self.add_hours(*hours),
                Quantity::Millilitres(_) | Quantity::Count => {}
                Quantity::Strength(_) if token.joint == Joint::Hash => {
                    if token.number.is_some_and(|it| it <= MOST_NUMBERED) {
                        self.nicknames.push(tokens.text(item.run.start).to_owned());
                    }
                }
                Quantity::Strength(strength) if is_pack && strength.is_bare() => {}
                Quantity::Strength(strength) if is_part_of_a_word(tokens, item, strength) => {}
                Quantity::Strength(strength) => {
                    if is_counted_out(tokens, item) {
                        self.product.packing = Packing::Starter;
                    }
                    let mut strength = strength.clone();
                    if let Some(size) = volume.filter(|_| at > first_mention) {
                        for amount in &mut strength.amounts {
                            *amount = amount.in_volume(size);
                        }
                    }
                    found.push((at, strength));
                }
            }
        }
        self.product.volume = volume;
        match one_for_each(&found, mentions, is_pack) {
            Some(strength) => self.product.strengths.push(strength),
            None => self.add_strengths(tokens, items, found),
        }
    }

    /// "24 HR" says how long a release lasts, and a patch's hours say nothing of that.
    fn add_hours(&mut self, hours: f64) {
        let stated = &mut self.product.stated;
        if (hours == 12.0 || hours == 24.0) && stated.releases.contains(Releases::ER) {
            stated.hours = Some(hours as u16);
        }
    }

    fn add_strengths(
        &mut self,
        tokens: &Tokens,
        items: &[Item],
        mut found: Vec<(usize, Strength)>,
    ) {
        for at in (1..found.len()).rev() {
            let (place, later) = (found[at].0, found[at].1.amounts.last().copied());
            let is_in_a_list = tokens.joint(items[place].run.start) == Some(Joint::Comma)
                || tokens.text(items[place].run.start.saturating_sub(1)) == "or";
            if let Some(later) = later.filter(|_| is_in_a_list && found[at - 1].1.is_bare()) {
                found[at - 1].1.borrow_unit(&later);
            }
        }
        // Beside a real strength, a lone number is a count or a part of the name.
        if found
            .iter()
            .any(|(_, it)| !it.is_bare() || it.amounts.len() > 1)
        {
            found.retain(|(_, it)| !it.is_bare() || it.amounts.len() > 1);
        }
        let is_aside = |at: usize| tokens.list[items[at].run.start].place == Place::Parentheses;
        let has_main = found.iter().any(|(at, _)| !is_aside(*at));
        for (at, strength) in found {
            if has_main && is_aside(at) {
                self.restated.push(strength);
            } else {
                self.product.strengths.push(strength);
            }
        }
    }

    fn add_names(&mut self, names: Names) {
        let product = &mut self.product;
        let leads_with_a_drug = names
            .mentions
            .first()
            .is_some_and(|it| it.entry.is_some() && it.at == 0);
        let names_glucose = names
            .mentions
            .iter()
            .any(|it| it.ingredient.name.contains("glucose"));
        let is_a_drug = !names.of_brands.is_empty() || (leads_with_a_drug && !names_glucose);
        if product.recognition == Recognition::Supply && !is_a_drug {
            return;
        }
        let known: Vec<&Mention> = names
            .mentions
            .iter()
            .filter(|it| it.entry.is_some())
            .collect();
        let spelt = merged(&names.mentions);
        product.brands = names.brands;
        product.recognition = Recognition::Known;
        let mut of_brands = names.of_brands;
        let all_of_brands = of_brands.clone();
        of_brands.retain(|it| is_within(&merged(known.iter().copied()), &it.ingredients));
        // Words that no table knows are more ingredients only beside one that it does.
        let has_more = !known.is_empty()
            && of_brands
                .iter()
                .all(|it| it.ingredients.len() < spelt.len());
        if !of_brands.is_empty() && !has_more {
            product.ingredients = merged(known);
            self.of_brands = of_brands;
            return;
        }
        product.ingredients = spelt;
        if known.len() < names.mentions.len() || known.is_empty() {
            product.recognition = Recognition::ByWords;
        }
        // "Tylenol with codeine" adds to the brand's ingredients, and is no longer that brand.
        let is_added = names
            .mentions
            .iter()
            .all(|it| it.at > 0 && it.place == Place::Open);
        if let Some(main) = all_of_brands.first()
            && is_added
            && product.packing != Packing::Pack
        {
            let mut whole = main.ingredients.clone();
            let added = product.ingredients.iter().cloned();
            whole
                .extend(added.filter(|it| !is_within(std::slice::from_ref(it), &main.ingredients)));
            if !TABLES
                .products
                .of_ingredients(&ingredient_key(&whole))
                .is_empty()
            {
                product.ingredients = whole;
                product.brands.clear();
            }
        }
    }

    /// "Loratadine-D" has pseudoephedrine. Where no such product is known, the word is kept.
    fn add_line(&mut self, written: &str, adds: Option<&'static str>) {
        let product = &mut self.product;
        let main = self.of_brands.first().map(|it| &it.ingredients);
        let mut whole = main.unwrap_or(&product.ingredients).clone();
        if let Some(added) = adds {
            if whole.iter().any(|it| it.name.ends_with(added)) {
                return;
            }
            match whole.first() {
                // An insulin's mix has its own protamine, whose share is written first.
                Some(base) if added == "protamine" => {
                    whole.insert(0, Ingredient::named(format!("{} {added}", base.name)));
                }
                _ => whole.push(Ingredient::named(added)),
            }
            if !TABLES
                .products
                .of_ingredients(&ingredient_key(&whole))
                .is_empty()
            {
                product.ingredients = whole;
                product.brands.clear();
                self.of_brands.clear();
                return;
            }
        }
        product.line.push(written.to_owned());
    }
}

/// Each strength of a titration pack has its count: "28 x 5 mg & 21 x 10 mg".
fn is_counted_out(tokens: &Tokens, item: &Item) -> bool {
    let Some(count) = item.run.start.checked_sub(2) else {
        return false;
    };
    tokens.text(count + 1) == "x"
        && tokens.number(count).is_some()
        && tokens.joint(count) == Some(Joint::Plus)
}

/// The 28 of "AVIANE-28" and the 020503 of "NDA020503".
fn is_part_of_a_word(tokens: &Tokens, item: &Item, strength: &Strength) -> bool {
    let [only] = &strength.amounts[..] else {
        return false;
    };
    let before = tokens.text(item.run.start.wrapping_sub(1));
    let is_application = matches!(before, "nda" | "anda" | "bla");
    let is_joined = tokens.joint(item.run.start) == Some(Joint::Dash);
    strength.is_bare() && (is_application || (is_joined && DAYS_IN_A_PACK.contains(&only.number)))
}

/// Each ingredient once, with the most that any mention says of it.
fn merged<'a>(mentions: impl IntoIterator<Item = &'a Mention>) -> Vec<Ingredient> {
    let mut ingredients: Vec<Ingredient> = Vec::new();
    for mention in mentions {
        let new = &mention.ingredient;
        match ingredients.iter_mut().find(|it| it.name == new.name) {
            None => ingredients.push(new.clone()),
            Some(earlier) => {
                if let Some(entry) = mention.entry {
                    earlier.salt = entry.more_telling(earlier.salt, new.salt);
                }
                earlier.suffix = earlier.suffix.take().or(new.suffix.clone());
            }
        }
    }
    ingredients
}

/// The one strength of a name that gives each ingredient's amount beside it, as RxNorm does.
fn one_for_each(
    found: &[(usize, Strength)],
    mentions: &[Mention],
    is_pack: bool,
) -> Option<Strength> {
    if mentions.len() < 2 {
        return None;
    }
    let mut amounts = Amounts::new();
    let mut seen: Vec<(&str, Amount)> = Vec::new();
    for (at, mention) in mentions.iter().enumerate() {
        let end = mentions.get(at + 1).map_or(usize::MAX, |next| next.at);
        let (_, strength) = found
            .iter()
            .find(|(at, _)| (mention.at..end).contains(at))?;
        let [amount] = strength.amounts[..] else {
            return None;
        };
        let name = &*mention.ingredient.name;
        // A pack repeats an ingredient in each phase, and its iron tablets are only spacers.
        if !(is_pack && (seen.contains(&(name, amount)) || name.starts_with("ferrous"))) {
            amounts.push(amount);
        }
        seen.push((name, amount));
    }
    let is_paired = amounts.len() == merged(mentions).len();
    let order = if is_paired {
        Order::Stated
    } else {
        Order::Unsure
    };
    Some(Strength { amounts, order })
}

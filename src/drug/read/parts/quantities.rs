//! Gathers a text's strengths, and passes over the numbers that are none.

use super::ingredients::merged;
use super::{DAYS_IN_A_PACK, Parts};
use crate::drug::amount::Amount;
use crate::drug::product::Packing;
use crate::drug::read::items::{Item, Meaning};
use crate::drug::read::names::Mention;
use crate::drug::shape::Releases;
use crate::drug::strength::{Amounts, Order, Quantity, Strength};
use crate::drug::token::{Joint, Place, Tokens};

/// The largest number after `#` that names a strength of codeine.
const MOST_NUMBERED: f64 = 4.0;
const HOURS_OF_RELEASE: [f64; 2] = [12.0, 24.0];

impl Parts {
    pub(super) fn add_quantities(&mut self, tokens: &Tokens, items: &[Item], mentions: &[Mention]) {
        let packing = self.product.packing;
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
                Quantity::Strength(strength) if packing == Packing::Pack && strength.is_bare() => {}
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
        match one_for_each(&found, mentions, packing) {
            Some(strength) => self.product.strengths.push(strength),
            None => self.add_strengths(tokens, items, found),
        }
    }

    /// "24 HR" says how long a release lasts, and a patch's hours say nothing of that.
    fn add_hours(&mut self, hours: f64) {
        let stated = &mut self.product.stated;
        if HOURS_OF_RELEASE.contains(&hours) && stated.releases.contains(Releases::ER) {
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
            let place = found[at].0;
            let later = found[at].1.amounts.last().copied();
            let is_in_a_list = tokens.joint(items[place].run.start) == Some(Joint::Comma)
                || tokens.text(items[place].run.start.saturating_sub(1)) == "or";
            if let Some(later) = later.filter(|_| is_in_a_list && found[at - 1].1.is_bare()) {
                found[at - 1].1.borrow_unit(&later);
            }
        }
        // Beside a real strength, a lone number is a count or a part of the name.
        let is_real = |(_, it): &(usize, Strength)| !it.is_bare() || it.amounts.len() > 1;
        if found.iter().any(is_real) {
            found.retain(is_real);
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

/// The one strength of a name that gives each ingredient's amount beside it, as RxNorm does.
fn one_for_each(
    found: &[(usize, Strength)],
    mentions: &[Mention],
    packing: Packing,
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
        let is_left_out = packing == Packing::Pack
            && (seen.contains(&(name, amount)) || name.starts_with("ferrous"));
        if !is_left_out {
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

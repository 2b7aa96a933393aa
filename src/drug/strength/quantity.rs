//! Reads a number with its units, which may be a strength, a volume, a time or a count.

use super::{Amounts, Strength};
use crate::drug::amount::{Amount, Per, Unit};
use crate::drug::token::{Joint, Place, Tokens};

const THOUSAND: f64 = 1e3;
const MILLION: f64 = 1e6;

/// What a number in a name turned out to be.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    Strength(Strength),
    Millilitres(f64),
    Hours(f64),
    /// Puffs in an inhaler, or days in a pack.
    Count,
}

/// Reads what starts with the number at `start`. Also gives the place of the token after it.
pub fn read_quantity(tokens: &Tokens, start: usize) -> Option<(Quantity, usize)> {
    let number = tokens.number(start)?;
    let measure = match tokens.text(start + 1) {
        "ml" | "mls" | "cc" => Some(Quantity::Millilitres(number)),
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(Quantity::Hours(number)),
        "actuat" | "day" | "days" | "ct" | "count" | "pak" | "pk" | "mo" | "month" | "oz" => {
            Some(Quantity::Count)
        }
        _ => None,
    };
    if let Some(measure) = measure {
        return Some((measure, start + 2));
    }
    let mut strength = Strength::of(Amounts::new());
    let mut at = start;
    while let Some((amount, end)) = read_amount(tokens, at) {
        strength.amounts.push(amount);
        at = end;
        if !matches!(tokens.joint(at), Some(Joint::Dash | Joint::Slash)) {
            break;
        }
    }
    at = read_units_in_a_row(tokens, at, &mut strength.amounts);
    let last = *strength.amounts.last()?;
    strength.borrow_unit(&last);
    Some((Quantity::Strength(strength), at))
}

/// Medi-Span gives all the numbers and then all the units: "1-20 mg-mcg".
fn read_units_in_a_row(tokens: &Tokens, at: usize, amounts: &mut [Amount]) -> usize {
    let second = Unit::parse(tokens.text(at)).filter(|_| tokens.joint(at) == Some(Joint::Dash));
    match (amounts, second) {
        ([first, last], Some(_)) if first.unit.is_none() => {
            first.unit = last.unit;
            last.unit = second;
            at + 1
        }
        _ => at,
    }
}

fn read_amount(tokens: &Tokens, start: usize) -> Option<(Amount, usize)> {
    let mut amount = Amount::bare(tokens.number(start)?);
    let mut at = after_restatement(tokens, start + 1);
    // A word after a slash is a denominator, and one after a comma starts something else.
    let is_close = !matches!(tokens.joint(at), Some(Joint::Slash | Joint::Comma));
    if let Some(unit) = Unit::parse(tokens.text(at)).filter(|_| is_close) {
        amount.unit = Some(unit);
        at += 1;
    } else if matches!(tokens.text(at), "k" | "million") && is_close {
        amount.number *= if tokens.text(at) == "k" {
            THOUSAND
        } else {
            MILLION
        };
        amount.unit = Some(Unit::Units);
        at += 1;
    }
    if amount.unit == Some(Unit::Units) && Unit::parse(tokens.text(at)) == Some(Unit::Units) {
        at += 1;
    }
    let denominator = match tokens.joint(at) {
        Some(Joint::Slash) => at,
        _ if matches!(tokens.text(at), "per" | "in") => at + 1,
        _ => return Some((amount, at)),
    };
    let count = tokens.number(denominator);
    let word_at = denominator + usize::from(count.is_some());
    let word = tokens.text(word_at);
    if is_one_dose(word) && count.is_none() {
        return Some((amount, word_at + 1));
    }
    // "5/325 mg" and "2 g/0.25 g" are two amounts each, but "50 mg/5 g" is one.
    let is_denominator = |per: &Per| match per {
        Per::Milligram => count.is_none() && amount.unit.is_some(),
        Per::Gram => amount.unit.is_some_and(|unit| unit != Unit::Gram) || count.is_none(),
        _ => true,
    };
    match Per::parse(word).filter(is_denominator) {
        Some(per) if count != Some(0.0) => {
            amount.per = Some((count.unwrap_or(1.0), per));
            Some((amount, word_at + 1))
        }
        _ => Some((amount, at)),
    }
}

/// Steps over the weight of the base in "108 (90 Base) mcg" and "0.5-3(2.5) mg".
fn after_restatement(tokens: &Tokens, at: usize) -> usize {
    let is_inside = |at: usize| {
        let token = tokens.list.get(at);
        token.is_some_and(|it| it.place == Place::Parentheses)
    };
    if is_inside(at - 1) || !is_inside(at) || tokens.number(at).is_none() {
        return at;
    }
    let end = at + 1 + usize::from(tokens.text(at + 1) == "base");
    let has_unit = !is_inside(end) && Unit::parse(tokens.text(end)).is_some();
    if has_unit { end } else { at }
}

fn is_one_dose(word: &str) -> bool {
    matches!(
        word,
        "actuat"
            | "act"
            | "actuation"
            | "dose"
            | "spray"
            | "puff"
            | "inh"
            | "inhalation"
            | "blister"
    )
}

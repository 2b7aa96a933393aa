//! A product's strength: an amount for each ingredient, as in `5-325 mg`.

use std::fmt;

use smallvec::SmallVec;

use super::amount::{Amount, Fit, Per, Unit, digits};
use super::shape::Forms;
use super::token::{Joint, Place, Tokens};

#[derive(Clone, Debug, PartialEq)]
pub struct Strength {
    pub amounts: Amounts,
    pub order: Order,
}

/// Most strengths have one, which then needs no memory of its own.
pub type Amounts = SmallVec<[Amount; 1]>;

/// How sure it is that the amounts stand in the order of the product's ingredients.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// They were only written in a row, and some lists write that row backwards.
    Unsure,
    /// Each was written beside its ingredient.
    Stated,
    /// It is a strength that the product is known to be made in.
    Known,
}

/// What a number in a name turned out to be.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    Strength(Strength),
    Millilitres(f64),
    Hours(f64),
    /// Puffs in an inhaler, or days in a pack.
    Count,
}

/// No product has more ingredients whose order could be in doubt.
const MOST_UNORDERED: usize = 8;

impl Strength {
    pub fn of(amounts: Amounts) -> Strength {
        Strength {
            amounts,
            order: Order::Unsure,
        }
    }

    pub fn single(amount: Amount) -> Strength {
        Strength::of([amount].into())
    }

    pub fn is_bare(&self) -> bool {
        let is_bare = |amount: &Amount| amount.unit.is_none() && amount.per.is_none();
        self.amounts.iter().all(is_bare)
    }

    /// How well two strengths of the same ingredients agree.
    pub fn fit(&self, other: &Strength, forms: Forms) -> Option<Fit> {
        let (few, many) = if self.amounts.len() <= other.amounts.len() {
            (self, other)
        } else {
            (other, self)
        };
        if few.amounts.len() < many.amounts.len() {
            return few.fit_partly(many, forms);
        }
        let in_order = self.fit_in_order(other, forms);
        if self.amounts.len() > 1 && (self.order == Order::Unsure || other.order == Order::Unsure) {
            return in_order.or_else(|| self.fit_in_any_order(other, forms));
        }
        in_order
    }

    pub fn fit_in_order(&self, other: &Strength, forms: Forms) -> Option<Fit> {
        if self.amounts.len() != other.amounts.len() {
            return None;
        }
        let mut worst = Fit::Exact;
        for (own, its) in self.amounts.iter().zip(&other.amounts) {
            worst = worst.max(own.fit(its, forms)?);
        }
        Some(worst)
    }

    /// Whether each of these amounts is one of the other's.
    pub fn fit_in_any_order(&self, other: &Strength, forms: Forms) -> Option<Fit> {
        if other.amounts.len() > MOST_UNORDERED {
            return None;
        }
        let mut is_taken = [false; MOST_UNORDERED];
        let mut worst = Fit::Exact;
        for own in &self.amounts {
            let free = other.amounts.iter().enumerate();
            let (fit, at) = free
                .filter(|(at, _)| !is_taken[*at])
                .filter_map(|(at, its)| Some((own.fit(its, forms)?, at)))
                .min()?;
            is_taken[at] = true;
            worst = worst.max(fit);
        }
        Some(worst)
    }

    /// People name a combination by one of its amounts, or by their sum: "Augmentin 875",
    /// "Entresto 100".
    fn fit_partly(&self, whole: &Strength, forms: Forms) -> Option<Fit> {
        let [only] = &self.amounts[..] else {
            return None;
        };
        let by_part = self.fit_in_any_order(whole, forms);
        let by_sum = || only.fit(&whole.sum()?, forms);
        // Less than the whole was said, so a product that has just this amount comes first.
        Some(by_part.or_else(by_sum)?.max(Fit::Dose))
    }

    pub fn sum(&self) -> Option<Amount> {
        let first = *self.amounts.first()?;
        let is_alike = |it: &Amount| it.unit == first.unit && it.per == first.per;
        self.amounts.iter().all(is_alike).then(|| Amount {
            number: self.amounts.iter().map(|it| it.number).sum(),
            ..first
        })
    }

    /// The other reading of "400/5" and "10-325/15", whose last number is millilitres.
    pub fn with_last_as_volume(&self) -> Option<Strength> {
        let (last, others) = self.amounts.split_last()?;
        if last.unit.is_some() || others.is_empty() || others.iter().any(|it| it.per.is_some()) {
            return None;
        }
        let per = Some((last.number, Per::Millilitre));
        let amounts = others.iter().map(|it| Amount { per, ..*it }).collect();
        Some(Strength::of(amounts))
    }

    /// In "5, 10 mg" and "5-325 mg" a number with no unit takes the next one.
    pub fn borrow_unit(&mut self, from: &Amount) {
        let mut next = *from;
        for amount in self.amounts.iter_mut().rev() {
            amount.unit = amount.unit.or(next.unit);
            amount.per = amount.per.or(next.per);
            next = *amount;
        }
    }
}

/// `5 mg`, `5/325 mg`, `875/125 mg/5 mL`, `1 mg/20 mcg`.
impl fmt::Display for Strength {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some((last, others)) = self.amounts.split_last() else {
            return Ok(());
        };
        let is_alike = others.iter().all(|it| it.unit == last.unit);
        for amount in others {
            if amount.per != last.per {
                write!(out, "{amount} + ")?;
            } else if is_alike {
                write!(out, "{}/", digits(amount.number))?;
            } else {
                let per = None;
                write!(out, "{}/", Amount { per, ..*amount })?;
            }
        }
        write!(out, "{last}")
    }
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
        amount.number *= if tokens.text(at) == "k" { 1e3 } else { 1e6 };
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

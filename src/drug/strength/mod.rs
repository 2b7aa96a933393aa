//! A product's strength: an amount for each ingredient, as in `5-325 mg`.

mod quantity;

use std::fmt;

use smallvec::SmallVec;

pub use quantity::{Quantity, read_quantity};

use super::amount::{Amount, Fit, Per, digits};
use super::shape::Forms;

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

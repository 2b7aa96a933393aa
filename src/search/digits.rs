//! A quick way to rule out most drugs for a typed number. However an amount is restated (in
//! micrograms, as a percentage, for one millilitre or a whole pen), it is one of a few numbers
//! times a power of ten.

use rust_decimal::Decimal;

use super::typed::Number;
use crate::drug::amount::Amount;
use crate::drug::name::Name;

/// A set of numbers, known by a hash of their digits less the zeros at both ends.
#[derive(Clone, Copy)]
pub struct Digits(u64);

impl Digits {
    const ANY: Digits = Digits(u64::MAX);

    pub fn of_name(name: &Name) -> Digits {
        if name.states_no_strength() {
            return Digits::ANY;
        }
        let size = name.size().map(|size| size.written);
        let stated = name.amounts.iter().chain(&name.spoken).flat_map(|amount| {
            let rate = amount.per.and_then(|_| amount.rate());
            [
                Some(amount.written),
                rate,
                rate.zip(size)
                    .and_then(|(rate, size)| rate.checked_mul(size)),
            ]
        });
        Digits::of(stated.flatten())
    }

    pub fn of_typed(number: &Number) -> Digits {
        let rates = [Some(number.amount), number.as_ratio]
            .into_iter()
            .flatten()
            .filter_map(|it: Amount| it.rate());
        if number.unfinished.is_some() {
            Digits::ANY
        } else {
            Digits::of(rates.chain([number.amount.written]))
        }
    }

    fn of(numbers: impl Iterator<Item = Decimal>) -> Digits {
        Digits(numbers.fold(0, |set, number| {
            let mut digits = number.mantissa();
            while digits != 0 && digits % 10 == 0 {
                digits /= 10;
            }
            set | 1 << (digits % 61).unsigned_abs()
        }))
    }

    pub fn meets(self, other: Digits) -> bool {
        self.0 & other.0 != 0
    }
}

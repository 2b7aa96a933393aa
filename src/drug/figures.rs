//! A quick way to rule out most of the drugs that cannot have a strength.

use super::amount::{Amount, HOURS_A_DAY, ROUNDING};
use super::product::Product;

/// The leading figures of a product's amounts, which no change of unit alters. Each bit is one of
/// 64 bands between 1 and 10. Two products whose strengths agree always share a band.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Figures(u64);

impl Figures {
    /// A product with no strength stands for every strength.
    pub fn of(product: &Product) -> Figures {
        if product.strengths.is_empty() {
            return Figures(u64::MAX);
        }
        let mut figures = Figures(0);
        for strength in product.written.iter().chain(&product.meant) {
            for amount in &strength.amounts {
                figures.add_amount(amount);
            }
        }
        figures
    }

    pub fn meets(self, other: Figures) -> bool {
        self.0 & other.0 != 0
    }

    fn add_amount(&mut self, amount: &Amount) {
        self.add(amount.number);
        let Some((count, per)) = amount.per else {
            return;
        };
        let rate = amount.number / count;
        self.add(rate);
        if per.is_time() {
            self.add(rate * HOURS_A_DAY);
            self.add(rate / HOURS_A_DAY);
        }
    }

    fn add(&mut self, number: f64) {
        for near in [number * (1.0 - ROUNDING), number * (1.0 + ROUNDING)] {
            let band = near.log10().rem_euclid(1.0) * f64::from(u64::BITS);
            self.0 |= 1 << (band as u32 % u64::BITS);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drug::{Knowledge, has_strengths, read_label};

    #[test]
    fn strengths_that_agree_are_never_ruled_out() {
        let strengths = "5 mg, 5 mg/mL, 25 mg/5 mL, 0.5%, 500 mcg, 2.5 mg/3 mL, 0.833 mg/mL, 1 g, \
            1000 mg, 0.995 mg, 7 mg/24 hr, 0.292 mg/hr, 7 mg/day, 7 mg, 40 mg/0.4 mL, 100 mg/mL";
        let read = |strength| read_label(&format!("zorbamine {strength}"), &Knowledge::default());
        let products: Vec<Product> = strengths.split(", ").map(read).collect();
        let mut agreeing = 0;
        let mut ruled_out = 0;
        for asked in &products {
            for listed in &products {
                let meets = Figures::of(asked).meets(Figures::of(listed));
                let agrees = has_strengths(asked, listed);
                assert!(meets || !agrees, "{asked:?}\n{listed:?}");
                agreeing += usize::from(agrees);
                ruled_out += usize::from(!meets);
            }
        }
        assert!(agreeing > 2 * products.len() && ruled_out > agreeing);
    }
}

//! Prices as the store writes them, and their median.

use rust_decimal::Decimal;

use crate::drug::PriceUnit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Price {
    pub unit: PriceUnit,
    pub dollars: Decimal,
}

impl Price {
    /// From NADAC's two columns.
    pub fn new(dollars: &str, unit: &str) -> Option<Price> {
        let unit = match unit {
            "EA" => PriceUnit::Each,
            "ML" => PriceUnit::Milliliter,
            "GM" => PriceUnit::Gram,
            _ => return None,
        };
        let dollars: Decimal = dollars
            .trim_start_matches('$')
            .replace(',', "")
            .parse()
            .ok()?;
        (dollars >= Decimal::ZERO).then_some(Price { unit, dollars })
    }

    pub fn decode(text: &str) -> Option<Price> {
        let (dollars, unit) = text.split_once(' ')?;
        Price::new(dollars, unit)
    }

    pub fn encode(self) -> String {
        let unit = match self.unit {
            PriceUnit::Each => "EA",
            PriceUnit::Milliliter => "ML",
            PriceUnit::Gram => "GM",
        };
        format!("{} {unit}", self.dollars)
    }

    /// Prices for different units cannot be compared, so only the commonest unit counts.
    pub fn median(mut prices: Vec<Price>) -> Option<Price> {
        prices.sort_unstable();
        let prices = prices
            .chunk_by(|a, b| a.unit == b.unit)
            .max_by_key(|same_unit| same_unit.len())?;
        let low = prices[(prices.len() - 1) / 2];
        let high = prices[prices.len() / 2];
        let half_the_gap = (high.dollars - low.dollars) / Decimal::TWO;
        Some(Price {
            unit: low.unit,
            dollars: low.dollars.checked_add(half_the_gap)?,
        })
    }
}

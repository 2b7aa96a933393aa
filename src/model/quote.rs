use rust_decimal::Decimal;

use super::{Cost, Pharmacy, Phase, Plan, Price, Terms, Tier};

/// What one plan charges for one listing or tier at one pharmacy type.
pub enum Quote<'a> {
    /// One price, or several where the plan gives several.
    Priced(Vec<&'a Price>),
    /// The listing names its pharmacy types, and this is not one of them.
    Unavailable,
    NotStated,
}

impl<'a> Quote<'a> {
    pub fn for_listing(plan: &'a Plan, terms: &Terms, pharmacy: &Pharmacy) -> Quote<'a> {
        if !terms.is_available_at(pharmacy) {
            return Quote::Unavailable;
        }
        match &terms.tier {
            Some(tier) => Quote::for_tier(plan, tier, pharmacy),
            None => Quote::NotStated,
        }
    }

    pub fn for_tier(plan: &'a Plan, tier: &Tier, pharmacy: &Pharmacy) -> Quote<'a> {
        let applies = |cost: &&Cost| {
            cost.pharmacy.key() == pharmacy.key()
                && cost.price.phase.is_none_or(|phase| phase == Phase::Initial)
        };
        let prices: Vec<&Price> = plan
            .costs_of(tier)
            .into_iter()
            .filter(applies)
            .map(|cost| &*cost.price)
            .collect();
        if prices.is_empty() {
            Quote::NotStated
        } else {
            Quote::Priced(prices)
        }
    }

    pub fn brief(&self) -> String {
        match self {
            Quote::Priced(prices) => {
                let mut briefs: Vec<String> = prices.iter().map(|price| price.brief()).collect();
                briefs.dedup();
                briefs.join(" or ")
            }
            Quote::Unavailable => "n/a".into(),
            Quote::NotStated => "?".into(),
        }
    }

    /// `$40 after deductible`, where there is room to say it.
    pub fn brief_with_deductible(&self) -> String {
        match self {
            Quote::Priced(prices) if prices.iter().any(|it| it.waits_for_deductible()) => {
                format!("{} after deductible", self.brief())
            }
            _ => self.brief(),
        }
    }

    /// The copay, where it is all that is due. Of several, the highest.
    pub fn copay(&self) -> Option<Decimal> {
        let Quote::Priced(prices) = self else {
            return None;
        };
        let mut highest = None;
        for price in prices {
            let (copay, coinsurance) = price.amounts();
            let is_range = copay.is_zero() && price.minimum.or(price.maximum).is_some();
            let is_doubtful = price.caution().is_some();
            if !price.is_stated() || !coinsurance.is_zero() || is_range || is_doubtful {
                return None;
            }
            highest = highest.max(Some(copay));
        }
        highest
    }

    /// Puts copays before coinsurance, each as a number. `None` when the price is not known.
    pub fn sort_key(&self) -> Option<(Decimal, Decimal)> {
        let Quote::Priced(prices) = self else {
            return None;
        };
        prices
            .iter()
            .filter(|price| price.is_stated())
            .map(|price| price.amounts())
            .map(|(copay, coinsurance)| (coinsurance, copay))
            .max()
    }
}

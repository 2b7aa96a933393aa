use rust_decimal::Decimal;

use super::{AppliedCost, Catalog, Caution, CostOption, ListingId, Pharmacy, Phase, Plan, Price};

/// Follows an amount in a cell that has no room for its conditions.
pub const CONDITION_MARK: &str = "*";

/// What one plan charges for one listing or tier at one pharmacy type.
pub enum Quote<'a> {
    /// One price, or several where the plan gives several.
    Priced(Vec<AppliedCost<'a>>),
    /// The listing names its pharmacy types, and this is not one of them.
    Unavailable,
    NotStated,
}

impl<'a> Quote<'a> {
    pub fn for_listing(
        catalog: &Catalog,
        listing: ListingId,
        plan: &'a Plan,
        pharmacy: &Pharmacy,
    ) -> Quote<'a> {
        if !catalog.terms_of(listing).is_available_at(pharmacy) {
            return Quote::Unavailable;
        }
        let mut costs = catalog.costs_under(plan, listing);
        costs.retain(|cost| {
            cost.pharmacy.key() == pharmacy.key()
                && cost.price.phase.is_none_or(|phase| phase == Phase::Initial)
        });
        Quote::of(costs)
    }

    pub fn of(costs: Vec<AppliedCost<'a>>) -> Quote<'a> {
        if costs.is_empty() {
            Quote::NotStated
        } else {
            Quote::Priced(costs)
        }
    }

    pub fn costs(&self) -> &[AppliedCost<'a>] {
        match self {
            Quote::Priced(costs) => costs,
            Quote::Unavailable | Quote::NotStated => &[],
        }
    }

    fn prices(&self) -> impl Iterator<Item = &Price> {
        self.costs().iter().map(|cost| &**cost.price)
    }

    /// The amounts alone, for an output that gives their conditions apart.
    pub fn brief(&self) -> String {
        self.each_as(AppliedCost::brief)
    }

    /// `$40*`, for a narrow cell.
    pub fn brief_with_mark(&self) -> String {
        self.each_as(|cost| {
            let brief = cost.brief();
            if cost.price.not_offered || cost.price.provisos().is_empty() {
                return brief;
            }
            match brief.strip_suffix(" !") {
                Some(amount) => format!("{amount}{CONDITION_MARK} !"),
                None => format!("{brief}{CONDITION_MARK}"),
            }
        })
    }

    /// `$40 after deductible`, where there is room to say it.
    pub fn brief_with_provisos(&self) -> String {
        let followed = |brief: String, provisos: &[String]| match provisos {
            [] => brief,
            some => format!("{brief} {}", some.join(", ")),
        };
        let mut provisos: Vec<_> = self.prices().map(Price::provisos).collect();
        provisos.dedup();
        match &provisos[..] {
            [shared] => followed(self.brief(), shared),
            _ => self.each_as(|cost| followed(cost.brief(), &cost.price.provisos())),
        }
    }

    fn each_as(&self, words: impl Fn(&AppliedCost<'a>) -> String) -> String {
        match self {
            Quote::Priced(costs) => {
                let mut each: Vec<String> = costs.iter().map(words).collect();
                each.dedup();
                each.join(" or ")
            }
            Quote::Unavailable => "n/a".into(),
            Quote::NotStated => "?".into(),
        }
    }

    /// Whether the deductible, or a like condition, comes first.
    pub fn is_conditional(&self) -> bool {
        self.prices().any(Price::is_conditional)
    }

    /// All that qualifies the amount, but for the phase, which is always the initial one.
    pub fn conditions(&self) -> Vec<String> {
        let mut conditions = Vec::new();
        for condition in self.prices().flat_map(|it| it.conditions_within_phase()) {
            if !conditions.contains(&condition) {
                conditions.push(condition);
            }
        }
        conditions
    }

    /// Those of all its prices, each once.
    pub fn cautions(&self) -> Vec<Caution> {
        let mut cautions: Vec<_> = self
            .costs()
            .iter()
            .flat_map(AppliedCost::cautions)
            .collect();
        cautions.sort_unstable();
        cautions.dedup();
        cautions
    }

    /// The copay, where no more than that is due. Of several, the highest.
    pub fn copay(&self) -> Option<Decimal> {
        let mut highest = None;
        for cost in self.costs() {
            let price = cost.price;
            let (coinsurance, copay) = weight(price);
            let has_bounds = price.minimum.or(price.maximum).is_some();
            let (stated_copay, _) = price.amounts();
            let is_range = stated_copay.is_zero() && has_bounds && price.ceiling().is_none();
            let is_doubtful =
                cost.is_doubtful() || price.options().any(CostOption::may_mean_anything);
            if !price.is_stated() || !coinsurance.is_zero() || is_range || is_doubtful {
                return None;
            }
            highest = highest.max(Some(copay));
        }
        highest
    }

    /// Puts copays before coinsurance, each as a number. `None` when the price is not known.
    pub fn sort_key(&self) -> Option<(Decimal, Decimal)> {
        let stated = self.costs().iter().filter(|it| it.price.is_stated());
        stated.map(|it| weight(it.price)).max()
    }
}

/// The coinsurance and the copay. The lesser of the two, or a range, counts as a copay at its highest.
fn weight(price: &Price) -> (Decimal, Decimal) {
    let (copay, coinsurance) = price.amounts();
    match price.ceiling() {
        Some(ceiling) => (Decimal::ZERO, ceiling),
        None if coinsurance.is_zero() && copay.is_zero() => (
            coinsurance,
            price.maximum.or(price.minimum).unwrap_or(copay),
        ),
        None => (coinsurance, copay),
    }
}

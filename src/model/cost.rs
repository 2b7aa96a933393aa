use std::sync::Arc;

use rust_decimal::Decimal;

use super::text::thousands;
use super::{CostOption, Pharmacy, Tier};

const NOTHING_DUE: &str = "$0";

/// What a plan charges for one tier at one pharmacy type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost {
    pub tier: Tier,
    pub pharmacy: Pharmacy,
    pub price: Arc<Price>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Price {
    pub phase: Option<Phase>,
    /// Set when a plan has several cost tables, one a network.
    pub network: Option<String>,
    /// The plan does not sell this tier here. That is never a price of $0.
    pub not_offered: bool,
    /// In dollars.
    pub copay: Option<Share>,
    /// In percent: 20 is 20%.
    pub coinsurance: Option<Share>,
    pub shares: Shares,
    pub minimum: Option<Decimal>,
    pub maximum: Option<Decimal>,
    /// What else the payer says of it, such as a fee on top.
    pub remarks: Vec<String>,
}

/// Which of a copay and a coinsurance is due.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shares {
    #[default]
    Both,
    /// Whichever comes to less, as for insulin in Part D.
    Lesser,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Share {
    pub amount: Option<Decimal>,
    pub option: Option<CostOption>,
}

/// A stage of the Medicare Part D benefit. The one that most fills fall in comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Phase {
    Initial,
    BeforeDeductible,
    Gap,
    Catastrophic,
}

impl Cost {
    /// What it is the price of. A plan should have one price for each.
    pub fn slot(&self) -> (&str, &str, Option<Phase>, Option<&str>) {
        (
            self.tier.key(),
            self.pharmacy.key(),
            self.price.phase,
            self.price.network.as_deref(),
        )
    }
}

impl Phase {
    pub fn code(self) -> &'static str {
        match self {
            Phase::Initial => "initial",
            Phase::BeforeDeductible => "before-deductible",
            Phase::Gap => "gap",
            Phase::Catastrophic => "catastrophic",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Phase::Initial => "initial coverage",
            Phase::BeforeDeductible => "before deductible",
            Phase::Gap => "coverage gap",
            Phase::Catastrophic => "catastrophic",
        }
    }
}

impl Share {
    /// `None` when neither part is stated.
    pub fn new(amount: Option<Decimal>, option: Option<CostOption>) -> Option<Share> {
        (amount.is_some() || option.is_some()).then_some(Share { amount, option })
    }

    /// The amount, or zero where the option alone says that nothing is due.
    pub fn due(&self) -> Option<Decimal> {
        if self.amount.is_some() {
            return self.amount;
        }
        let option = self.option.as_ref()?;
        let is_free = option.is_no_charge() || option.is_not_applicable();
        is_free.then_some(Decimal::ZERO)
    }

    fn is_deferred(&self) -> bool {
        self.option.as_ref().is_some_and(CostOption::is_deferred)
    }

    fn is_charged(&self) -> bool {
        self.due() != Some(Decimal::ZERO)
    }

    fn is_not_applicable(&self) -> bool {
        !self.is_charged()
            && self
                .option
                .as_ref()
                .is_some_and(CostOption::is_not_applicable)
    }

    /// An amount above zero whose option says that nothing is due.
    pub fn contradicts_itself(&self) -> bool {
        let (Some(amount), Some(option)) = (self.amount, &self.option) else {
            return false;
        };
        let is_free = matches!(
            option,
            CostOption::NoCharge | CostOption::NoChargeAfterDeductible
        );
        amount > Decimal::ZERO && (is_free || option.is_not_applicable())
    }
}

impl Price {
    fn each_share(&self) -> impl Iterator<Item = &Share> {
        self.copay.iter().chain(&self.coinsurance)
    }

    /// The shares worth showing, with their amounts: `$10` and 0% is `$10`.
    fn shown(&self) -> Vec<(String, &Share)> {
        let mut shares = Vec::new();
        if let Some(copay) = &self.copay {
            shares.push((copay.due().map_or("$?".into(), dollars), copay));
        }
        if let Some(coinsurance) = &self.coinsurance {
            shares.push((coinsurance.due().map_or("?%".into(), percent), coinsurance));
        }
        shares.retain(|(_, share)| !share.is_not_applicable());
        if shares.iter().any(|(_, share)| share.is_charged()) {
            shares.retain(|(_, share)| share.is_charged());
            return shares;
        }
        // "$0 no charge" beside "0% after deductible" still waits for the deductible.
        let deferred = shares.iter().find(|(_, share)| share.is_deferred());
        match deferred.or(shares.first()) {
            Some((_, share)) => vec![(NOTHING_DUE.to_owned(), *share)],
            None => Vec::new(),
        }
    }

    /// For a table cell: `$10`, `$20 + 20%`. A `!` marks a price with a [`Price::caution`].
    pub fn brief(&self) -> String {
        if self.not_offered {
            return "not offered".into();
        }
        let amounts: Vec<String> = self.shown().into_iter().map(|(amount, _)| amount).collect();
        if amounts.is_empty() {
            return "not stated".into();
        }
        let mut brief = match self.ceiling() {
            Some(most) if self.depends_on_drugs_price() => format!("up to {}", dollars(most)),
            Some(most) => dollars(most),
            None => amounts.join(" + "),
        };
        // Part D states some copays as $0 with a range; "$0" alone would mislead.
        if brief == NOTHING_DUE
            && self.shares == Shares::Both
            && let Some(range) = self.range_words()
        {
            brief = range;
        }
        if self.caution().is_some() {
            brief.push_str(" !");
        }
        brief
    }

    /// The most that can be due, for a price that is the lesser of its shares.
    pub fn ceiling(&self) -> Option<Decimal> {
        if self.shares == Shares::Both {
            return None;
        }
        let amount = |share: &Option<Share>| share.as_ref()?.amount;
        let free = amount(&self.coinsurance).filter(Decimal::is_zero);
        [amount(&self.copay), free, self.maximum]
            .into_iter()
            .flatten()
            .min()
    }

    /// Whether the coinsurance may come to less than the ceiling.
    fn depends_on_drugs_price(&self) -> bool {
        self.coinsurance.is_some() && self.ceiling().is_some_and(|most| !most.is_zero())
    }

    fn range_words(&self) -> Option<String> {
        match (self.minimum.map(dollars), self.maximum.map(dollars)) {
            (Some(minimum), Some(maximum)) => Some(format!("{minimum} to {maximum}")),
            (Some(minimum), None) => Some(format!("from {minimum}")),
            (None, Some(maximum)) => Some(format!("{NOTHING_DUE} to {maximum}")),
            (None, None) => None,
        }
    }

    /// Whether the deductible, or a like condition, comes first.
    pub fn is_conditional(&self) -> bool {
        self.options().any(CostOption::is_conditional)
    }

    /// Whether nothing is due, whatever the drug and the deductible.
    pub fn is_free(&self) -> bool {
        self.is_stated() && self.most_due() == Some(Decimal::ZERO) && !self.is_conditional()
    }

    /// In dollars. `None` where only the drug's price limits it.
    pub fn most_due(&self) -> Option<Decimal> {
        let (copay, coinsurance) = self.amounts();
        let is_flat = coinsurance.is_zero() && self.minimum.is_none();
        self.ceiling().or(self.maximum).or(is_flat.then_some(copay))
    }

    /// Those of both shares, since a share of zero may be the one that names the deductible.
    pub fn options(&self) -> impl Iterator<Item = &CostOption> {
        self.each_share().filter_map(|share| share.option.as_ref())
    }

    /// The shares that are shown, and one that is not if its option adds to theirs.
    fn qualifying(&self) -> Vec<&Share> {
        let shown = self.shown();
        let is_said = |option: &CostOption| {
            let mut said = shown.iter().filter_map(|(_, share)| share.option.as_ref());
            said.any(|it| it == option || it.implies(option))
        };
        let counts = |share: &&Share| {
            shown.iter().any(|(_, it)| std::ptr::eq(*it, *share))
                || share
                    .option
                    .as_ref()
                    .is_some_and(|it| it.matters_at_zero() && !is_said(it))
        };
        self.each_share().filter(counts).collect()
    }

    /// What qualifies the amount: `after deductible`, `at most $35`.
    pub fn conditions(&self) -> Vec<String> {
        self.conditions_naming(self.phase)
    }

    /// For a place whose heading gives the phase.
    pub fn conditions_within_phase(&self) -> Vec<String> {
        self.conditions_naming(None)
    }

    fn conditions_naming(&self, phase: Option<Phase>) -> Vec<String> {
        let options: Vec<_> = self
            .qualifying()
            .iter()
            .map(|share| share.option.as_ref()?.words())
            .collect();
        let mut conditions = Vec::new();
        match options.as_slice() {
            [copay, coinsurance] if copay != coinsurance => {
                if let Some(words) = copay {
                    conditions.push(format!("copay {words}"));
                }
                if let Some(words) = coinsurance {
                    conditions.push(format!("coinsurance {words}"));
                }
            }
            [Some(shared), ..] => conditions.push(shared.clone()),
            _ => {}
        }
        if self.depends_on_drugs_price() {
            let (_, coinsurance) = self.amounts();
            conditions.insert(0, format!("{} if that is less", percent(coinsurance)));
        }
        conditions.extend(self.bounds_words());
        conditions.extend(self.remarks.iter().cloned());
        conditions.extend(phase.map(|it| it.words().to_owned()));
        conditions.extend(self.network_words());
        conditions
    }

    /// The conditions without which the amount would mislead, in their fewest words.
    pub fn provisos(&self) -> Vec<String> {
        let mut provisos = Vec::new();
        let telling = self.options().filter(|it| it.changes_what_is_paid());
        for option in telling {
            let words = if option.waits_for_deductible() {
                CostOption::AfterDeductible.words()
            } else {
                option.words()
            };
            provisos.extend(words);
        }
        provisos.dedup();
        provisos.extend(self.bounds_words());
        provisos.extend(self.remarks.iter().cloned());
        provisos.extend(self.network_words());
        provisos
    }

    /// Empty where the amount is itself given as a range.
    fn bounds_words(&self) -> Vec<String> {
        if self.shares == Shares::Lesser || !self.each_share().any(Share::is_charged) {
            return Vec::new();
        }
        let least = self.minimum.map(|it| format!("at least {}", dollars(it)));
        let most = self.maximum.map(|it| format!("at most {}", dollars(it)));
        least.into_iter().chain(most).collect()
    }

    fn network_words(&self) -> Option<String> {
        self.network.as_ref().map(|it| format!("network {it}"))
    }

    pub fn words(&self) -> String {
        let conditions = self.conditions().join(", ");
        if conditions.is_empty() {
            return self.brief();
        }
        format!("{} ({conditions})", self.brief())
    }

    pub fn has_copay_beside_full_coinsurance(&self) -> bool {
        let (copay, coinsurance) = self.amounts();
        self.shares == Shares::Both && copay > Decimal::ZERO && coinsurance == Decimal::ONE_HUNDRED
    }

    /// Why this price should not be quoted to a patient as it stands.
    pub fn caution(&self) -> Option<&'static str> {
        let (copay, coinsurance) = self.amounts();
        if self.has_copay_beside_full_coinsurance() {
            Some("A copay beside 100% coinsurance is shown as published; confirm with the payer.")
        } else if self.each_share().any(Share::contradicts_itself) {
            Some("An amount marked as no charge is shown as published; confirm with the payer.")
        } else if copay < Decimal::ZERO
            || coinsurance < Decimal::ZERO
            || coinsurance > Decimal::ONE_HUNDRED
        {
            Some("An impossible amount is shown as published; confirm with the payer.")
        } else if !self.remarks.is_empty() {
            Some(
                "The plan adds terms to this amount, so another may be due; confirm with the payer.",
            )
        } else {
            None
        }
    }

    /// The copay and the coinsurance, with zero for one that is absent.
    pub fn amounts(&self) -> (Decimal, Decimal) {
        let due = |share: &Option<Share>| share.as_ref().and_then(Share::due).unwrap_or_default();
        (due(&self.copay), due(&self.coinsurance))
    }

    /// Whether an amount is known for everything that is charged.
    pub fn is_stated(&self) -> bool {
        let shown = self.shown();
        !self.not_offered
            && !shown.is_empty()
            && shown.iter().all(|(_, share)| share.due().is_some())
    }
}

pub fn dollars(amount: Decimal) -> String {
    let digits = amount.abs().normalize().to_string();
    let sign = if amount < Decimal::ZERO { "-" } else { "" };
    match digits.split_once('.') {
        Some((whole, cents)) => format!("{sign}${}.{cents:0<2}", thousands(whole)),
        None => format!("{sign}${}", thousands(digits)),
    }
}

fn percent(amount: Decimal) -> String {
    format!("{}%", amount.normalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(text: &str) -> Option<Share> {
        let (amount, option) = text.split_once(' ')?;
        Share::new(amount.parse().ok(), Some(CostOption::new(option)))
    }

    #[test]
    fn prices_read_as_published() {
        for (copay, coinsurance, words) in [
            ("10.0 charge", "0 no-charge", "$10"),
            (
                "1250.5 after-deductible",
                "",
                "$1,250.50 (after deductible)",
            ),
            (
                "0 copay-not-applicable",
                "12.5 after-deductible",
                "12.5% (after deductible)",
            ),
            (
                "20 after-deductible",
                "100 after-deductible",
                "$20 + 100% ! (after deductible)",
            ),
            (
                "5 before-deductible",
                "20 after-deductible",
                "$5 + 20% (copay before deductible, coinsurance after deductible)",
            ),
            ("15 no-charge", "", "$15 ! (no charge)"),
            ("0 no-charge", "0 after-deductible", "$0 (after deductible)"),
            ("- after-deductible", "0 no-charge", "$? (after deductible)"),
            ("0 not-applicable", "0 not-applicable", "not stated"),
            ("", "", "not stated"),
        ] {
            assert_eq!(
                Price {
                    copay: share(copay),
                    coinsurance: share(coinsurance),
                    ..Price::default()
                }
                .words(),
                words
            );
        }
    }
}

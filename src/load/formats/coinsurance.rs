//! Coinsurance in the formats that state it as a fraction.

use rust_decimal::Decimal;

use crate::model::{Family, Rule, Severity};

pub static RATE_AS_PERCENT: Rule = Rule {
    name: "rate-as-percent",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A coinsurance rate that should be a fraction is above 1.",
    why: "It is read here as a percentage, but another program will take 20 as 2,000%.",
    fix: "Write 20% as 0.2.",
    element: "STU1 DrugTierDefinition.costSharing.coinsuranceRate; marketplace coinsurance_rate; Part D COST_AMT",
};

/// 0.2 is 20%. Above 1 the payer has already multiplied.
pub fn percent_of_rate(rate: Decimal) -> Decimal {
    if rate > Decimal::ONE {
        rate
    } else {
        rate.saturating_mul(Decimal::ONE_HUNDRED).normalize()
    }
}

/// The message for a rate that [`percent_of_rate`] had to take as a percentage.
pub fn complaint(rate: Decimal) -> Option<String> {
    (rate > Decimal::ONE).then(|| format!("is {rate}, which is read as {rate}%"))
}

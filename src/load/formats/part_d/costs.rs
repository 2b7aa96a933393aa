//! The beneficiary cost table: one row a plan, phase, tier and length of supply, with four prices.

use std::sync::Arc;

use foldhash::HashMap;

use super::row::{Row, Values};
use crate::load::draft::Draft;
use crate::load::formats::coinsurance;
use crate::model::{Answer, Cost, CostOption, Origin, Pharmacy, Phase, Price, Share, Tier};

/// Each kind of pharmacy, with its columns of type, amount, minimum and maximum.
const OUTLETS: [(&str, [&str; 4]); 4] = [
    (
        "preferred-retail",
        [
            "COST_TYPE_PREF",
            "COST_AMT_PREF",
            "COST_MIN_AMT_PREF",
            "COST_MAX_AMT_PREF",
        ],
    ),
    (
        "standard-retail",
        [
            "COST_TYPE_NONPREF",
            "COST_AMT_NONPREF",
            "COST_MIN_AMT_NONPREF",
            "COST_MAX_AMT_NONPREF",
        ],
    ),
    (
        "preferred-mail",
        [
            "COST_TYPE_MAIL_PREF",
            "COST_AMT_MAIL_PREF",
            "COST_MIN_AMT_MAIL_PREF",
            "COST_MAX_AMT_MAIL_PREF",
        ],
    ),
    (
        "standard-mail",
        [
            "COST_TYPE_MAIL_NONPREF",
            "COST_AMT_MAIL_NONPREF",
            "COST_MIN_AMT_MAIL_NONPREF",
            "COST_MAX_AMT_MAIL_NONPREF",
        ],
    ),
];

#[derive(Default)]
pub struct Costs {
    /// By the plan's id, with the place of its first row.
    pub by_plan: HashMap<String, (Origin, Vec<Cost>)>,
    tiers: HashMap<String, Tier>,
    pharmacies: HashMap<(&'static str, &'static str), Pharmacy>,
    prices: HashMap<String, Arc<Price>>,
    key: String,
}

impl Costs {
    pub fn read(&mut self, row: &Row, draft: &mut Draft) -> Result<(), String> {
        let phase = match row.get("COVERAGE_LEVEL") {
            "0" => Phase::BeforeDeductible,
            "1" => Phase::Initial,
            "2" => Phase::Gap,
            "3" => Phase::Catastrophic,
            _ => return Err("COVERAGE_LEVEL is not 0, 1, 2 or 3".into()),
        };
        // The codes are not in order of length.
        let supply = match row.get("DAYS_SUPPLY") {
            "1" => "1-month",
            "2" => "3-month",
            "3" => "other-supply",
            "4" => "2-month",
            _ => return Err("DAYS_SUPPLY is not 1, 2, 3 or 4".into()),
        };
        let tier = self
            .tiers
            .entry(row.required("TIER")?)
            .or_insert_with_key(|code| Tier::new(code, None));
        let (_, costs) = self
            .by_plan
            .entry(row.segment()?)
            .or_insert((row.origin, Vec::new()));
        for (outlet, columns @ [kind, amount, minimum, maximum]) in OUTLETS {
            row.key(
                &[
                    kind,
                    amount,
                    minimum,
                    maximum,
                    "COVERAGE_LEVEL",
                    "DED_APPLIES_YN",
                ],
                &mut self.key,
            );
            let price = self.prices.get(&self.key).cloned().unwrap_or_else(|| {
                let mut values = Values::of(row, draft);
                let price = Arc::new(price(&mut values, columns, phase));
                if values.is_clean {
                    self.prices.insert(self.key.clone(), price.clone());
                }
                price
            });
            let pharmacy = self
                .pharmacies
                .entry((supply, outlet))
                .or_insert_with(|| Pharmacy::new(&format!("{supply}-{outlet}"), None));
            costs.push(Cost {
                tier: tier.clone(),
                pharmacy: pharmacy.clone(),
                price,
            });
        }
        Ok(())
    }
}

fn price(values: &mut Values, [kind, amount, minimum, maximum]: [&str; 4], phase: Phase) -> Price {
    let option = match values.flag("DED_APPLIES_YN") {
        Answer::Yes if phase == Phase::Initial => Some(CostOption::new("after-deductible")),
        Answer::No if phase == Phase::Initial => Some(CostOption::new("deductible-waived")),
        _ => None,
    };
    let mut price = Price {
        phase: Some(phase),
        ..Price::default()
    };
    match values.row.get(kind) {
        "0" => {
            return Price {
                not_offered: true,
                ..price
            };
        }
        "" => return price,
        "1" => price.copay = Share::new(values.number(amount), option),
        "2" => {
            let fraction = values.number(amount);
            if let Some(complaint) = fraction.and_then(coinsurance::complaint) {
                values.is_clean = false;
                let finding = coinsurance::RATE_AS_PERCENT
                    .found(values.row.origin, format!("{amount} {complaint}"));
                values
                    .draft
                    .findings
                    .add(finding.on(&format!("row {}", values.row.origin.line)));
            }
            price.coinsurance = Share::new(fraction.map(coinsurance::percent_of_rate), option);
        }
        _ => values.unreadable(kind, "0, 1 or 2"),
    }
    let mut bound = |name| values.number(name).filter(|amount| !amount.is_zero());
    Price {
        minimum: bound(minimum),
        maximum: bound(maximum),
        ..price
    }
}

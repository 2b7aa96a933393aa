//! The beneficiary cost table: one row a plan, phase, tier and length of supply, with four prices.

use std::sync::Arc;

use foldhash::HashMap;

use super::by_plan::ByPlan;
use super::memo::Memo;
use super::row::{Header, Row, Values};
use super::supply::Supply;
use crate::load::draft::Draft;
use crate::model::{Answer, Cost, CostOption, Pharmacy, Phase, Price, Share, Tier};

/// Each outlet's columns of type, amount, minimum and maximum.
const PRICE_COLUMNS: [[&str; 4]; 4] = [
    [
        "COST_TYPE_PREF",
        "COST_AMT_PREF",
        "COST_MIN_AMT_PREF",
        "COST_MAX_AMT_PREF",
    ],
    [
        "COST_TYPE_NONPREF",
        "COST_AMT_NONPREF",
        "COST_MIN_AMT_NONPREF",
        "COST_MAX_AMT_NONPREF",
    ],
    [
        "COST_TYPE_MAIL_PREF",
        "COST_AMT_MAIL_PREF",
        "COST_MIN_AMT_MAIL_PREF",
        "COST_MAX_AMT_MAIL_PREF",
    ],
    [
        "COST_TYPE_MAIL_NONPREF",
        "COST_AMT_MAIL_NONPREF",
        "COST_MIN_AMT_MAIL_NONPREF",
        "COST_MAX_AMT_MAIL_NONPREF",
    ],
];
const SUBJECT_COLUMNS: [&str; 4] = ["COVERAGE_LEVEL", "TIER", "DAYS_SUPPLY", "TIER_SPECIALTY_YN"];

#[derive(Default)]
pub struct Costs {
    pub by_plan: ByPlan<PlanCosts>,
    // All costs share one value of each tier and pharmacy type, which makes them quick to sort.
    tiers: HashMap<String, Tier>,
    pharmacies: HashMap<Supply, [Pharmacy; 4]>,
    subjects: Memo<Subject>,
    prices: [Memo<Arc<Price>>; 4],
}

#[derive(Default)]
pub struct PlanCosts {
    pub costs: Vec<Cost>,
    pub specialty: Vec<(Tier, Answer)>,
}

/// What a row gives the prices of.
struct Subject {
    phase: Phase,
    tier: Tier,
    specialty: Answer,
    pharmacies: [Pharmacy; 4],
}

impl Costs {
    pub fn start(&mut self, header: &Header) {
        self.by_plan.start(header);
        self.subjects = Memo::new(header, &SUBJECT_COLUMNS);
        self.prices = PRICE_COLUMNS.map(|own| {
            Memo::new(
                header,
                &[&own[..], &["COVERAGE_LEVEL", "DED_APPLIES_YN"]].concat(),
            )
        });
    }

    pub fn read(&mut self, row: &Row, draft: &mut Draft) -> Result<(), String> {
        let subject = self.subjects.get(row, || {
            let phase = phase(row)?;
            let supply = Supply::of(row)?;
            let tier = (self.tiers.entry(row.required("TIER")?))
                .or_insert_with_key(|code| Tier::new(code, None));
            let pharmacies = (self.pharmacies.entry(supply)).or_insert_with(|| supply.pharmacies());
            let mut values = Values::of(row, draft);
            let subject = Subject {
                phase,
                tier: tier.clone(),
                specialty: values.flag("TIER_SPECIALTY_YN"),
                pharmacies: pharmacies.clone(),
            };
            Ok(values.reading(subject))
        })?;
        let plan = self.by_plan.entry(row)?;
        let is_noted =
            |(tier, answer): &(Tier, Answer)| *answer == subject.specialty && *tier == subject.tier;
        if subject.specialty != Answer::NotStated && !plan.specialty.iter().any(is_noted) {
            plan.specialty
                .push((subject.tier.clone(), subject.specialty));
        }
        for (outlet, columns) in PRICE_COLUMNS.into_iter().enumerate() {
            let price = self.prices[outlet].get(row, || {
                let mut values = Values::of(row, draft);
                let price = price(&mut values, columns, subject.phase);
                Ok(values.reading(Arc::new(price)))
            })?;
            plan.costs.push(Cost {
                tier: subject.tier.clone(),
                pharmacy: subject.pharmacies[outlet].clone(),
                price: price.clone(),
            });
        }
        Ok(())
    }
}

fn phase(row: &Row) -> Result<Phase, String> {
    match row.get("COVERAGE_LEVEL") {
        "0" => Ok(Phase::BeforeDeductible),
        "1" => Ok(Phase::Initial),
        "2" => Ok(Phase::Gap),
        "3" => Ok(Phase::Catastrophic),
        _ => Err("COVERAGE_LEVEL is not 0, 1, 2 or 3".into()),
    }
}

fn price(values: &mut Values, [kind, amount, minimum, maximum]: [&str; 4], phase: Phase) -> Price {
    let option = match values.flag("DED_APPLIES_YN") {
        Answer::Yes if phase == Phase::Initial => Some(CostOption::AfterDeductible),
        Answer::No if phase == Phase::Initial => Some(CostOption::DeductibleWaived),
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
        "2" => price.coinsurance = Share::new(values.rate(amount), option),
        _ => values.unreadable(kind, "0, 1 or 2"),
    }
    let mut bound = |name| values.number(name).filter(|amount| !amount.is_zero());
    Price {
        minimum: bound(minimum),
        maximum: bound(maximum),
        ..price
    }
}

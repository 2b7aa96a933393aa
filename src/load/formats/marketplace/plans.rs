//! A plan of `plans.json`, with its prices.

use std::ops::Range;
use std::sync::Arc;

use serde_json::Value;

use super::fields::{Faults, formularies, tier};
use crate::load::draft::{Draft, DraftPlan, Entry, NamedFormulary, PlanLink, Updated};
use crate::load::formats::coinsurance;
use crate::load::formats::json::value::{each, text};
use crate::model::text::slug;
use crate::model::{Contact, Cost, CostOption, Origin, Pharmacy, Plan, Price, Share, Source};

/// A HIOS id holds its state: 40308VA0240008.
const STATE_IN_PLAN_ID: Range<usize> = 5..7;

/// The keys that hold an address, and what each is for.
const LINKS: [(&str, &str); 4] = [
    ("summary_url", "Summary"),
    ("formulary_url", "Formulary"),
    ("marketing_url", "Marketing"),
    ("plan_contact", "Contact"),
];

pub fn read(value: &Value, origin: Origin, draft: &mut Draft) {
    let mut faults = Faults::default();
    let plan_id = text(&value["plan_id"]).unwrap_or_default();
    let mut plan = common_to_all_years(value, &plan_id);
    add_prices(&mut plan, value, &mut faults);
    for formulary in formularies(value, &mut faults) {
        draft
            .plans
            .push(of_one_year(&plan, &plan_id, formulary, origin));
    }
    faults.report(origin, &format!("plan {plan_id}"), draft);
}

fn common_to_all_years(value: &Value, plan_id: &str) -> Plan {
    let mut plan = Plan {
        name: text(&value["marketing_name"]).unwrap_or_else(|| plan_id.to_owned()),
        identifiers: vec![plan_id.to_owned()],
        kind: Some("Marketplace plan".into()),
        ..Plan::default()
    };
    for network in each(&value["network"]) {
        plan.networks.extend(text(&network["network_tier"]));
    }
    for (key, purpose) in LINKS {
        if let Some(address) = text(&value[key]) {
            let purpose = purpose.into();
            plan.contacts.push(Contact { purpose, address });
        }
    }
    if let Some(state) = plan_id.get(STATE_IN_PLAN_ID)
        && state.bytes().all(|byte| byte.is_ascii_uppercase())
    {
        plan.states.push(state.to_owned());
    }
    plan
}

fn add_prices(plan: &mut Plan, value: &Value, faults: &mut Faults) {
    for level in each(&value["formulary"]) {
        let Some(tier) = tier(level) else { continue };
        let mail_order = faults.flag(level, "mail_order");
        plan.mail_order.push((tier.clone(), mail_order));
        for sharing in each(&level["cost_sharing"]) {
            let pharmacy = text(&sharing["pharmacy_type"]).unwrap_or_else(|| "unnamed".into());
            plan.costs.push(Cost {
                tier: tier.clone(),
                pharmacy: Pharmacy::new(&slug(&pharmacy), None),
                price: Arc::new(price(sharing, faults)),
            });
        }
    }
}

/// The plan in the year of one of its formularies.
fn of_one_year(
    common: &Plan,
    plan_id: &str,
    formulary: NamedFormulary,
    origin: Origin,
) -> Entry<DraftPlan> {
    let mut plan = Plan {
        id: formulary.id.clone(),
        period: formulary.period,
        ..common.clone()
    };
    if let Some(start) = formulary.period.start {
        plan.name += &format!(" {}", start.first.year());
    }
    // A drug that names no year is on the plan's list in each.
    let of_any_year = NamedFormulary::with_id(plan_id.to_owned());
    // A plan that names no year finds each year's list by this.
    let formulary = NamedFormulary {
        identifier: Some(plan_id.to_owned()),
        ..formulary
    };
    Entry {
        source: Source {
            origin,
            name: format!("plan {}", plan.id),
        },
        updated: Updated::NOT_STATED,
        value: DraftPlan {
            plan,
            formularies: vec![PlanLink::AnyOf(vec![formulary, of_any_year])],
            ..DraftPlan::default()
        },
    }
}

fn price(sharing: &Value, faults: &mut Faults) -> Price {
    let option = |key: &str| {
        text(&sharing[key])
            .filter(|code| !code.eq_ignore_ascii_case("null"))
            .map(|code| CostOption::new(&code))
    };
    let fraction = faults.number(sharing, "coinsurance_rate");
    if let Some(complaint) = fraction.and_then(coinsurance::complaint) {
        let message = format!("coinsurance_rate {complaint}");
        faults.add(&coinsurance::RATE_AS_PERCENT, message, None);
    }
    Price {
        copay: Share::new(faults.number(sharing, "copay_amount"), option("copay_opt")),
        coinsurance: Share::new(
            fraction.map(coinsurance::percent_of_rate),
            option("coinsurance_opt"),
        ),
        ..Price::default()
    }
}

//! STU2's plans, formularies and areas.

use std::sync::Arc;

use serde_json::Value;

use super::datatypes::{self, coded, has_code, label, reference};
use super::extension::Extensions;
use crate::load::draft::{Area, DraftPlan, PlanLink};
use crate::load::formats::json::value::{decimal, each, one, text};
use crate::model::text::humanize;
use crate::model::{Contact, Cost, CostOption, Formulary, Plan, Price, Share};

pub const KIND: &str = "InsurancePlan";

pub fn formulary(resource: &Value, id: &str) -> Formulary {
    let benefits = each(&resource["plan"])
        .iter()
        .flat_map(|it| each(&it["specificCost"]))
        .flat_map(|it| each(&it["benefit"]));
    let mut tiers: Vec<_> = benefits
        .filter_map(|benefit| datatypes::tier(&benefit["type"]))
        .collect();
    tiers.sort();
    tiers.dedup();
    Formulary {
        id: id.to_owned(),
        name: text(&resource["name"]).unwrap_or_else(|| id.to_owned()),
        identifiers: datatypes::identifiers(resource),
        status: datatypes::status(&resource["status"]),
        period: datatypes::period(&resource["period"]),
        tiers,
        fictional: has_code(&resource["meta"]["security"], "HTEST"),
        source: None,
    }
}

pub fn plan(resource: &Value, id: &str, name: &str) -> DraftPlan {
    let holders = each(&resource["coverage"]).iter().chain([resource]);
    let links = holders.flat_map(|it| {
        Extensions::of(it)
            .values("FormularyReference")
            .collect::<Vec<_>>()
    });
    let mut networks: Vec<String> = [&resource["plan"], &resource["coverage"], resource]
        .into_iter()
        .flat_map(each)
        .flat_map(networks)
        .collect();
    networks.sort();
    networks.dedup();
    let areas = each(&resource["plan"])
        .iter()
        .chain([resource])
        .flat_map(|it| each(&it["coverageArea"]));
    let (areas, named_areas): (Vec<&Value>, Vec<&Value>) =
        areas.partition(|it| reference(it, "Location", name).is_some());
    DraftPlan {
        plan: Plan {
            id: id.to_owned(),
            name: text(&resource["name"]).unwrap_or_else(|| id.to_owned()),
            identifiers: datatypes::identifiers(resource),
            kind: each(&resource["type"])
                .first()
                .and_then(coded)
                .map(|(code, display)| display.unwrap_or_else(|| product_name(code))),
            status: datatypes::status(&resource["status"]),
            period: datatypes::period(&resource["period"]),
            areas: named_areas
                .into_iter()
                .filter_map(|area| text(&area["display"]))
                .collect(),
            networks,
            contacts: each(&resource["contact"])
                .iter()
                .flat_map(contacts)
                .collect(),
            costs: costs(resource),
            ..Plan::default()
        },
        formularies: links
            .filter_map(|link| reference(link, KIND, name))
            .map(PlanLink::Reference)
            .collect(),
        areas: areas
            .into_iter()
            .filter_map(|area| reference(area, "Location", name))
            .collect(),
        members: Vec::new(),
    }
}

fn product_name(code: String) -> String {
    match code.as_str() {
        "mediadv" => "Medicare Advantage".into(),
        "commhmo" => "Commercial HMO".into(),
        "commppo" => "Commercial PPO".into(),
        "qhp" => "Qualified health plan".into(),
        _ => code,
    }
}

fn networks(holder: &Value) -> Vec<String> {
    each(&holder["network"])
        .iter()
        .filter_map(|it| text(&it["display"]).or_else(|| text(&it["reference"])))
        .collect()
}

fn contacts(contact: &Value) -> Vec<Contact> {
    let purpose = match coded(&contact["purpose"]) {
        Some((code, _)) if code == "PATINF" => "Members".to_owned(),
        Some((code, _)) => humanize(&code),
        None => text(&contact["name"]["text"]).unwrap_or_else(|| "Contact".to_owned()),
    };
    let addresses = each(&contact["telecom"])
        .iter()
        .filter_map(|telecom| text(&telecom["value"]));
    addresses
        .map(|address| Contact {
            purpose: purpose.clone(),
            address,
        })
        .collect()
}

/// A product may also have dental and medical plans, whose costs are not a drug's.
pub fn is_drug_plan(plan: &Value) -> bool {
    coded(&plan["type"]).is_none()
        || has_code(&plan["type"], "drug")
        || has_code(&plan["type"], "DRUGPOL")
}

fn costs(resource: &Value) -> Vec<Cost> {
    let plans: Vec<&Value> = each(&resource["plan"])
        .iter()
        .filter(|plan| is_drug_plan(plan))
        .collect();
    let mut costs = Vec::new();
    for plan in &plans {
        let network =
            Some(networks(plan).join(", ")).filter(|names| plans.len() > 1 && !names.is_empty());
        for table in each(&plan["specificCost"]) {
            for benefit in each(&table["benefit"]) {
                let Some(pharmacy) = datatypes::pharmacy(&table["category"]) else {
                    continue;
                };
                let Some(tier) = datatypes::tier(&benefit["type"]) else {
                    continue;
                };
                // A second copay breaks the guide, but it was published, so it is shown.
                let coinsurances = shares(benefit, "coinsurance");
                for copay in shares(benefit, "copay") {
                    costs.extend(coinsurances.iter().map(|coinsurance| {
                        let price = Price {
                            copay: copay.clone(),
                            coinsurance: coinsurance.clone(),
                            network: network.clone(),
                            ..Price::default()
                        };
                        Cost {
                            tier: tier.clone(),
                            pharmacy: pharmacy.clone(),
                            price: Arc::new(price),
                        }
                    }));
                }
            }
        }
    }
    costs
}

/// The shares of one kind, or a lone `None`.
fn shares(benefit: &Value, kind: &str) -> Vec<Option<Share>> {
    /// Copays and coinsurances are paired each with each, so their number must be bounded.
    const MOST_SHARES: usize = 8;
    let unit = if kind == "copay" { "USD" } else { "%" };
    let own_unit = |cost: &Value| text(&one(&cost["value"])["code"]);
    // A cost that does not say its type must not vanish and leave the drug looking free.
    let is_untyped = |cost: &Value| {
        coded(&cost["type"]).is_none() && (own_unit(cost).as_deref() == Some("%")) == (unit == "%")
    };
    let costs = each(&benefit["cost"])
        .iter()
        .filter(|cost| has_code(&cost["type"], kind) || is_untyped(cost))
        .take(MOST_SHARES);
    let read = costs.map(|cost| {
        let option = each(&cost["qualifiers"])
            .first()
            .and_then(coded)
            .map(|(code, _)| CostOption::new(&code));
        let is_in_unit = own_unit(cost).map_or(!is_untyped(cost), |own| {
            own.eq_ignore_ascii_case(unit) || (own == "$" && unit == "USD")
        });
        Some(Share {
            amount: decimal(&one(&cost["value"])["value"]).filter(|_| is_in_unit),
            option,
        })
    });
    let shares: Vec<_> = read.collect();
    if shares.is_empty() {
        vec![None]
    } else {
        shares
    }
}

pub fn area(resource: &Value, id: &str) -> Area {
    let address = one(&resource["address"]);
    let parts: Vec<String> = ["city", "district", "state", "country"]
        .iter()
        .filter_map(|part| text(&address[part]))
        .collect();
    let name = text(&resource["name"])
        .or_else(|| text(&address["text"]))
        .or_else(|| Some(parts.join(", ")).filter(|joined| !joined.is_empty()))
        .or_else(|| text(&resource["description"]))
        .or_else(|| label(&resource["physicalType"]));
    Area {
        name: name.unwrap_or_else(|| id.to_owned()),
        state: text(&address["state"]),
    }
}

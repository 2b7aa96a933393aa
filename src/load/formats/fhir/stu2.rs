//! STU2's formularies and areas. Its plans have files of their own.

mod costs;
mod facts;
mod plans;

pub use plans::{drug_plans, names_formulary, plan};

use serde_json::Value;

use super::datatypes::{self, has_code, label};
use crate::load::draft::Area;
use crate::load::formats::json::value::{each, one, text};
use crate::model::Formulary;

pub const KIND: &str = "InsurancePlan";

pub fn formulary(resource: &Value, id: &str) -> Formulary {
    let benefits = each(&resource["plan"])
        .iter()
        .flat_map(|it| each(&it["specificCost"]))
        .flat_map(|it| each(&it["benefit"]));
    let mut tiers: Vec<_> = benefits
        .filter_map(|benefit| datatypes::tier(&benefit["type"]))
        .collect();
    tiers.sort_unstable();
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

//! What one extension says of a listing, in either generation of the guide.

use rust_decimal::Decimal;
use serde_json::Value;

use super::datatypes;
use super::extension::Extensions;
use crate::load::formats::json::value::{decimal, one, text};
use crate::model::{
    Allowance, Courses, DailyMaximum, Period, Pharmacy, QuantityLimit, Span, Status, Tier,
};

pub enum Statement {
    Tier(Tier),
    Status(Status),
    Period(Period),
    Flag(Flag, bool),
    Limit(QuantityLimit),
    Pharmacy(Pharmacy),
    Note(String),
    /// A reference, whose meaning may depend on the record around it.
    Alternative(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    PriorAuth,
    PriorAuthForNewStarts,
    StepTherapy,
    StepTherapyForNewStarts,
    QuantityLimit,
    MailOrder,
}

impl Statement {
    /// `None` for an extension that says nothing of the terms, or cannot be read.
    pub fn of(name: &str, extension: &Value) -> Option<Statement> {
        let value = Extensions(vec![(name, extension)]).value(name);
        let flag = |flag| Some(Statement::Flag(flag, value.as_bool()?));
        match name.to_ascii_lowercase().as_str() {
            "drugtierid" => datatypes::tier(value).map(Statement::Tier),
            "availabilitystatus" => datatypes::status(value).map(Statement::Status),
            "availabilityperiod" if !value.is_null() => {
                Some(Statement::Period(datatypes::period(value)))
            }
            "priorauthorization" => flag(Flag::PriorAuth),
            "priorauthorizationnewstartsonly" => flag(Flag::PriorAuthForNewStarts),
            "steptherapylimit" => flag(Flag::StepTherapy),
            "steptherapylimitnewstartsonly" => flag(Flag::StepTherapyForNewStarts),
            "quantitylimit" => flag(Flag::QuantityLimit),
            "mailorder" => flag(Flag::MailOrder),
            "quantitylimitdetail" => {
                let limit = limit(extension);
                (!limit.is_empty()).then_some(Statement::Limit(limit))
            }
            "pharmacybenefittype" => datatypes::pharmacy(value).map(Statement::Pharmacy),
            "additionalcoverageinformation" => Some(Statement::Note(value.as_str()?.to_owned())),
            "drugalternatives" => Some(Statement::Alternative(value.clone())),
            _ => None,
        }
    }
}

fn limit(detail: &Value) -> QuantityLimit {
    let parts = Extensions::parts(detail);
    let rolling = one(&parts.value("Rolling")["repeat"]);
    let daily = parts.value("MaximumDaily");
    let supply = one(&parts.value("DaysSupply")["repeat"]);
    let period = |repeat: &Value| span(&repeat["period"], &repeat["periodUnit"]);
    let bounds = &supply["boundsDuration"];
    QuantityLimit {
        rolling: decimal(&rolling["count"])
            .zip(period(rolling))
            .map(|(amount, per)| Allowance {
                amount,
                unit: None,
                per,
            }),
        daily: decimal(&daily["value"]).map(|amount| {
            Box::new(DailyMaximum {
                amount,
                unit: text(&daily["unit"])
                    .or_else(|| text(&daily["code"]))
                    .filter(|unit| unit != "1"),
                comparator: text(&daily["comparator"]),
            })
        }),
        courses: period(supply).map(|length| {
            Box::new(Courses {
                count: decimal(&supply["count"]).unwrap_or(Decimal::ONE),
                length,
                within: span(
                    &bounds["value"],
                    bounds.get("code").unwrap_or(&bounds["unit"]),
                ),
            })
        }),
        description: text(parts.value("Description")),
    }
}

/// The guide fixes the unit as days and lets it be left out.
fn span(length: &Value, unit: &Value) -> Option<Span> {
    Span::new(decimal(length)?, &text(unit).unwrap_or_else(|| "d".into()))
}

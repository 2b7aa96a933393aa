//! The fields that drugs and plans share, and what was wrong with them.

use rust_decimal::Decimal;
use serde_json::Value;

use crate::load::draft::{Draft, NamedFormulary};
use crate::load::formats::json::value::{decimal, each, quoted, text};
use crate::load::formats::rules::{UNREADABLE_RECORD, UNREADABLE_VALUE};
use crate::model::{Answer, Finding, Gap, Origin, Period, Rule, Tier};

/// Dental plans have the tier `NULL`.
pub fn tier(holder: &Value) -> Option<Tier> {
    text(&holder["drug_tier"])
        .filter(|code| !code.eq_ignore_ascii_case("null"))
        .map(|code| Tier::new(&code, None))
}

/// One for each year.
pub fn formularies(holder: &Value, faults: &mut Faults) -> Vec<NamedFormulary> {
    let Some(plan_id) = text(&holder["plan_id"]) else {
        let message = format!("an entry has no plan_id: {}", quoted(holder));
        faults.add(&UNREADABLE_RECORD, message, Some(Gap::Record));
        return Vec::new();
    };
    let mut formularies: Vec<NamedFormulary> = Vec::new();
    for year in each(&holder["years"]) {
        match text(year).and_then(|year| Some((Period::year(&year)?, year))) {
            Some((period, year)) => formularies.push(NamedFormulary {
                id: format!("{plan_id}-{year}"),
                identifier: Some(plan_id.clone()),
                period,
                ..NamedFormulary::default()
            }),
            None => faults.unreadable("years", year, "a year"),
        }
    }
    formularies.sort_unstable();
    formularies.dedup();
    if formularies.is_empty() {
        vec![NamedFormulary::with_id(plan_id)]
    } else {
        formularies
    }
}

/// Findings that do not yet know their record, so that records with the same text can share them.
#[derive(Default)]
pub struct Faults(Vec<Fault>);

struct Fault {
    rule: &'static Rule,
    message: String,
    gap: Option<Gap>,
}

impl Faults {
    pub fn add(&mut self, rule: &'static Rule, message: String, gap: Option<Gap>) {
        self.0.push(Fault { rule, message, gap });
    }

    fn unreadable(&mut self, key: &str, value: &Value, expected: &str) {
        let message = format!("{key} should be {expected} but is {}", quoted(value));
        self.add(&UNREADABLE_VALUE, message, Some(Gap::Value));
    }

    pub fn flag(&mut self, holder: &Value, key: &str) -> Answer {
        if !holder[key].is_null() && !holder[key].is_boolean() {
            self.unreadable(key, &holder[key], "true or false");
        }
        holder[key].as_bool().into()
    }

    pub fn number(&mut self, holder: &Value, key: &str) -> Option<Decimal> {
        let number = decimal(&holder[key]);
        if number.is_none() && !holder[key].is_null() {
            self.unreadable(key, &holder[key], "a number");
        } else if holder[key].is_string() {
            let message = format!(
                "{key} should be a number but is the text {}",
                quoted(&holder[key])
            );
            self.add(&UNREADABLE_VALUE, message, None);
        }
        number
    }

    pub fn report(&self, origin: Origin, resource: &str, draft: &mut Draft) {
        for fault in &self.0 {
            let finding = fault
                .rule
                .found(origin, fault.message.as_str())
                .on(resource);
            draft.findings.add(Finding {
                gap: fault.gap,
                ..finding
            });
        }
    }
}

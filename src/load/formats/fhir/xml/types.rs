//! What JSON says of an element and XML does not: whether it is a list, a number or a boolean.

use serde_json::Value;

pub fn repeats(parent: &str, name: &str) -> bool {
    const ALWAYS: &[&str] = &[
        "extension",
        "modifierExtension",
        "coding",
        "profile",
        "security",
        "tag",
        "link",
        "entry",
        "contained",
        "contact",
        "telecom",
        "coverage",
        "benefit",
        "plan",
        "specificCost",
        "cost",
        "qualifiers",
        "network",
        "coverageArea",
        "synonym",
        "alias",
        "line",
        "event",
        "issue",
        "relatedMedicationKnowledge",
        "medicineClassification",
        "classification",
    ];
    match name {
        "identifier" => parent.starts_with(char::is_uppercase) || parent == "plan",
        "type" => parent == "InsurancePlan" || parent == "Location",
        "reference" => parent == "relatedMedicationKnowledge",
        _ => ALWAYS.contains(&name),
    }
}

pub fn primitive(parent: &str, name: &str, text: String) -> Value {
    let is_typed = match name {
        "valueBoolean" | "deleted" | "valueDecimal" | "valueInteger" | "total" | "count"
        | "period" => true,
        "value" => matches!(
            parent,
            "value" | "valueQuantity" | "valueMoney" | "boundsDuration"
        ),
        _ => false,
    };
    match is_typed.then(|| serde_json::from_str(&text)) {
        Some(Ok(typed @ (Value::Bool(_) | Value::Number(_)))) => typed,
        _ => Value::String(text),
    }
}

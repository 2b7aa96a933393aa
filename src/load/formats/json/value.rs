//! Forgiving ways to read a parsed value. What they forgive, the checks report.

use rust_decimal::Decimal;
use serde_json::{Number, Value};

use crate::model::text::{excerpt, stated, without_point};

/// The elements of an array. A lone value counts as an array of one.
pub fn each(value: &Value) -> &[Value] {
    match value {
        Value::Array(elements) => elements,
        Value::Null => &[],
        lone => std::slice::from_ref(lone),
    }
}

/// A value that should stand alone, even if it is wrapped in an array.
pub fn one(value: &Value) -> &Value {
    match each(value) {
        [lone] => lone,
        _ => &Value::Null,
    }
}

/// A string as one printable line. A code written as a number counts.
pub fn text(value: &Value) -> Option<String> {
    match one(value) {
        Value::String(text) => stated(text),
        Value::Number(number) => Some(without_point(&number.to_string()).to_owned()),
        _ => None,
    }
}

/// A number with the digits that were published. A number in quotes counts.
pub fn decimal(value: &Value) -> Option<Decimal> {
    let digits = match one(value) {
        Value::String(text) => text.trim().parse::<Number>().ok()?.to_string(),
        other => other.as_number()?.to_string(),
    };
    let exact = Decimal::from_str_exact(&digits).or_else(|_| Decimal::from_scientific(&digits));
    exact.ok().map(|number| number.normalize())
}

/// A value as it stood in the file, shortened for a message.
pub fn quoted(value: &Value) -> String {
    excerpt(&value.to_string())
}

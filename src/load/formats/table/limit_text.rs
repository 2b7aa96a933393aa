//! Reads a quantity limit from words. What is not wholly understood is kept as written.

use rust_decimal::Decimal;

use crate::model::text::stated;
use crate::model::{Allowance, Courses, DailyMaximum, QuantityLimit, Span};

pub fn parse(text: &str) -> QuantityLimit {
    let mut limit = QuantityLimit::default();
    let mut rest: Vec<&str> = Vec::new();
    for part in text.split(';').map(str::trim) {
        let spaced = part
            .replace('/', " per ")
            .replace(" daily", " per day")
            .replace(" every ", " per ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let (what, per) = words.split_at(
            words
                .iter()
                .position(|word| word.eq_ignore_ascii_case("per"))
                .unwrap_or(words.len()),
        );
        if read_part(what, per.get(1..).and_then(span), &mut limit).is_none() {
            rest.push(part);
        }
    }
    QuantityLimit {
        description: stated(&rest.join("; ")),
        ..limit
    }
}

fn read_part(what: &[&str], per: Option<Span>, limit: &mut QuantityLimit) -> Option<()> {
    let per = per?;
    match what {
        [length, unit, "of", "therapy"] if limit.courses.is_none() => {
            limit.courses = Some(Courses {
                count: Decimal::ONE,
                length: span(&[length, unit])?,
                within: Some(per),
            });
        }
        [count, "courses", "of", length @ ..] if limit.courses.is_none() => {
            limit.courses = Some(Courses {
                count: number(count)?,
                length: span(length)?,
                within: Some(per),
            });
        }
        ["max", rest @ ..] if limit.daily.is_none() && per == Span::days(Decimal::ONE) => {
            let (amount, unit) = amount(rest)?;
            limit.daily = Some(DailyMaximum {
                amount,
                unit,
                comparator: None,
            });
        }
        _ if limit.rolling.is_none() => {
            let (amount, unit) = amount(what)?;
            limit.rolling = Some(Allowance { amount, unit, per });
        }
        _ => return None,
    }
    Some(())
}

fn number(text: &str) -> Option<Decimal> {
    text.parse().ok().map(|number: Decimal| number.normalize())
}

fn amount(words: &[&str]) -> Option<(Decimal, Option<String>)> {
    match words {
        [amount] => Some((number(amount)?, None)),
        // "2 fills per 30 days" counts fills, not the drug.
        [amount, unit] if !unit.starts_with("fill") && !unit.starts_with("day") => {
            Some((number(amount)?, stated(unit)))
        }
        _ => None,
    }
}

fn span(words: &[&str]) -> Option<Span> {
    match words {
        // "30/30" is so many in so many days.
        [alone] => number(alone)
            .map(Span::days)
            .or_else(|| Span::new(Decimal::ONE, alone)),
        [length, unit] => Span::new(number(length)?, unit),
        _ => None,
    }
}

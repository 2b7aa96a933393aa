//! Whether a quantity limit got tighter. Amounts are compared as daily rates.

use rust_decimal::Decimal;

use crate::model::QuantityLimit;

/// A unit that only one side gives is no difference.
pub fn is_same(old: &QuantityLimit, new: &QuantityLimit) -> bool {
    let bare = |limit: &QuantityLimit| {
        let mut bare = limit.clone();
        bare.rolling.iter_mut().for_each(|it| it.unit = None);
        bare.daily.iter_mut().for_each(|it| it.unit = None);
        bare.words()
    };
    old.words() == new.words() || (units_agree(old, new) && bare(old) == bare(new))
}

fn units_agree(old: &QuantityLimit, new: &QuantityLimit) -> bool {
    let unit = |limit: &QuantityLimit| {
        let unit = limit
            .rolling
            .as_ref()
            .and_then(|it| it.unit.as_ref())
            .or(limit.daily.as_ref().and_then(|it| it.unit.as_ref()));
        unit.map(|unit| unit.to_lowercase().trim_end_matches('s').to_owned())
    };
    unit(old).zip(unit(new)).is_none_or(|(old, new)| old == new)
}

/// True if any part got tighter. `None` where the parts cannot be compared.
pub fn is_tighter(old: &QuantityLimit, new: &QuantityLimit) -> Option<bool> {
    let (before, after) = (measures(old), measures(new));
    if !units_agree(old, new) || before == [None; 3] || after == [None; 3] {
        return None;
    }
    if before.iter().zip(&after).any(|(before, after)| {
        before
            .zip(*after)
            .is_some_and(|(before, after)| after < before)
    }) {
        return Some(true);
    }
    // A cap by the day is one more way to state the rate, but a cap on days of therapy is a limit of its own.
    let appears = |from: &[Option<Decimal>; 3], to: &[Option<Decimal>; 3]| {
        [0, 2]
            .iter()
            .any(|at| from[*at].is_none() && to[*at].is_some())
    };
    match (appears(&before, &after), appears(&after, &before)) {
        (true, true) => None,
        (true, false) => Some(true),
        _ if old.description != new.description && before == after => None,
        _ => Some(false),
    }
}

/// The most a day over time, the most on any one day, and the share of days with therapy.
fn measures(limit: &QuantityLimit) -> [Option<Decimal>; 3] {
    let rolling = limit
        .rolling
        .as_ref()
        .and_then(|it| it.amount.checked_div(it.per.in_days()?));
    let daily = limit.daily.as_ref().map(|it| it.amount);
    let courses = limit.courses.as_ref().and_then(|it| {
        it.count
            .checked_mul(it.length.in_days()?)?
            .checked_div(it.within.as_ref()?.in_days()?)
    });
    [rolling.into_iter().chain(daily).min(), daily, courses]
}

//! Whether a quantity limit got tighter. Amounts are compared as daily rates.

use rust_decimal::Decimal;

use crate::model::QuantityLimit;

/// A unit that only one side gives is no difference.
pub fn is_same(old: &QuantityLimit, new: &QuantityLimit) -> bool {
    let bare = |limit: &QuantityLimit| {
        let mut bare = limit.clone();
        if let Some(rolling) = &mut bare.rolling {
            rolling.unit = None;
        }
        if let Some(daily) = &mut bare.daily {
            daily.unit = None;
        }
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
    let before = measures(old);
    let after = measures(new);
    if !units_agree(old, new) || before == Measures::default() || after == Measures::default() {
        return None;
    }
    let falls = |from: Option<Decimal>, to: Option<Decimal>| {
        from.zip(to).is_some_and(|(from, to)| to < from)
    };
    if falls(before.rate, after.rate)
        || falls(before.daily, after.daily)
        || falls(before.share_of_days, after.share_of_days)
    {
        return Some(true);
    }
    // A cap by the day is one more way to state the rate, but a cap on days of therapy is a limit of its own.
    let appears = |from: &Measures, to: &Measures| {
        (from.rate.is_none() && to.rate.is_some())
            || (from.share_of_days.is_none() && to.share_of_days.is_some())
    };
    match (appears(&before, &after), appears(&after, &before)) {
        (true, true) => None,
        (true, false) => Some(true),
        _ if old.description != new.description && before == after => None,
        _ => Some(false),
    }
}

#[derive(Default, PartialEq)]
struct Measures {
    /// The most a day over time.
    rate: Option<Decimal>,
    /// The most on any one day.
    daily: Option<Decimal>,
    /// The share of days with therapy.
    share_of_days: Option<Decimal>,
}

fn measures(limit: &QuantityLimit) -> Measures {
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
    Measures {
        rate: rolling.into_iter().chain(daily).min(),
        daily,
        share_of_days: courses,
    }
}

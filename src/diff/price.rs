//! Whether a price went up for a patient.

use rust_decimal::Decimal;

use crate::model::{CostOption, Price, Share};

/// `None` where it depends on the drug's price or the patient's deductible.
pub fn is_dearer(old: &Price, new: &Price) -> Option<bool> {
    if old.not_offered != new.not_offered {
        return Some(new.not_offered);
    } else if !old.is_stated() || !new.is_stated() || old.remarks != new.remarks {
        return None;
    }
    match (rises(old, new), rises(new, old)) {
        (true, false) => Some(true),
        (true, true) => None,
        (false, _) if has_unweighed_change(old, new) => None,
        (false, true) => Some(false),
        (false, false) => (without_shares(old) == without_shares(new)).then_some(false),
    }
}

fn rises(from: &Price, to: &Price) -> bool {
    let mut pairs = burdens(from).into_iter().zip(burdens(to));
    pairs.any(|(from, to)| to > from)
}

/// The measures of a price, in each of which more is worse.
fn burdens(price: &Price) -> [Decimal; 7] {
    let (copay, mut coinsurance) = price.amounts();
    let copay = price.ceiling().unwrap_or(copay);
    // Where the lesser is due, a copay alone is never less than a copay with a coinsurance.
    if price.ceiling().is_some() && price.coinsurance.is_none() {
        coinsurance = Decimal::ONE_HUNDRED;
    }
    let is_conditional = price.is_conditional();
    // One share may be spared the deductible that the other waits for.
    let is_held_back = |amount: Decimal, share: &Option<Share>| {
        let option = share.as_ref().and_then(|it| it.option.as_ref());
        !amount.is_zero() && option.map_or(is_conditional, CostOption::is_conditional)
    };
    [
        u8::from(is_conditional).into(),
        u8::from(is_held_back(copay, &price.copay)).into(),
        u8::from(is_held_back(coinsurance, &price.coinsurance)).into(),
        copay,
        coinsurance,
        price.minimum.unwrap_or_default(),
        price.most_due().unwrap_or(Decimal::MAX),
    ]
}

/// Nothing says how a copay before the deductible compares with one after it, or what a payer's
/// own condition costs.
fn has_unweighed_change(old: &Price, new: &Price) -> bool {
    let is_before = |price: &Price| {
        price
            .options()
            .any(|it| *it == CostOption::BeforeDeductible)
    };
    let is_retimed =
        old.is_conditional() && new.is_conditional() && is_before(old) != is_before(new);
    let is_new_and_own = |option: &CostOption| {
        matches!(option, CostOption::PayersOwn(_)) && old.options().all(|it| it != option)
    };
    is_retimed || new.options().any(is_new_and_own)
}

fn without_shares(price: &Price) -> Price {
    Price {
        copay: None,
        coinsurance: None,
        ..price.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Those of STU1, STU2 and the marketplace format, and none.
    const OPTIONS: [&str; 10] = [
        "",
        "after-deductible",
        "before-deductible",
        "charge",
        "coinsurance-not-applicable",
        "copay-not-applicable",
        "deductible-waived",
        "no-charge",
        "no-charge-after-deductible",
        "not-applicable",
    ];

    fn price(copay: (u32, &str), coinsurance: (u32, &str)) -> Price {
        let share = |(amount, option): (u32, &str)| {
            let option = (!option.is_empty()).then(|| CostOption::new(option));
            Share::new(Some(amount.into()), option)
        };
        Price {
            copay: share(copay),
            coinsurance: share(coinsurance),
            ..Price::default()
        }
    }

    #[test]
    fn no_combination_of_options_loses_the_deductible() {
        for (dollars, percent) in [(0, 0), (10, 0), (0, 20), (10, 20)] {
            let plain = price((dollars, "charge"), (percent, "charge"));
            for (first, second) in OPTIONS.iter().flat_map(|a| OPTIONS.map(|b| (*a, b))) {
                let price = price((dollars, first), (percent, second));
                let words = price.words();
                let mut is_subject = false;
                for timing in ["after-deductible", "before-deductible", "deductible-waived"] {
                    let is_given = first.contains(timing) || second.contains(timing);
                    let is_said = words.contains(&timing.replace('-', " "));
                    assert_eq!(is_said, is_given, "{first}, {second}: {words}");
                    is_subject |= is_given && timing != "deductible-waived";
                }
                if price.is_stated() {
                    assert_eq!(is_dearer(&plain, &price), Some(is_subject), "{words}");
                    assert_eq!(is_dearer(&price, &plain), Some(false), "{words}");
                }
            }
        }
    }

    #[test]
    fn a_range_and_the_insulin_cap_are_weighed_by_the_most_that_is_due() {
        let flat = |dollars| price((dollars, ""), (0, ""));
        let range = Price {
            maximum: Some(5.into()),
            ..flat(0)
        };
        assert_eq!(is_dearer(&flat(0), &range), Some(true));
        assert_eq!(is_dearer(&flat(2), &range), None);
        assert_eq!(is_dearer(&flat(9), &range), Some(false));
        let insulin = |dollars, cap: Option<u32>| Price {
            shares: crate::model::Shares::Lesser,
            maximum: cap.map(Decimal::from),
            ..price((dollars, ""), (25, ""))
        };
        let low = insulin(30, None);
        let capped = insulin(40, Some(35));
        assert_eq!(is_dearer(&low, &capped), Some(true));
        assert_eq!(is_dearer(&capped, &low), Some(false));
    }

    #[test]
    fn each_shares_condition_is_weighed_and_what_cannot_be_is_unknown() {
        let later = (20, "after-deductible");
        let free = (0, "no-charge");
        for (old, new, coinsurance, is_worse) in [
            ("deductible-waived", "after-deductible", later, Some(true)),
            ("after-deductible", "deductible-waived", later, Some(false)),
            ("after-deductible", "before-deductible", free, None),
            ("charge", "charge-after-cap", free, Some(true)),
            ("charge", "per-day", free, None),
        ] {
            let [old, new] = [old, new].map(|option| price((10, option), coinsurance));
            assert_eq!(is_dearer(&old, &new), is_worse, "{}", new.words());
        }
    }
}

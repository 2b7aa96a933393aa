//! Holds typed numbers against a name's amounts. Numbers are never fuzzy.

use rust_decimal::Decimal;

use super::query::Query;
use super::typed::Number;
use crate::drug::amount::{Amount, Fit, starts_with};
use crate::drug::lexicon;
use crate::drug::name::Name;

/// How well all the numbers fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Agreement {
    pub worst: Fit,
    /// Set when the strengths were typed in another order than the ingredients: the first
    /// ingredient that was named, and the strength that was typed first.
    pub crossed: Option<(usize, Option<Decimal>)>,
}

impl Number {
    pub fn fit(&self, named: &Amount, name: &Name) -> Option<Fit> {
        let grows_into = |typed: &String| {
            let is_small = named.is_strength() && named.value() < Decimal::ONE;
            starts_with(named.written, typed)
                || (is_small
                    && starts_with(
                        named
                            .value()
                            .saturating_mul(Decimal::ONE_THOUSAND)
                            .normalize(),
                        typed,
                    ))
        };
        let fit = self.amount.fit(named, name.size()).or_else(|| {
            self.unfinished
                .as_ref()
                .filter(|typed| grows_into(typed))
                .map(|_| Fit::Prefix)
        });
        // A pen of 0.5 ML at 3 MG/ML is the 1.5 mg pen, and never the 3 mg one.
        fit.filter(|fit| {
            !matches!(fit, Fit::Concentration | Fit::Prefix) || !name.is_dose_in_a_device(named)
        })
    }
}

/// `None` unless each number has an amount of its own in the name. `is_code` excuses a number that
/// is the drug's RxCUI.
pub fn agree(query: &Query, name: &Name, is_code: impl Fn(usize) -> bool) -> Option<Agreement> {
    let numbers = || {
        query
            .numbers
            .iter()
            .enumerate()
            .filter(|(at, _)| !is_code(*at))
            .map(|(_, number)| number)
    };
    let among = |is_open: &dyn Fn(usize) -> bool| assign(query, name, numbers(), is_open);
    let (worst, taken) = match query.numbers.len() {
        1 if name.is_known_by_sum => {
            among(&|at| at >= name.amounts.len() || !name.amounts[at].is_strength())?
        }
        // In "5-500 MG, 10-1000 MG" there is no 5-1000.
        2.. if name.combinations.len() > 1 => {
            let is_apart = |at: usize| name.combinations.iter().all(|other| !other.contains(&at));
            name.combinations
                .iter()
                .filter_map(|own| among(&|at| own.contains(&at) || is_apart(at)))
                .min()?
        }
        _ => among(&|_| true)?,
    };
    Some(Agreement {
        worst,
        crossed: crossing(query, name, &taken)?,
    })
}

/// The worst fit, and the place of each number's amount. The spoken amounts come after the name's own.
fn assign<'a>(
    query: &Query,
    name: &Name,
    mut numbers: impl Iterator<Item = &'a Number>,
    is_open: &dyn Fn(usize) -> bool,
) -> Option<(Fit, Vec<usize>)> {
    let (mut worst, mut taken) = (Fit::Exact, Vec::new());
    while let Some(number) = numbers.next() {
        let best = |fit: &dyn Fn(&Amount) -> Option<Fit>| {
            let free = name
                .amounts
                .iter()
                .chain(&name.spoken)
                .enumerate()
                .filter(|(at, _)| is_open(*at) && !taken.contains(at));
            free.filter_map(|(at, named)| Some((fit(named)?, at, named.is_strength())))
                .min()
        };
        let (fit, at, is_strength) = match number
            .as_ratio
            .and_then(|ratio| best(&|named| ratio.fit(named, None)))
        {
            // "5/325" on its own could be any liquid of that ratio, so a ratio needs a name beside it.
            Some(found) if !query.words.is_empty() => numbers.next().map(|_| found)?,
            _ => best(&|named| number.fit(named, name))?,
        };
        if number.amount.is_bare() && fit == Fit::Restated && is_strength && query.words.is_empty()
        {
            return None;
        }
        taken.push(at);
        worst = worst.max(fit);
    }
    Some((worst, taken))
}

/// In a combination each strength belongs to one ingredient. The outer `None` says that the query plainly
/// gives a strength to an ingredient that has another: "amlodipine 10" is not amlodipine 5 / benazepril 10.
fn crossing(
    query: &Query,
    name: &Name,
    taken: &[usize],
) -> Option<Option<(usize, Option<Decimal>)>> {
    if !name.pairs_strengths() {
        return Some(None);
    }
    let part_of = |at: &usize| {
        name.amounts.get(*at)?.is_strength().then(|| {
            name.amounts[..*at]
                .iter()
                .filter(|it| it.is_strength())
                .count()
        })
    };
    let measured: Vec<usize> = taken.iter().filter_map(part_of).collect();
    // Each ingredient that the query names, with the place of its word.
    let mut named: Vec<(usize, usize)> = Vec::new();
    for (place, word) in query.words.iter().enumerate() {
        let names_it = |part: &String| {
            part.split(' ').any(|own| {
                lexicon::expand(word).any(|long| own == long)
                    || (word.len() > 2 && own.starts_with(word))
            })
        };
        let part = name
            .parts
            .iter()
            .enumerate()
            .position(|(at, part)| names_it(part) && !named.iter().any(|(own, _)| *own == at));
        named.extend(part.map(|part| (part, place)));
    }
    let same = |a: usize, b: usize| name.strength_of(a) == name.strength_of(b);
    if named.is_empty() || measured.is_empty() {
        return Some(None);
    } else if !measured
        .iter()
        .any(|part| named.iter().any(|(own, _)| same(*own, *part)))
    {
        return None;
    }
    let is_crossed = named.len() == measured.len()
        && !named
            .iter()
            .zip(&measured)
            .all(|((own, _), part)| same(*own, *part));
    let follows_its_word = |at: usize| {
        let after = query.numbers[at].after_words;
        named[at].1 < after && named.get(at + 1).is_none_or(|(_, next)| after <= *next)
    };
    let is_explicit = query.numbers.len() == named.len() && (0..named.len()).all(follows_its_word);
    (!(is_crossed && is_explicit))
        .then(|| is_crossed.then(|| (named[0].0, name.strength_of(measured[0]))))
}

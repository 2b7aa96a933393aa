//! Holds typed numbers against a name's amounts. Numbers are never fuzzy.

use super::amount::{Amount, Fit, starts_with};
use super::lexicon;
use super::name::Name;
use super::query::{Number, Query};

/// How well all the numbers fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Agreement {
    pub worst: Fit,
    /// The strengths were typed in another order than the ingredients.
    pub is_crossed: bool,
}

impl Number {
    pub fn fit(&self, named: &Amount, size: Option<&Amount>) -> Option<Fit> {
        let grows_into = |typed: &String| {
            let in_micrograms = named.value().saturating_mul(rust_decimal::Decimal::ONE_THOUSAND).normalize();
            starts_with(named.written, typed)
                || (named.is_strength()
                    && named.value() < rust_decimal::Decimal::ONE
                    && starts_with(in_micrograms, typed))
        };
        self.amount
            .fit(named, size)
            .or_else(|| self.unfinished.as_ref().filter(|typed| grows_into(typed)).map(|_| Fit::Prefix))
    }
}

/// `None` unless each number has an amount of its own in the name. `is_code` excuses a number that
/// is the drug's RxCUI.
pub fn agree(query: &Query, name: &Name, is_code: impl Fn(usize) -> bool) -> Option<Agreement> {
    let size = name.size();
    let mut taken: Vec<usize> = Vec::new();
    let mut worst = Fit::Exact;
    let mut numbers = query.numbers.iter().enumerate().filter(|(at, _)| !is_code(*at)).map(|(_, number)| number);
    while let Some(number) = numbers.next() {
        let best = |fit: &dyn Fn(&Amount) -> Option<Fit>| {
            name.amounts
                .iter()
                .enumerate()
                .filter(|(at, _)| !taken.contains(at))
                .filter_map(|(at, named)| Some((fit(named)?, at)))
                .min()
        };
        let (fit, at) = match number.as_ratio.and_then(|ratio| best(&|named| ratio.fit(named, size))) {
            // "5/325" on its own could be any liquid of that ratio, so a ratio needs a name beside it.
            Some(found) if !query.words.is_empty() => numbers.next().map(|_| found)?,
            _ => best(&|named| number.fit(named, size))?,
        };
        let is_converted = number.amount.is_bare() && fit == Fit::Restated && name.amounts[at].is_strength();
        if is_converted && query.words.is_empty() {
            return None;
        }
        taken.push(at);
        worst = worst.max(fit);
    }
    Some(Agreement { worst, is_crossed: is_crossed(query, name, &taken)? })
}

/// In a combination each strength belongs to one ingredient. `None` when the query plainly gives
/// a strength to an ingredient that has another: "amlodipine 10" is not amlodipine 5 / benazepril 10.
fn is_crossed(query: &Query, name: &Name, taken: &[usize]) -> Option<bool> {
    if name.parts.len() < 2 || name.is_pack || name.strengths().count() != name.parts.len() {
        return Some(false);
    }
    let part_of = |amount: &usize| {
        name.amounts[*amount]
            .is_strength()
            .then(|| name.amounts[..*amount].iter().filter(|it| it.is_strength()).count())
    };
    let measured: Vec<usize> = taken.iter().filter_map(part_of).collect();
    // Each ingredient that the query names, with the place of its word.
    let mut named: Vec<(usize, usize)> = Vec::new();
    for (place, word) in query.words.iter().enumerate() {
        let names_it = |part: &String| {
            part.split(' ')
                .any(|own| lexicon::expand(word).any(|long| own == long) || (word.len() > 2 && own.starts_with(word)))
        };
        let part = name
            .parts
            .iter()
            .enumerate()
            .position(|(at, part)| names_it(part) && !named.iter().any(|(own, _)| *own == at));
        named.extend(part.map(|part| (part, place)));
    }
    let strength = |part: usize| name.strengths().nth(part).map(Amount::rate);
    let same = |a: usize, b: usize| strength(a) == strength(b);
    if named.is_empty() || measured.is_empty() {
        return Some(false);
    } else if !measured.iter().any(|part| named.iter().any(|(own, _)| same(*own, *part))) {
        return None;
    }
    let is_crossed =
        named.len() == measured.len() && !named.iter().zip(&measured).all(|((own, _), part)| same(*own, *part));
    let follows_its_word = |at: usize| {
        let after = query.numbers[at].after_words;
        named[at].1 < after && named.get(at + 1).is_none_or(|(_, next)| after <= *next)
    };
    let is_explicit = query.numbers.len() == named.len() && (0..named.len()).all(follows_its_word);
    (!(is_crossed && is_explicit)).then_some(is_crossed)
}

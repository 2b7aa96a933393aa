//! Finds where a prescription stops naming the drug and starts saying how to take it.

use super::items::{Item, Meaning};
use crate::drug::amount::Unit;
use crate::drug::shape::{Forms, Routes, Shape};
use crate::drug::strength::{Quantity, Strength};
use crate::drug::tables::Word;
use crate::drug::token::{Joint, Tokens};

/// What directions let slip about the product. It counts only where the name leaves it open.
#[derive(Default)]
pub struct Directed {
    pub routes: Option<Routes>,
    /// A patch, a spray or the like. "1 tablet" is said too loosely to count.
    pub forms: Option<Forms>,
    pub strength: Option<Strength>,
    /// How often it is used, as the tables word it.
    pub rhythm: Option<&'static str>,
}

/// Nobody takes more at once, so a larger number before "tablets" may be a strength.
pub const MOST_AT_ONCE: f64 = 4.0;

/// The items that describe the product, and the directions after them.
pub fn split<'a>(tokens: &Tokens, items: &'a [Item]) -> (Vec<Item>, &'a [Item]) {
    let mut kept: Vec<Item> = Vec::new();
    let mut has_name = false;
    // Whether the latest drug that was named has its strength.
    let mut has_strength = false;
    for (at, item) in items.iter().enumerate() {
        let after = &items[at + 1..];
        let next = after.first();
        let is_past_the_name = has_strength || kept.last().is_some_and(is_a_form);
        let is_prose =
            is_past_the_name && is_unknown(item) && !items[at..].iter().any(tells_the_product);
        if has_name && (is_prose || starts_directions(tokens, item, after, has_strength)) {
            return (kept, &items[at..]);
        }
        match &item.meaning {
            Meaning::Word(Word::Direction(_)) => continue,
            Meaning::Quantity(_) if !has_name && is_count(item, next) => continue,
            Meaning::Quantity(Quantity::Strength(strength)) => {
                if has_strength && is_package_size(strength) {
                    continue;
                }
                has_strength = has_name;
            }
            Meaning::Quantity(Quantity::Millilitres(_)) if has_name => continue,
            Meaning::Ingredient(..) | Meaning::Brand(..) => {
                has_name = true;
                has_strength &= !is_joined(tokens, item, kept.last());
            }
            // A word such as "Rx" or "continue" may come before a name that is known.
            Meaning::Unknown => has_name |= !items[at..].iter().any(Item::names_a_drug),
            _ => {}
        }
        kept.push(item.clone());
    }
    (kept, &[])
}

/// A second ingredient has a strength of its own, but a brand in brackets has not.
fn is_joined(tokens: &Tokens, item: &Item, before: Option<&Item>) -> bool {
    matches!(item.meaning, Meaning::Ingredient(..))
        && (tokens.joint(item.run.start) != Some(Joint::Bracket)
            || before.is_some_and(|it| it.strength().is_none()))
}

fn starts_directions(tokens: &Tokens, item: &Item, after: &[Item], has_strength: bool) -> bool {
    let next = after.first();
    let is_numbered = tokens.joint(item.run.start) == Some(Joint::Hash);
    match &item.meaning {
        Meaning::Word(Word::Direction(_)) => true,
        // "Insert" is a form, but a verb before a count.
        Meaning::Word(Word::Shape(shape)) if shape.forms == Forms::INSERT => {
            next.is_some_and(is_few)
        }
        Meaning::Word(Word::With) => !next.is_some_and(|it| it.names_a_drug() || is_unknown(it)),
        // The 3 of "codeine #3" is a strength.
        Meaning::Quantity(_) if is_numbered => has_strength || !is_few(item),
        // The 3 of "Catapres-TTS-3 patch" is part of the name.
        Meaning::Quantity(_) if !has_strength && ends_a_name(tokens, item) => false,
        Meaning::Quantity(Quantity::Strength(strength)) if strength.is_bare() => {
            let is_counted = matches!(next.and_then(Item::word), Some(Word::Counted(_)));
            follows_a_tally(tokens, after)
                || is_count(item, next)
                || (has_strength && (is_few(item) || !is_counted))
        }
        _ => false,
    }
}

/// Whether a dash, with no space, ties a number to the word before it.
fn ends_a_name(tokens: &Tokens, item: &Item) -> bool {
    let at = item.run.start;
    let Some(before) = at.checked_sub(1) else {
        return false;
    };
    tokens.joint(at) == Some(Joint::Dash)
        && tokens.span(before..at).end + 1 == tokens.span(item.run.clone()).start
}

/// Whether these items follow a tally, as "refills" follows the 3 of "3 refills".
pub fn follows_a_tally(tokens: &Tokens, after: &[Item]) -> bool {
    let Some((word, rest)) = after.split_first() else {
        return false;
    };
    match tokens.text(word.run.start) {
        "times" | "weeks" => true,
        // In "50, refills" and "50 refills: 2" the 50 is a strength.
        "refill" | "refills" => {
            tokens.joint(word.run.start) <= Some(Joint::Space)
                && !starts_with_a_lone_number(tokens, rest)
        }
        _ => false,
    }
}

/// A number that belongs to the word before it, since it counts nothing after it.
fn starts_with_a_lone_number(tokens: &Tokens, items: &[Item]) -> bool {
    let Some((item, rest)) = items.split_first() else {
        return false;
    };
    let counts_times = rest
        .first()
        .is_some_and(|it| tokens.text(it.run.start) == "times");
    tokens.joint(item.run.start) <= Some(Joint::Space)
        && item.strength().is_some_and(Strength::is_bare)
        && !is_count(item, rest.first())
        && !counts_times
}

fn is_a_form(item: &Item) -> bool {
    matches!(item.word(), Some(Word::Shape(shape) | Word::Counted(shape)) if !shape.forms.is_all())
}

/// What follows an unknown word is set aside with it, unless that would hide one of these.
fn tells_the_product(item: &Item) -> bool {
    item.names_a_drug()
        || item.strength().is_some_and(|it| !it.is_bare())
        || matches!(item.word(), Some(Word::Shape(shape)) if !shape.releases.is_all() || !shape.forms.is_all())
}

fn is_unknown(item: &Item) -> bool {
    matches!(item.meaning, Meaning::Unknown)
}

/// The 2 of "2 tablets", "1-2 puffs" and "2 times".
pub fn is_count(item: &Item, next: Option<&Item>) -> bool {
    let is_whole =
        |it: &Strength| it.is_bare() && it.amounts.iter().all(|it| it.number.fract() == 0.0);
    match next.and_then(Item::word) {
        // Drops have a percentage, so no whole number before them is a strength.
        Some(Word::Counted(shape)) if shape.forms.contains(Forms::EMULSION) => {
            item.strength().is_some_and(is_whole)
        }
        Some(Word::Counted(_)) => is_few(item),
        Some(Word::Direction(shape) | Word::Shape(shape))
            if shape.routes == Routes::INHALED && shape.forms.is_all() =>
        {
            is_few(item)
        }
        Some(Word::Direction(_)) => is_half(item),
        _ => false,
    }
}

fn is_half(item: &Item) -> bool {
    item.strength()
        .is_some_and(|it| it.is_bare() && it.to_string() == "1/2")
}

fn is_few(item: &Item) -> bool {
    let is_few = |number: f64| number.fract() == 0.0 && number <= MOST_AT_ONCE;
    item.strength()
        .is_some_and(|it| it.is_bare() && it.amounts.iter().all(|it| is_few(it.number)))
}

/// After a strength, "30 g" is the tube and "90" the tablets in the bottle.
fn is_package_size(strength: &Strength) -> bool {
    matches!(&strength.amounts[..], [only]
        if only.per.is_none() && matches!(only.unit, None | Some(Unit::Gram)))
}

pub fn directed(tokens: &Tokens, directions: &[Item]) -> Directed {
    let mut shape = Shape::default();
    let mut strength = None;
    let mut forms = None;
    for item in directions {
        if let Some(Word::Direction(word) | Word::Shape(word)) = item.word() {
            shape.add(word);
        }
        if let Some(Word::Counted(word)) = item.word()
            && !word.forms.intersects(Forms::SWALLOWED)
        {
            forms = forms.or(Some(word.forms));
        }
        strength = strength.or(item.strength().filter(|it| !it.is_bare()));
    }
    Directed {
        routes: Some(shape.routes).filter(|it| !it.is_all()),
        forms,
        strength: strength.cloned(),
        rhythm: rhythm(tokens, directions),
    }
}

/// Some patches are made to be changed once a week, and others twice.
pub fn rhythm(tokens: &Tokens, items: &[Item]) -> Option<&'static str> {
    let run = items.first()?.run.start..items.last()?.run.end;
    let says = |spellings: &[&str]| {
        spellings
            .iter()
            .any(|it| tokens.key(run.clone()).contains(it))
    };
    if says(&[
        "twicew", "twiceaw", "2xw", "2xaw", "2timesaw", "2wk", "biw", "semiw", "pttw",
    ]) {
        Some("twice weekly")
    } else if says(&["weekly", "onceaw", "1wk", "qw", "ptwk"]) {
        Some("once weekly")
    } else {
        None
    }
}

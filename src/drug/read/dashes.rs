//! Tells the dash of "500 - 3 times a day", which is a pause, from that of "5 - 325".

use super::directions::{MOST_AT_ONCE, follows_a_tally, is_count};
use super::items::{self, Item, Meaning, Writer};
use crate::drug::knowledge::Knowledge;
use crate::drug::strength::Quantity;
use crate::drug::token::{Joint, Tokens};

/// Nothing is taken more often in a day, or refilled more often.
const LARGEST_TALLY: f64 = 12.0;

/// Makes a comma of each dash that stands apart before a count, so that no strength takes it in.
pub fn part_counts_from_strengths(text: &str, tokens: &mut Tokens, knowledge: &Knowledge) {
    let dashes: Vec<usize> = (1..tokens.list.len())
        .filter(|at| may_be_a_pause(text, tokens, *at))
        .collect();
    for at in dashes {
        tokens.list[at].joint = Joint::Comma;
        let items = items::of(tokens, Writer::Prescriber, knowledge);
        let first = items.iter().position(|it| it.run.start == at);
        if !first.is_some_and(|it| counts_something(tokens, &items[it], &items[it + 1..])) {
            tokens.list[at].joint = Joint::Dash;
        }
    }
}

fn may_be_a_pause(text: &str, tokens: &Tokens, at: usize) -> bool {
    let before = &tokens.list[at - 1];
    let token = &tokens.list[at];
    token.joint == Joint::Dash
        && token.number.is_some()
        && text[before.span.end..token.span.start].contains(char::is_whitespace)
        && !ends_a_range(tokens, at)
}

/// The last number of "1 - 2 tablets" and "1/2 - 1 tablet".
fn ends_a_range(tokens: &Tokens, at: usize) -> bool {
    let (Some(low), Some(high)) = (tokens.number(at - 1), tokens.number(at)) else {
        return false;
    };
    match tokens.joint(at - 1) {
        Some(Joint::Slash) => at > 1 && tokens.text(at - 2) == "1" && tokens.text(at - 1) == "2",
        Some(Joint::Glued | Joint::Hash) => false,
        _ => low.fract() == 0.0 && low < high && high <= MOST_AT_ONCE,
    }
}

fn counts_something(tokens: &Tokens, item: &Item, after: &[Item]) -> bool {
    if matches!(item.meaning, Meaning::Quantity(Quantity::Count)) {
        return true;
    }
    let Some(strength) = item.strength().filter(|it| it.is_bare()) else {
        return false;
    };
    let is_small = strength.amounts.iter().all(|it| it.number <= LARGEST_TALLY);
    is_small && (is_count(item, after.first()) || follows_a_tally(tokens, after))
}

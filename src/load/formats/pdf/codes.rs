//! Requirements that are printed under a drug's name, inside its cell.

use crate::load::formats::table::requirements::looks_like_codes;
use crate::model::Restriction;

/// The table has the habit if one row in this many shows it. The "LA" of a name may wrap too.
const ROWS_TO_A_CASE: usize = 20;

/// Whether a line starts with `PA`, `ST` or `QL`, and is mainly codes.
pub fn states_a_restriction(line: &str) -> bool {
    let first = line.split([' ', ',', ';', '(', ':', '=']).next();
    let is_first = |it: Restriction| Some(it.abbreviation()) == first;
    let is_a_legend = [" - ", " – ", " = "].iter().any(|sign| line.contains(sign));
    Restriction::ALL.into_iter().any(is_first) && looks_like_codes(line) && !is_a_legend
}

pub fn stand_under(names: &[&str]) -> bool {
    let has_codes = |name: &&&str| name.lines().skip(1).any(states_a_restriction);
    ROWS_TO_A_CASE * names.iter().filter(has_codes).count() > names.len()
}

/// The name, and the codes under it.
pub fn split(cell: &str) -> (&str, &str) {
    let mut breaks = cell.match_indices('\n').map(|(at, _)| at);
    let starts_codes = |at: &usize| cell[at + 1..].lines().next().is_some_and(looks_like_codes);
    let (name, codes) = cell.split_at(breaks.find(starts_codes).unwrap_or(cell.len()));
    (name, codes.trim_start())
}

//! Reads a cell such as `PA; QL (60 mL per 1 day); ST`.

use super::limit_text;
use crate::model::{Answer, QuantityLimit, Requirement, Restriction};

/// A sign this short is a code, whose case matters.
const LONGEST_CODE: usize = 3;

/// The codes and phrases of a restriction.
fn signs(restriction: Restriction) -> &'static [&'static str] {
    match restriction {
        Restriction::PriorAuth => &["PA", "prior auth", "prior authorization"],
        Restriction::StepTherapy => &["ST", "step therapy", "step"],
        Restriction::QuantityLimit => &["QL", "QLC", "QLL", "quantity limit", "quantity limits"],
    }
}

/// Codes that payers put among requirements.
const USUAL_CODES: &str = "PA ST QL QLL QLC SL DL MDD AL AGE SP LA LD NDS DO MO NM B/D BVD OTC ACA";

/// Whether a cell is made mainly of requirement codes, such as `PA; QL (30 per 30 days)`.
pub fn looks_like_codes(cell: &str) -> bool {
    let mut parts = 0;
    let mut codes = 0;
    let mut depth = 0_usize;
    let is_break = |c: char| {
        match c {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && matches!(c, ';' | ',' | '\n')
    };
    for part in cell.split(is_break).map(str::trim) {
        let first = part
            .split([' ', '(', ':', '=', '*', '-'])
            .next()
            .unwrap_or_default();
        parts += usize::from(!part.is_empty());
        codes += usize::from(USUAL_CODES.split(' ').any(|code| code == first));
    }
    codes > 0 && 2 * codes >= parts
}

/// What a text says of one restriction. `None` when it does not mention it.
pub fn mention(text: &str, restriction: Restriction) -> Option<Requirement> {
    let at_signs = signs(restriction)
        .iter()
        .flat_map(|sign| whole_words(text, sign));
    let said = at_signs.map(|(start, end)| {
        let word_before = text[..start]
            .trim_end()
            .rsplit(|c: char| !c.is_alphanumeric())
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let after = text[end..]
            .trim_start_matches([' ', '-', '(', '_'])
            .to_lowercase();
        let is_for_new = ["nso", "ns", "new starts", "for new starts"]
            .iter()
            .any(|sign| whole_words(&after, sign).any(|(start, _)| start == 0));
        match word_before.as_str() {
            _ if after.starts_with("not required") => Answer::No.into(),
            "no" => Answer::No.into(),
            // "10 days without prior authorization" says neither yes nor no.
            "without" => Answer::NotStated.into(),
            _ => Requirement {
                applies: Answer::Yes,
                new_starts_only: is_for_new.then_some(true).into(),
            },
        }
    });
    let is_worded = restriction == Restriction::QuantityLimit && worded_limit(text).is_some();
    // "PA2" and "must try" are no codes, but calling them a plain no would be too bold.
    let is_like_code = |word: &str| {
        word.strip_prefix(restriction.abbreviation())
            .is_some_and(|rest| {
                rest.starts_with(|c: char| c.is_ascii_digit()) || rest.starts_with("NS")
            })
    };
    let is_hinted = text.split(|c: char| !c.is_alphanumeric()).any(is_like_code)
        || (restriction == Restriction::StepTherapy
            && whole_words(text, "must try").next().is_some());
    said.max()
        .or(is_worded.then(|| Answer::Yes.into()))
        .or(is_hinted.then(Requirement::default))
}

/// Where `sign` stands as whole words. A code counts in one case only, so "St. John's wort" is no step therapy.
fn whole_words<'a>(text: &'a str, sign: &'a str) -> impl Iterator<Item = (usize, usize)> + 'a {
    text.char_indices().filter_map(move |(start, _)| {
        let end = start + sign.len();
        let found = text
            .get(start..end)
            .filter(|found| found.eq_ignore_ascii_case(sign))?;
        let is_alone = !text[..start].ends_with(char::is_alphanumeric)
            && !text[end..].starts_with(char::is_alphanumeric);
        (is_alone && (sign.len() > LONGEST_CODE || found == sign || found == sign.to_lowercase()))
            .then_some((start, end))
    })
}

/// "Limit 4 per month", which is a quantity limit though it has no code.
fn worded_limit(text: &str) -> Option<&str> {
    text.split(';').map(str::trim).find(|part| {
        let lower = part.to_lowercase();
        let rest = ["limited to ", "limit of ", "limit "]
            .iter()
            .find_map(|lead| lower.strip_prefix(lead));
        rest.is_some_and(|rest| {
            rest.starts_with(|c: char| c.is_ascii_digit()) && rest.contains(" per ")
        })
    })
}

/// The amounts that follow a quantity limit's code.
pub fn limit(text: &str) -> QuantityLimit {
    let codes = signs(Restriction::QuantityLimit)
        .iter()
        .flat_map(|sign| whole_words(text, sign));
    let mut amounts = codes.filter_map(|(_, end)| {
        let after = text[end..].trim_start_matches([' ', ':', '=']);
        match after.strip_prefix('(') {
            Some(inside) => Some(up_to_closing(inside)),
            None => after
                .split([';', ','])
                .next()
                .filter(|amount| amount.starts_with(|c: char| c.is_ascii_digit())),
        }
    });
    amounts
        .next()
        .or_else(|| worded_limit(text))
        .map(limit_text::parse)
        .unwrap_or_default()
}

fn up_to_closing(text: &str) -> &str {
    let mut depth = 1;
    for (at, c) in text.char_indices() {
        match c {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return &text[..at];
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_count_only_as_whole_words() {
        for (text, marks, amounts) in [
            (
                "PA; QL (60 mL per 1 day); ST",
                "yes yes yes",
                "60 mL per day",
            ),
            (
                "QL(2 ea daily; 90 Day(s) limit)",
                "- - yes",
                "2 ea per day; 90 Day(s) limit",
            ),
            ("QLC (6 tabs/day)", "- - yes", "6 tabs per day"),
            ("FIRST PACK; St. Jude; 1ST fill; SQL", "- - -", ""),
            (
                "PA2; Must try a generic first",
                "not stated not stated -",
                "",
            ),
            ("No PA required; step therapy", "no yes -", ""),
            (
                "Limit 4 per month; AL(Up to 5 yrs old)",
                "- - yes",
                "Limit 4 per month",
            ),
            (
                "QL (1 kit per 1 one-time fill)",
                "- - yes",
                "1 kit per 1 one-time fill",
            ),
        ] {
            let said =
                Restriction::ALL.map(|it| mention(text, it).map_or("-", |it| it.applies.words()));
            assert_eq!(
                (
                    said.join(" ").as_str(),
                    limit(text).words().unwrap_or_default().as_str()
                ),
                (marks, amounts),
                "{text}"
            );
        }
    }
}

//! Reads a cell such as `PA; QL (60 mL per 1 day); ST`.

use super::limit_text;
use crate::model::text::slug;
use crate::model::{Answer, QuantityLimit, Requirement, Restriction};

/// A sign this short is a code, whose case matters.
const LONGEST_CODE: usize = 3;

/// Codes that payers put among requirements.
const USUAL_CODES: [&str; 40] = [
    "PA", "ST", "QL", "QLL", "QLC", "SL", "DL", "MDD", "AL", "AGE", "AG", "AR", "GL", "SP", "SPC",
    "LA", "LD", "NDS", "NEDS", "DS", "DO", "MO", "NM", "B/D", "BD", "BVD", "BvD", "OTC", "RX/OTC",
    "ACA", "PV", "PREV", "MB", "OC", "AC", "HRM", "GC", "MME", "PANS", "PANSO",
];

// These phrases are written as slugs.
const NEGATIONS_BEFORE: [&str; 15] = [
    "no",
    "non",
    "not-require",
    "not-require-a",
    "t-require",
    "not-need",
    "t-need",
    "not-subject-to",
    "exempt-from",
    "no-longer-requires",
    "no-clinical",
    "no-pa-or",
    "no-st-or",
    "no-prior-authorization-or",
    "no-step-therapy-or",
];
const NEGATIONS_AFTER: [&str; 12] = [
    "not-required",
    "not-needed",
    "not-necessary",
    "not-applicable",
    "does-not-apply",
    "do-not-apply",
    "no-longer-required",
    "no-longer-applies",
    "removed",
    "waived",
    "exempt",
    "not-req",
];
/// After a negation, these mean that the restriction holds for some patients.
const CONDITIONS: [&str; 11] = [
    "for", "if", "when", "unless", "under", "over", "until", "except", "with", "within", "up",
];
const NEW_STARTS: [&str; 5] = ["nso", "ns", "new-starts", "for-new-starts", "new-start"];

/// The codes and phrases of a restriction.
fn signs(restriction: Restriction) -> &'static [&'static str] {
    match restriction {
        Restriction::PriorAuth => &[
            "PA",
            "B/D",
            "BvD",
            "B vs D",
            "B vs. D",
            "PANS",
            "PANSO",
            "prior auth",
            "prior authorization",
            "prior-authorization",
            "prior approval",
            "preauthorization",
            "pre-authorization",
            "precertification",
            "pre-certification",
        ],
        Restriction::StepTherapy => &["ST", "step therapy", "step-therapy", "step edit", "step"],
        // "Q L" is the code as a PDF's narrow column breaks it.
        Restriction::QuantityLimit => &[
            "QL",
            "QLC",
            "QLL",
            "Q L",
            "SL",
            "MDD",
            "quantity limit",
            "quantity limits",
            "qty limit",
            "quantity level limit",
            "supply limit",
            "dispensing limit",
            "dispensing limits",
        ],
    }
}

pub fn is_usual_code(word: &str) -> bool {
    USUAL_CODES.contains(&word)
}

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
            .split([' ', '(', ':', '=', '*', '^', '-', '_'])
            .next()
            .unwrap_or_default();
        parts += usize::from(!part.is_empty());
        codes += usize::from(is_usual_code(first) || first.split('/').all(is_usual_code));
    }
    codes > 0 && 2 * codes >= parts
}

/// What a text says or suggests of one restriction. `None` when it does not mention it.
pub fn mention(text: &str, restriction: Restriction) -> Option<Requirement> {
    if text.is_empty() {
        return None;
    }
    let is_worded = || restriction == Restriction::QuantityLimit && worded_limit(text).is_some();
    stated(text, restriction)
        .or_else(|| is_worded().then(|| Answer::Yes.into()))
        .or_else(|| is_hinted(text, restriction).then(Requirement::default))
}

/// What a text says of a restriction that it names.
pub fn stated(text: &str, restriction: Restriction) -> Option<Requirement> {
    /// In bytes. Without a bound, a cell of many codes and no stops would be read once for each.
    const LONGEST_CLAUSE: usize = 400;
    let said = places(text, restriction).into_iter().map(|(start, end)| {
        let near = text.floor_char_boundary(start.saturating_sub(LONGEST_CLAUSE))
            ..text.floor_char_boundary(end + LONGEST_CLAUSE);
        let before = text[near.start..start]
            .rsplit([';', '.', ','])
            .next()
            .unwrap_or_default();
        let after = text[end..near.end]
            .split([';', '.'])
            .next()
            .unwrap_or_default();
        let (before, after) = without_other_labels(before, after);
        let applies = answer_between(before, after);
        Requirement {
            applies,
            new_starts_only: match applies {
                Answer::Yes => new_starts(after),
                _ => Answer::NotStated,
            },
        }
    });
    said.max()
}

/// In `PA: No ST: Yes`, which may have been two lines, each answer is its own label's alone.
fn without_other_labels<'a>(before: &'a str, after: &'a str) -> (&'a str, &'a str) {
    if !ends_label(after) {
        return (before, after);
    }
    let own_after = &after[..first_label(after).unwrap_or(after.len())];
    match first_label(before) {
        Some(_) => ("", own_after),
        None => (before, own_after),
    }
}

/// Where a restriction is first named as a label, as in `ST:` or `ST =`.
fn first_label(text: &str) -> Option<usize> {
    let named = Restriction::ALL.into_iter().flat_map(|it| places(text, it));
    let labels = named.filter(|(_, end)| ends_label(&text[*end..]));
    labels.map(|(start, _)| start).min()
}

/// Whether the text after a name makes a label of that name.
fn ends_label(after: &str) -> bool {
    after.trim_start().starts_with([':', '='])
}

/// Where a restriction is named. Of "step" and "step therapy" in one place, the longer counts.
fn places(text: &str, restriction: Restriction) -> Vec<(usize, usize)> {
    let mut places: Vec<(usize, usize)> = Vec::new();
    for sign in signs(restriction) {
        let found = whole_words(text, sign);
        places.extend(
            found.filter(|(start, end)| *sign != "SL" || is_supply_limit(text, *start, *end)),
        );
    }
    places.sort_by_key(|(start, end)| (*start, std::cmp::Reverse(*end)));
    places.dedup_by_key(|(start, _)| *start);
    places
}

/// `SL` is a supply limit among codes, and "sublingual" in a sentence.
fn is_supply_limit(text: &str, start: usize, end: usize) -> bool {
    let neighbours = [
        text[..start]
            .trim_end()
            .rsplit(|c: char| !c.is_alphanumeric())
            .next(),
        text[end..]
            .trim_start()
            .split(|c: char| !c.is_alphabetic())
            .next(),
    ];
    neighbours
        .into_iter()
        .flatten()
        .all(|word| word.is_empty() || is_usual_code(word))
}

/// Whether a restriction applies, by the words on either side of its name.
fn answer_between(before: &str, after: &str) -> Answer {
    let is_labelled = ends_label(after);
    let before = slug(before);
    let whole_after = slug(after);
    let clause = slug(after.split(',').next().unwrap_or_default());
    let predicate = ["is-", "are-", "has-been-", "was-"]
        .iter()
        .find_map(|verb| clause.strip_prefix(verb))
        .unwrap_or(&clause);
    let is_denied = NEGATIONS_BEFORE
        .iter()
        .any(|it| ends_with_words(&before, it))
        || NEGATIONS_AFTER
            .iter()
            .any(|it| starts_with_words(predicate, it))
        || (is_labelled && ["no", "n", "none"].contains(&predicate));
    if is_denied {
        denial(&format!("{before}-{whole_after}"))
    } else if ends_with_words(&before, "without") && !before.contains("not-covered") {
        // "10 days without prior authorization" says neither yes nor no.
        Answer::NotStated
    } else {
        Answer::Yes
    }
}

/// A negation that names no restriction, as a cell under that restriction's header may.
pub fn bare_negation(cell: &str) -> Option<Answer> {
    let words = slug(cell);
    let is_denied = NEGATIONS_AFTER
        .iter()
        .any(|it| starts_with_words(&words, it))
        || ["none", "unlimited"]
            .iter()
            .any(|it| starts_with_words(&words, it))
        || (starts_with_words(&words, "no") && !starts_with_words(&words, "no-more"));
    is_denied.then(|| denial(&words))
}

fn denial(clause: &str) -> Answer {
    if clause.split('-').any(|word| CONDITIONS.contains(&word)) {
        Answer::NotStated
    } else {
        Answer::No
    }
}

/// Yes when a text opens by saying that only new patients are affected.
pub fn new_starts(text: &str) -> Answer {
    let words = slug(text);
    let is_for_new = NEW_STARTS.iter().any(|it| starts_with_words(&words, it));
    is_for_new.then_some(true).into()
}

fn starts_with_words(slug: &str, words: &str) -> bool {
    slug.strip_prefix(words)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}

fn ends_with_words(slug: &str, words: &str) -> bool {
    slug.strip_suffix(words)
        .is_some_and(|rest| rest.is_empty() || rest.ends_with('-'))
}

/// "PA2" and "must try" are no codes, but calling them a plain no would be too bold.
pub fn is_hinted(text: &str, restriction: Restriction) -> bool {
    let is_like_code = |word: &str| {
        word.strip_prefix(restriction.abbreviation())
            .is_some_and(|rest| {
                rest.starts_with(|c: char| c.is_ascii_digit()) || rest.starts_with("NS")
            })
    };
    let hints: &[&str] = match restriction {
        Restriction::PriorAuth => &[
            "clinical criteria",
            "authorization required",
            "approval required",
        ],
        Restriction::StepTherapy => &[
            "must try",
            "have tried",
            "must fail",
            "trial of",
            "trial and failure",
            "trial & failure",
            "T/F",
        ],
        // Payers use DL both for a limit on amounts and for one on days.
        Restriction::QuantityLimit => &["DL"],
    };
    text.split(|c: char| !c.is_alphanumeric()).any(is_like_code)
        || hints
            .iter()
            .any(|hint| whole_words(text, hint).next().is_some())
}

/// Where `sign` stands as whole words. A code counts in one case only, so "St. John's wort" is no step therapy.
pub fn whole_words<'a>(text: &'a str, sign: &'a str) -> impl Iterator<Item = (usize, usize)> + 'a {
    let first = sign.bytes().next().unwrap_or_default();
    let starts = memchr::memchr2_iter(
        first.to_ascii_lowercase(),
        first.to_ascii_uppercase(),
        text.as_bytes(),
    );
    starts.filter_map(move |start| {
        let end = start + sign.len();
        let found = text
            .get(start..end)
            .filter(|found| found.eq_ignore_ascii_case(sign))?;
        let is_one_case =
            !found.contains(char::is_lowercase) || !found.contains(char::is_uppercase);
        (stands_alone(text, start, end)
            && (sign.len() > LONGEST_CODE || found == sign || is_one_case))
            .then_some((start, end))
    })
}

pub fn stands_alone(text: &str, start: usize, end: usize) -> bool {
    !text[..start].ends_with(char::is_alphanumeric)
        && !text[end..].starts_with(char::is_alphanumeric)
}

/// "Limit 4 per month" and "2 inhalers/30 days", which are quantity limits though they have no code.
fn worded_limit(text: &str) -> Option<&str> {
    text.split(';').map(str::trim).find(|part| {
        if !part.contains(|c: char| c.is_ascii_digit()) {
            return false;
        }
        let lower = part.to_lowercase();
        let rest = ["limited to ", "limit of ", "limit "]
            .iter()
            .find_map(|lead| lower.strip_prefix(lead));
        let is_announced = rest.is_some_and(|rest| {
            rest.starts_with(|c: char| c.is_ascii_digit()) && rest.contains(" per ")
        });
        // In "PA above 2 per day" and "$0 for 1 per year" the rate is a condition of something else.
        let is_condition =
            || part.contains('$') || !places(part, Restriction::PriorAuth).is_empty();
        is_announced || (limit_text::has_rate(&lower) && !is_condition())
    })
}

/// The amounts that follow a quantity limit's code.
pub fn limit(text: &str) -> QuantityLimit {
    for (start, end) in places(text, Restriction::QuantityLimit) {
        let after = text[end..].trim_start_matches([' ', ':', '=', '-']);
        let amount = match after.strip_prefix('(') {
            Some(inside) => up_to_closing(inside),
            None if after.starts_with(|c: char| c.is_ascii_digit()) => up_to_next_code(after),
            None => continue,
        };
        let is_daily = text[start..end].eq_ignore_ascii_case("MDD");
        return if is_daily && !limit_text::has_rate(&amount.to_lowercase()) {
            limit_text::parse(&format!("max {amount} per day"))
        } else {
            limit_text::parse(amount)
        };
    }
    worded_limit(text)
        .map(limit_text::parse)
        .unwrap_or_default()
}

/// The comma in 1,000 ends nothing.
fn up_to_next_code(text: &str) -> &str {
    let mut ends = text.match_indices([';', ',']).map(|(at, _)| at);
    let end = ends.find(|at| !text[at + 1..].starts_with(|c: char| c.is_ascii_digit()));
    up_to_closing(&text[..end.unwrap_or(text.len())])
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
            ("PA is not required; ST: No", "no no -", ""),
            ("Does not require prior authorization", "no - -", ""),
            ("No PA or ST; no quantity limit", "no no no", ""),
            ("Step therapy does not apply", "- no -", ""),
            ("PA not required under age 4", "not stated - -", ""),
            (
                "PA required under 6. PA is not required for others",
                "yes - -",
                "",
            ),
            ("Not covered without PA", "yes - -", ""),
            ("B/D; NDS; DO", "yes - -", ""),
            ("PA*, SL", "yes - yes", ""),
            ("SL tablets only", "- - -", ""),
            ("MDD 4", "- - yes", "max 4 per day"),
            (
                "QL= 1,000ml/30 days, ST",
                "- yes yes",
                "1000 ml per 30 days",
            ),
            ("2 inhalers /30 days", "- - yes", "2 inhalers per 30 days"),
            ("PA above 2 per day", "yes - -", ""),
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

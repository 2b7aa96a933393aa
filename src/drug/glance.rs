//! A quick look at a cell of a table, to tell a drug's name from a heading, a remark or the rest
//! of a name.

use super::amount::Unit;
use super::knowledge::Knowledge;
use super::product::Recognition;
use super::read::read_label;
use super::shape::Shape;
use super::tables::{TABLES, Word};
use super::token::Tokens;
use super::vocabulary::is_name_word;

/// Words that name a group of drugs, and never one drug.
const CLASS_WORDS: &str = "agents drugs products preparations medications inhibitors blockers \
    agonists antagonists analogs analogues combinations combos modulators modifiers stimulants \
    therapy therapies treatments derivatives class miscellaneous misc related supplements \
    relaxants disorders hormones vitamins vaccines activity generation";

/// How the plural of a class ends: analgesics, sedatives, opioids, macrolides, statins.
const CLASS_ENDINGS: [&str; 14] = [
    "ics", "ives", "oids", "ants", "ides", "ins", "ines", "als", "ates", "ones", "ers", "ors",
    "ials", "ens",
];
const SHORTEST_CLASS_WORD: usize = 7;

/// A footnote's number is only taken off a word this long, so that B12 and D3 keep theirs.
const SHORTEST_FOOTNOTED_WORD: usize = 3;

/// What a text seems to be.
#[derive(Clone, Copy, Debug, Default)]
pub struct Glance {
    /// A known drug or a supply is named somewhere in it.
    pub names_drug: bool,
    /// Its first word starts a known drug's name.
    pub opens_with_drug: bool,
    /// Its first word is a form, a route, a unit, a salt or a number, as the rest of a name is.
    pub opens_with_detail: bool,
    /// Every word of it is understood as part of a known drug's name.
    pub is_only_a_drug: bool,
    pub has_strength: bool,
    pub has_form: bool,
    pub sounds_like_class: bool,
}

impl Glance {
    pub fn at(text: &str) -> Glance {
        let product = read_label(text, &Knowledge::default());
        let tokens = Tokens::of(text);
        let first = tokens.text(0);
        let is_known = product.recognition == Recognition::Known && !product.ingredients.is_empty();
        let opens_with_drug = is_name_word(first) && is_known;
        let is_detail = tokens.number(0).is_some() || is_detail_word(first);
        let has_unit_at = |at: usize| Unit::parse(tokens.text(at + 1)).is_some();
        let has_strength = text.contains('%')
            || (0..tokens.list.len()).any(|at| tokens.number(at).is_some() && has_unit_at(at));
        Glance {
            names_drug: is_known || product.recognition == Recognition::Supply,
            opens_with_drug,
            opens_with_detail: is_detail && !opens_with_drug,
            is_only_a_drug: is_known && product.other_words.is_empty(),
            has_strength,
            has_form: product.stated.forms != Shape::default().forms,
            sounds_like_class: tokens.words().any(|(word, _)| is_class_word(word)),
        }
    }

    /// Whether it says which product of a drug is meant, as no heading does.
    pub fn has_details(&self) -> bool {
        self.has_strength || self.has_form
    }
}

fn is_detail_word(word: &str) -> bool {
    let is_in_tables = matches!(
        TABLES.words.get(word),
        Some(Word::Shape(_) | Word::Code(_) | Word::Counted(_) | Word::Salt(_) | Word::Starter)
    );
    is_in_tables || Unit::parse(word).is_some()
}

fn is_class_word(word: &str) -> bool {
    if CLASS_WORDS.split(' ').any(|it| it == word) {
        return true;
    }
    word.len() >= SHORTEST_CLASS_WORD
        && CLASS_ENDINGS.iter().any(|ending| word.ends_with(ending))
        && !is_name_word(word)
        && TABLES.words.get(word).is_none()
}

/// A name without the numbers of footnotes that were raised in print, as in `JANUMET XR1,2`.
pub fn without_footnote(name: &str) -> &str {
    let bare = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',');
    let numbers = &name[bare.len()..];
    let are_footnotes = !numbers.is_empty() && numbers.split(',').all(|it| it.len() == 1);
    let last_word = bare.rsplit([' ', '/']).next().unwrap_or_default();
    let last_word = last_word.to_lowercase();
    let is_footnoted = is_detail_word(&last_word)
        || (last_word.len() >= SHORTEST_FOOTNOTED_WORD && is_name_word(&last_word));
    if are_footnotes && is_footnoted {
        bare
    } else {
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_is_told_from_a_drug_and_from_the_rest_of_a_name() {
        assert!(Glance::at("Loop Diuretics").sounds_like_class);
        assert!(!Glance::at("furosemide tablets").sounds_like_class);
        assert!(Glance::at("furosemide tablets").opens_with_drug);
        assert!(Glance::at("mg/5 mL solution").opens_with_detail);
    }

    #[test]
    fn a_footnote_is_not_a_strength() {
        assert_eq!(without_footnote("CRESTOR1,2"), "CRESTOR");
        assert_eq!(without_footnote("VITAMIN D3"), "VITAMIN D3");
        assert_eq!(without_footnote("CRESTOR 5"), "CRESTOR 5");
    }
}

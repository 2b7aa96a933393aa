//! Tells a drug's name from a heading, a remark, and the rest of a name that wrapped.

use crate::drug::Glance;

/// What `info` counts such a row as.
pub const HEADING_OR_REMARK: &str = "class heading or remark";

/// With more words than this, a text that starts with no drug is a sentence.
const MOST_NAME_WORDS: usize = 12;

/// Words of rules and instructions, which no drug or class is named with.
const PROSE_WORDS: &str = "must may will are is be apply applies please see refer required \
    requires require only unless if when failure trial criteria page effective updated";

/// A line that starts with one of these carries on the one before it.
const JOINING_WORDS: [&str; 7] = ["and", "or", "with", "for", "in", "&", "generic"];
/// A line that ends in one of these is carried on by the next.
const OPEN_ENDINGS: [&str; 4] = ["and", "or", "with", "for"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text {
    Drug,
    /// Words that we do not know: a new drug, or a heading.
    Unknown,
    /// The rest of the name before it.
    Fragment,
    Heading,
    Prose,
}

impl Text {
    /// What a line seems to be by itself.
    pub fn at(text: &str) -> Text {
        Text::of(text, &Glance::at(text))
    }

    /// The same, for a caller that has already glanced at it.
    pub fn of(text: &str, glance: &Glance) -> Text {
        let first = first_word(text);
        let is_bracketed = text.starts_with(['(', '[']);
        let is_one_drug = glance.has_details() || !glance.sounds_like_class;
        if glance.opens_with_drug && is_one_drug && !is_bracketed {
            return Text::Drug;
        }
        let words = text.split([' ', ',', '.', ':', '(', ')', '*']);
        let is_prose_word = |word: &str| {
            PROSE_WORDS
                .split(' ')
                .any(|it| it.eq_ignore_ascii_case(word))
        };
        let name = text.split(" - ").next().unwrap_or_default();
        let name_words = name.split(' ').count();
        let is_a_sentence = words.take(name_words).any(is_prose_word);
        let is_a_rule = !text.contains(char::is_alphanumeric);
        if is_a_sentence || is_a_rule || text.starts_with('•') {
            return Text::Prose;
        }
        if is_bracketed {
            return Text::Fragment;
        }
        // "Inhalers" heads a group, where "inhaler" or "TABLETS" ends a name.
        let is_titled_plural = text.starts_with(char::is_uppercase) && text.ends_with('s');
        if first == text && is_titled_plural && glance.opens_with_detail {
            return Text::Heading;
        }
        if glance.sounds_like_class && !glance.has_strength && !text.contains(['®', '™']) {
            return Text::Heading;
        }
        let joins = JOINING_WORDS
            .iter()
            .any(|it| it.eq_ignore_ascii_case(first));

        let is_only_details = glance.opens_with_detail && !glance.names_drug;
        if text.starts_with(['/', ',', '-']) || joins || is_only_details {
            Text::Fragment
        } else if glance.has_details() || text.contains(['®', '™']) || glance.is_only_a_drug {
            Text::Drug
        } else if name_words > MOST_NAME_WORDS {
            Text::Prose
        } else {
            Text::Unknown
        }
    }
}

fn first_word(text: &str) -> &str {
    text.split(' ').next().unwrap_or_default()
}

/// How many more brackets a text opens than it closes.
fn open_brackets(text: &str) -> isize {
    text.matches(['(', '[']).count() as isize - text.matches([')', ']']).count() as isize
}

/// Whether the punctuation shows that `next` carries on from `before`, whatever its words are.
pub fn runs_on(before: &str, next: &str) -> bool {
    let last = before.rsplit(' ').next().unwrap_or_default();
    let is_cut = before.ends_with('/') || OPEN_ENDINGS.contains(&last);
    is_cut || (open_brackets(before) > 0 && open_brackets(next) < 0)
}

/// Whether a name cannot be whole as it is.
pub fn is_unfinished(name: &str) -> bool {
    open_brackets(name) > 0 || name.ends_with([',', '-', ';'])
}

pub fn join(before: &mut String, next: &str) {
    let is_one_word =
        before.ends_with(['/', '-']) && !before.ends_with(" -") && !before.ends_with(" /");
    if !before.is_empty() && !next.is_empty() && !is_one_word {
        before.push(' ');
    }
    before.push_str(next);
}

//! What a key's words suggest. They only choose the records; the table reader judges the columns.

use crate::model::text::is_digits;

const DRUG_WORDS: [&str; 8] = [
    "drug",
    "medication",
    "medicine",
    "med",
    "product",
    "brand",
    "generic",
    "label",
];
const DRUG_CODES: [&str; 5] = ["rxcui", "rx cui", "rxnorm id", "ndc", "ndc code"];
const LISTS_OF_DRUGS: [&str; 5] = ["drugs", "medications", "medicines", "products", "drug list"];
const PLAIN_LISTS: [&str; 14] = [
    "rows",
    "items",
    "data",
    "records",
    "results",
    "entries",
    "children",
    "plans",
    "classes",
    "subclasses",
    "sub classes",
    "categories",
    "subcategories",
    "sub categories",
];
const PLAN_WORDS: [&str; 13] = [
    "plan",
    "plans",
    "formularies",
    "insurers",
    "issuers",
    "carriers",
    "payers",
    "hmo",
    "ppo",
    "bronze",
    "silver",
    "gold",
    "platinum",
];
/// A list under such a word may name drugs, but does not say that they are listed.
const ASIDE_WORDS: [&str; 14] = [
    "alternative",
    "alternatives",
    "equivalents",
    "related",
    "similar",
    "history",
    "previous",
    "changes",
    "removed",
    "deleted",
    "errors",
    "legend",
    "abbreviations",
    "metadata",
];

/// `priorAuth`, `PRIOR_AUTH` and `Prior Auth` as `prior auth`.
pub fn words(key: &str) -> String {
    let mut words = String::with_capacity(key.len());
    let mut letters = key.trim_matches(['_', ' ']).chars().peekable();
    let mut last = ' ';
    while let Some(letter) = letters.next() {
        let ends_acronym = last.is_uppercase() && letters.peek().is_some_and(starts_no_plural);
        if letter.is_uppercase() && (last.is_lowercase() || ends_acronym) {
            words.push(' ');
        }
        match letter {
            '_' => words.push(' '),
            _ => words.extend(letter.to_lowercase()),
        }
        last = letter;
    }
    if words.starts_with("rx norm") {
        words = words.replace("rx norm", "rxnorm");
    }
    words
}

/// `PARequired` is two words, and `NDCs` is one.
fn starts_no_plural(letter: &char) -> bool {
    letter.is_lowercase() && *letter != 's'
}

fn has_any(words: &str, wanted: &[&str]) -> bool {
    words.split([' ', '-']).any(|word| wanted.contains(&word))
}

pub fn names_drug(words: &str) -> bool {
    let subject = words.strip_suffix("name").map(str::trim_end);
    matches!(words, "drug" | "medication" | "medicine")
        || DRUG_CODES.contains(&words)
        || subject.is_some_and(|subject| subject.split(' ').all(|word| DRUG_WORDS.contains(&word)))
}

/// It may name a drug, a class or a plan.
pub fn is_plain_name(words: &str) -> bool {
    matches!(words, "name" | "title" | "label")
}

pub fn states_tier(words: &str) -> bool {
    has_any(words, &["tier", "covered", "preferred", "pdl"])
        || matches!(words, "coverage" | "coverage status" | "formulary status")
}

/// The key is itself a tier: `Tier 2`, `non_preferred_drugs`.
pub fn is_tier(words: &str) -> bool {
    const TIERS: [&str; 5] = [
        "preferred",
        "nonpreferred",
        "excluded",
        "covered",
        "specialty",
    ];
    const BESIDE: [&str; 8] = [
        "non", "not", "generic", "generics", "brand", "brands", "drugs", "agents",
    ];
    if let Some(number) = words.strip_prefix("tier") {
        let number = number.trim_start_matches([' ', '-']);
        return number.starts_with(|first: char| first.is_ascii_digit());
    }
    let mut each = words.split([' ', '-']);
    has_any(words, &TIERS) && each.all(|word| TIERS.contains(&word) || BESIDE.contains(&word))
}

pub fn lists_drugs(words: &str) -> bool {
    LISTS_OF_DRUGS.contains(&words)
}

/// It only holds what is below it, and is no class, plan or tier.
pub fn is_container(words: &str) -> bool {
    lists_drugs(words) || PLAIN_LISTS.contains(&words)
}

pub fn suggests_plan(words: &str) -> bool {
    has_any(words, &PLAN_WORDS)
}

pub fn is_aside(words: &str) -> bool {
    has_any(words, &ASIDE_WORDS)
}

/// A row's number, as pandas writes it.
pub fn is_index(key: &str) -> bool {
    is_digits(key)
}

/// It wraps a record's fields, and adds nothing to their meaning.
pub fn is_envelope(words: &str) -> bool {
    matches!(
        words,
        "attributes" | "properties" | "fields" | "node" | "source" | "record" | "row" | "data"
    )
}

/// It says nothing without the key of the object that it is in.
pub fn needs_its_holder(words: &str) -> bool {
    const VAGUE: [&str; 18] = [
        "name",
        "label",
        "title",
        "id",
        "code",
        "value",
        "text",
        "description",
        "detail",
        "details",
        "type",
        "level",
        "number",
        "amount",
        "quantity",
        "days",
        "required",
        "applies",
    ];
    VAGUE.contains(&words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_split_into_words() {
        for (key, expected) in [
            ("priorAuth", "prior auth"),
            ("PRIOR_AUTH", "prior auth"),
            ("PARequired", "pa required"),
            ("NDCs", "ndcs"),
            ("rxNormId", "rxnorm id"),
            ("_source", "source"),
            ("Requirements/Limits", "requirements/limits"),
        ] {
            assert_eq!(words(key), expected);
        }
    }
}

//! `tier:generic`, `pa:no` and their like. The side pane writes these same words into the search box.

use jiff::civil::Date;

use super::typing::Typing;
use crate::drug::{ClassId, Product, classes_like, shape_of, words};
use crate::model::text::{excerpt, slug, some_of};
use crate::model::{Answer, Catalog, Drug, Restriction, Standing, Status, TermsId, Tier, TierId};

/// Several values in one filter are alternatives: `tier:1,2`.
#[derive(Clone, Debug, PartialEq)]
pub enum Filter {
    Tier(Vec<TierId>),
    Restriction(Restriction, Vec<Answer>),
    Status(Vec<StatusWord>),
    Note(String),
    Form(Vec<Vec<String>>),
    /// Our classes, and words that are looked for in the payer's own.
    Class(Vec<ClassId>, Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StatusWord {
    Is(Status),
    Expired,
}

const NAMES: [&str; 8] = ["tier", "pa", "st", "ql", "class", "form", "status", "note"];
const ANSWERS: [(&str, Answer); 6] = [
    ("yes", Answer::Yes),
    ("no", Answer::No),
    ("unknown", Answer::NotStated),
    ("true", Answer::Yes),
    ("false", Answer::No),
    ("?", Answer::NotStated),
];

const OPENING_QUOTE: &str = ":\"";
/// How many tiers an error lists.
const MOST_LISTED: usize = 20;

/// Splits at spaces, except inside the quotes of `note:"first fill"`.
pub fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let mut end = rest.find(char::is_whitespace).unwrap_or(rest.len());
        if let Some(quote) = rest[..end].find(OPENING_QUOTE) {
            let inside = quote + OPENING_QUOTE.len();
            let close = rest[inside..].find('"');
            end = close.map_or(rest.len(), |close| inside + close + 1);
        }
        pieces.push(&rest[..end]);
        rest = rest[end..].trim_start();
    }
    pieces
}

/// A colon after a word of a drug's name is only punctuation.
pub fn is_filter(piece: &str, is_drug_word: impl Fn(&str) -> bool) -> bool {
    let Some((name, value)) = piece.split_once(':') else {
        return false;
    };
    let name = name.to_lowercase();
    NAMES.contains(&name.as_str())
        || (!value.is_empty()
            && !name.is_empty()
            && name.bytes().all(|it| it.is_ascii_alphabetic())
            && !is_drug_word(&name))
}

/// The text with its filters of these names replaced by `added`.
pub fn replace_filters(text: &str, names: &[&str], added: &str) -> String {
    let is_replaced = |piece: &&str| {
        piece
            .split_once(':')
            .is_some_and(|(name, _)| names.contains(&name.to_lowercase().as_str()))
    };
    let kept = pieces(text).into_iter().filter(|piece| !is_replaced(piece));
    kept.chain(Some(added).filter(|added| !added.is_empty()))
        .flat_map(|piece| [piece, " "])
        .collect()
}

/// How a tier is written in a filter.
pub fn tier_word(tier: Option<&Tier>) -> String {
    tier.map_or("unknown".into(), |tier| {
        if tier.key().contains([' ', ',', '"']) {
            slug(tier.name())
        } else {
            tier.key().to_owned()
        }
    })
}

impl Filter {
    /// `None` for a filter whose value is still to be typed.
    pub fn parse(piece: &str, typing: Typing, catalog: &Catalog) -> Result<Option<Filter>, String> {
        let (name, value) = piece.split_once(':').unwrap_or((piece, ""));
        let name = name.to_lowercase();
        let value = value.trim_matches('"').to_lowercase();
        let values: Vec<&str> = value
            .split(',')
            .map(str::trim)
            .filter(|value| !value.is_empty())
            .collect();
        if values.is_empty() && typing == Typing::Ongoing {
            return Ok(None);
        }
        let refuse = |allowed: &str| {
            format!(
                "\"{}\" is not understood: {name}: takes {allowed}.",
                excerpt(piece)
            )
        };
        let restriction = Restriction::ALL
            .into_iter()
            .find(|it| it.abbreviation().eq_ignore_ascii_case(&name));
        let filter = match (name.as_str(), restriction) {
            (_, Some(restriction)) => {
                let answers =
                    choose(&values, &ANSWERS).ok_or_else(|| refuse("yes, no or unknown"))?;
                Filter::Restriction(restriction, answers)
            }
            ("tier", _) => {
                let tiers =
                    tiers(&values, catalog).ok_or_else(|| refuse(&tier_choices(catalog)))?;
                Filter::Tier(tiers)
            }
            ("status", _) => status_filter(&values)
                .ok_or_else(|| refuse("active, draft, retired, unknown or expired"))?,
            ("note" | "form" | "class", _) if values.is_empty() => {
                return Err(refuse("a word, or words in quotes"));
            }
            ("class", _) => class_filter(&values, typing, catalog)
                .ok_or_else(|| refuse("a class, such as statin, ppi or \"blood thinner\""))?,
            ("note", _) => Filter::Note(value),
            ("form", _) => Filter::Form(values.iter().map(|value| words(value)).collect()),
            _ => {
                return Err(format!(
                    "There is no filter \"{}:\". The filters are {}:.",
                    excerpt(&name),
                    NAMES.join(":, ")
                ));
            }
        };
        Ok(Some(filter))
    }

    pub fn allows_terms(&self, catalog: &Catalog, id: TermsId, today: Date) -> bool {
        let terms = &catalog[id];
        match self {
            Filter::Tier(tiers) => tiers.contains(&catalog.tier_id(id)),
            Filter::Restriction(restriction, answers) => {
                answers.contains(&terms.answer(*restriction))
            }
            Filter::Status(words) => words.iter().any(|word| match word {
                StatusWord::Is(status) => terms.status.unwrap_or(Status::Unknown) == *status,
                StatusWord::Expired => terms.standing(today) == Standing::Expired,
            }),
            Filter::Note(text) => terms
                .notes
                .as_ref()
                .is_some_and(|notes| notes.to_lowercase().contains(text)),
            Filter::Form(_) | Filter::Class(..) => true,
        }
    }

    pub fn allows_drug(&self, drug: &Drug, product: &Product) -> bool {
        match self {
            Filter::Form(forms) => forms
                .iter()
                .any(|words| words.iter().all(|word| has_form(drug, product, word))),
            Filter::Class(classes, words) => {
                product.classes.iter().any(|class| classes.contains(class))
                    || words.iter().any(|word| has_payers_class(drug, word))
            }
            _ => true,
        }
    }
}

fn has_form(drug: &Drug, product: &Product, word: &str) -> bool {
    if let Some(shape) = shape_of(word) {
        return product.shape.is_surely(&shape);
    }
    let starts_one = |text: &str| words(text).iter().any(|own| own.starts_with(word));
    starts_one(&drug.name) || drug.form.as_deref().is_some_and(starts_one)
}

fn has_payers_class(drug: &Drug, typed: &str) -> bool {
    drug.classes
        .iter()
        .any(|class| format!("-{}", slug(class)).contains(&format!("-{typed}")))
}

/// The payer's own classes serve for a word that names none of ours. `None` if neither knows it.
fn class_filter(values: &[&str], typing: Typing, catalog: &Catalog) -> Option<Filter> {
    let mut classes = Vec::new();
    let mut payers = Vec::new();
    for value in values {
        let ours = classes_like(value);
        if ours.is_empty() {
            let typed = slug(value);
            let is_used = catalog
                .drugs()
                .iter()
                .any(|it| has_payers_class(it, &typed));
            if !is_used && typing == Typing::Finished {
                return None;
            }
            payers.push(typed);
        }
        classes.extend(ours);
    }
    Some(Filter::Class(classes, payers))
}

fn status_filter(values: &[&str]) -> Option<Filter> {
    let mut words = Vec::new();
    for status in Status::ALL {
        words.push((status.code(), StatusWord::Is(status)));
    }
    words.push(("expired", StatusWord::Expired));
    choose(values, &words).map(Filter::Status)
}

fn tier_choices(catalog: &Catalog) -> String {
    let tiers = catalog.tiers().iter();
    let words: Vec<String> = tiers.map(|tier| tier_word(tier.as_ref())).collect();
    some_of(&words, MOST_LISTED, ", ")
}

/// Each value as the choice that it starts.
fn choose<T: Copy>(values: &[&str], choices: &[(&str, T)]) -> Option<Vec<T>> {
    let chosen = values.iter().map(|value| {
        choices
            .iter()
            .find(|(word, _)| word.starts_with(value))
            .map(|(_, choice)| *choice)
    });
    chosen
        .collect::<Option<Vec<T>>>()
        .filter(|chosen| !chosen.is_empty())
}

fn tiers(values: &[&str], catalog: &Catalog) -> Option<Vec<TierId>> {
    let matching = |test: &dyn Fn(Option<&Tier>) -> bool| -> Vec<TierId> {
        catalog
            .tiers()
            .iter()
            .enumerate()
            .filter(|(_, tier)| test(tier.as_ref()))
            .map(|(at, _)| TierId::at(at))
            .collect()
    };
    let mut chosen = Vec::new();
    for value in values {
        let mut found =
            matching(&|tier| tier.map_or(*value == "unknown", |tier| tier.answers_to(value)));
        if found.is_empty() && value.starts_with(char::is_alphabetic) {
            found = matching(&|tier| tier_word(tier).starts_with(&slug(value)));
        }
        if found.is_empty() {
            return None;
        }
        chosen.extend(found);
    }
    (!chosen.is_empty()).then_some(chosen)
}

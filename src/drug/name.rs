//! What a drug's name says: its ingredients, strengths, form and brand.

use std::ops::Range;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::amount::{Amount, Unit};
use super::lexicon::{self, Class};
use super::token::{Kind, Token, tokenize};

/// A name written the RxNorm way or the label way.
#[derive(Clone, Debug, Default)]
pub struct Name {
    /// Without salts, in the name's order. Each is its words joined by spaces.
    pub parts: Vec<String>,
    pub salts: Vec<String>,
    pub amounts: Vec<Amount>,
    /// The words of the form, with shorthand expanded, sorted.
    pub form: Vec<String>,
    pub route: Option<&'static str>,
    pub hours: Option<u32>,
    /// Where the last bracketed brand stands in the text.
    pub brand: Option<Range<usize>>,
    pub is_pack: bool,
    /// The places among `amounts` of each run such as `5-325`. A payer's row may list several.
    pub combinations: Vec<Range<usize>>,
    /// Strengths that it is known by but does not state.
    pub spoken: Vec<Amount>,
    pub is_known_by_sum: bool,
}

#[derive(PartialEq)]
enum Stage {
    BeforeIngredient,
    Ingredient,
    Form,
}

impl Name {
    pub fn parse(text: &str) -> Name {
        Name::from_tokens(text, &tokenize(text))
    }

    pub fn from_tokens(text: &str, tokens: &[Token]) -> Name {
        let mut name = Name {
            is_pack: text.starts_with('{'),
            ..Name::default()
        };
        name.amounts = tokens.iter().filter_map(Token::amount).copied().collect();
        // "mineral oil 1 MG/ML Oral Solution" has its form last, so there "oil" is no form.
        let ends_in_form = tokens
            .last()
            .and_then(Token::word)
            .is_some_and(|word| lexicon::expand(word).any(is_form_word));
        let form_comes_last = name.strengths().next().is_some()
            && (ends_in_form || text.ends_with(']'))
            && text.contains(char::is_lowercase);
        name.combinations = combinations(tokens);
        let (mut stage, mut brand_start, mut after_strength) =
            (Stage::BeforeIngredient, None, false);
        for token in tokens {
            match &token.kind {
                Kind::Mark('[') => brand_start = Some(token.span.end),
                Kind::Mark(']') => {
                    name.brand = brand_start.take().map(|start| start..token.span.start)
                }
                _ if brand_start.is_some() => {}
                Kind::Mark(mark)
                    if stage == Stage::Ingredient
                        || (*mark == '/' && (after_strength || name.is_pack)) =>
                {
                    stage = Stage::BeforeIngredient;
                }
                Kind::Mark(_) => {}
                Kind::Amount(amount)
                    if amount.is_glued && amount.is_bare() && stage != Stage::Form =>
                {
                    name.parts
                        .last_mut()
                        .into_iter()
                        .for_each(|part| *part = format!("{part} {}", amount.written));
                }
                Kind::Amount(amount) => {
                    name.hours = name.hours.or(amount
                        .written
                        .to_u32()
                        .filter(|_| amount.unit == Unit::Hours));
                    if stage == Stage::Ingredient && (amount.is_strength() || !form_comes_last) {
                        stage = Stage::Form;
                    }
                }
                Kind::Word(written) => {
                    name.hours = name
                        .hours
                        .or(lexicon::shorthand(written).and_then(|shorthand| shorthand.hours));
                    lexicon::expand(written)
                        .for_each(|word| name.add_word(word, &mut stage, form_comes_last));
                }
            }
            after_strength = token.amount().is_some_and(Amount::is_strength);
        }
        name.parts.retain(|part| part != "inert ingredients");
        for words in [&mut name.form, &mut name.salts] {
            words.sort();
            words.dedup();
        }
        name.route = route_of(&name.form);
        name
    }

    fn add_word(&mut self, word: &str, stage: &mut Stage, form_comes_last: bool) {
        let class = lexicon::class(word);
        match (&stage, class, self.parts.last_mut()) {
            (Stage::BeforeIngredient, Some(Class::Qualifier | Class::Release), None) => {}
            (Stage::BeforeIngredient, Some(Class::Qualifier), _) if self.is_pack => {}
            (Stage::Form, ..) | (_, Some(Class::Route | Class::Release), Some(_)) => {
                self.add_form_word(word, stage)
            }
            (_, Some(Class::Form), Some(_)) if !form_comes_last => self.add_form_word(word, stage),
            (Stage::Ingredient, Some(Class::Salt), _) => self.salts.push(word.to_owned()),
            (Stage::Ingredient, _, Some(part)) => part.extend([" ", word]),
            _ => {
                self.parts.push(word.to_owned());
                *stage = Stage::Ingredient;
            }
        }
    }

    fn add_form_word(&mut self, word: &str, stage: &mut Stage) {
        *stage = Stage::Form;
        if is_form_word(word) {
            self.form.push(word.to_owned());
        }
    }

    pub fn strengths(&self) -> impl Iterator<Item = &Amount> {
        self.amounts.iter().filter(|amount| amount.is_strength())
    }

    /// The volume or duration that RxNorm puts first.
    pub fn size(&self) -> Option<&Amount> {
        self.amounts
            .iter()
            .find(|amount| !amount.is_strength() && amount.unit != Unit::None)
            .filter(|_| !self.is_pack)
    }

    /// Whether each ingredient has one strength, in the same order.
    pub fn pairs_strengths(&self) -> bool {
        self.parts.len() > 1 && !self.is_pack && self.strengths().count() == self.parts.len()
    }

    pub fn strength_of(&self, part: usize) -> Option<Decimal> {
        self.strengths().nth(part).and_then(Amount::rate)
    }

    /// A payer's row such as "ELIQUIS TABS" may stand for any strength.
    pub fn states_no_strength(&self) -> bool {
        !self.parts.is_empty()
            && self
                .amounts
                .iter()
                .all(|it| !it.is_strength() && (it.is_glued || it.unit == Unit::Hours))
    }

    /// Whether `strength` is a concentration within a pen or syringe, whose dose is another number.
    pub fn is_dose_in_a_device(&self, strength: &Amount) -> bool {
        strength.unit == Unit::Mass
            && strength.per == Some((Decimal::ONE, Unit::Volume))
            && self
                .size()
                .is_some_and(|size| size.unit == Unit::Volume && size.written != Decimal::ONE)
            && self
                .form
                .iter()
                .any(|word| word == "injector" || word == "syringe")
    }

    /// The same for every product with the same ingredients, salts aside.
    pub fn ingredient_key(&self) -> String {
        let mut parts: Vec<&str> = self.parts.iter().map(String::as_str).collect();
        parts.sort_unstable();
        parts.dedup();
        parts.join(" / ")
    }

    /// Metoprolol tartrate is not metoprolol succinate, but either may be written without its salt.
    pub fn has_same_salts(&self, other: &Name) -> bool {
        let within = |a: &Name, b: &Name| a.salts.iter().all(|salt| b.salts.contains(salt));
        within(self, other) || within(other, self)
    }

    /// A hyphen in "denosumab-bmwo" makes no combination, so strengths are counted too.
    pub fn ingredient_count(&self) -> usize {
        let parts = self
            .parts
            .iter()
            .enumerate()
            .filter(|(at, part)| !self.parts[..*at].contains(part))
            .count();
        match self.strengths().count() {
            0 => parts,
            strengths => parts.min(strengths),
        }
    }

    pub fn is_extended(&self) -> bool {
        self.form.iter().any(|word| word == "extended")
    }

    /// Plain tablets first, then capsules, then the rest.
    pub fn form_order(&self) -> (bool, usize, usize) {
        let of_class = |class| {
            self.form
                .iter()
                .filter_map(|word| lexicon::meaning(word))
                .filter(move |it| it.class == class)
        };
        let kind = of_class(Class::Form)
            .map(|it| it.order)
            .min()
            .unwrap_or(usize::MAX);
        (
            self.is_pack,
            kind,
            self.form.iter().filter(|word| *word != "oral").count(),
        )
    }

    /// Whether two forms are the same, though only one may say "oral".
    pub fn has_same_form(&self, other: &Name) -> bool {
        let telling = |word: &&String| *word != "oral";
        self.form
            .iter()
            .filter(telling)
            .eq(other.form.iter().filter(telling))
    }
}

fn combinations(tokens: &[Token]) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (number, (at, _)) in tokens
        .iter()
        .enumerate()
        .filter(|(_, token)| token.amount().is_some())
        .enumerate()
    {
        if let [
            ..,
            before,
            Token {
                kind: Kind::Mark('-' | '/'),
                ..
            },
        ] = &tokens[..at]
            && before.amount().is_some()
        {
            let start = runs
                .pop_if(|run| run.end == number)
                .map_or(number - 1, |run| run.start);
            runs.push(start..number + 1);
        }
    }
    runs
}

fn is_form_word(word: &str) -> bool {
    matches!(
        lexicon::class(word),
        Some(Class::Form | Class::Route | Class::Release)
    )
}

fn route_of(form: &[String]) -> Option<&'static str> {
    let meanings = || form.iter().filter_map(|word| lexicon::meaning(word));
    meanings()
        .filter(|it| it.class == Class::Route)
        .chain(meanings())
        .find_map(|it| it.route)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ingredients_are_found_in_both_styles() {
        for (text, key, count) in [
            (
                "acetaminophen 325 MG / oxycodone hydrochloride 5 MG Oral Tablet [Percocet]",
                "acetaminophen / oxycodone",
                2,
            ),
            (
                "OXYCODONE-APAP 5-325 MG TAB",
                "acetaminophen / oxycodone",
                2,
            ),
            (
                "Abuse-Deterrent 12 HR oxycodone hydrochloride 10 MG Extended Release Oral Tablet",
                "oxycodone",
                1,
            ),
            (
                "NDA021457 200 ACTUAT albuterol 0.09 MG/ACTUAT Metered Dose Inhaler",
                "albuterol",
                1,
            ),
            (
                "0.25 MG, 0.5 MG Dose 3 ML semaglutide 0.68 MG/ML Pen Injector [Ozempic]",
                "semaglutide",
                1,
            ),
            ("DOXEPIN HCL CAP 10 MG", "doxepin", 1),
            ("METFORMIN HCL ER 500 MG TABLET", "metformin", 1),
            ("mineral oil 1000 MG/ML Oral Solution", "mineral oil", 1),
            ("vitamin B12 1 MG Oral Tablet", "vitamin b 12", 1),
            (
                "potassium chloride 10 MEQ Extended Release Oral Tablet",
                "potassium chloride",
                1,
            ),
            (
                "{21 (ethinyl estradiol 0.035 MG / norgestimate 0.25 MG Oral Tablet) / 7 (inert ingredients 1 MG Oral Tablet) } Pack",
                "ethinyl estradiol / norgestimate",
                2,
            ),
        ] {
            let name = Name::parse(text);
            assert_eq!(
                (name.ingredient_key().as_str(), name.ingredient_count()),
                (key, count),
                "{text}"
            );
        }
    }
}

//! What a product is called besides its name: "DS", "50,000 units", "Adderall 20".

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::amount::{Amount, Unit};
use super::lexicon;
use super::name::Name;
use super::token::{Token, tokenize};

static SPOKEN: LazyLock<Vec<(Finder, Vec<Token>)>> = LazyLock::new(|| {
    let rows = lexicon::rows(include_str!("../../assets/spoken.tsv"));
    rows.filter_map(|row| Some((Finder::new(row[0]), tokenize(row.get(1)?))))
        .collect()
});

/// A name with its spoken strengths.
pub fn parse(text: &str) -> Name {
    let mut name = Name::parse(text);
    apply(text, &mut name);
    name
}

/// Gives the name its spoken strengths, and returns its spoken words.
pub fn apply(text: &str, name: &mut Name) -> Vec<&'static str> {
    let stands_alone = |part: &Finder| {
        part.find(text.as_bytes())
            .is_some_and(|at| !text[..at].ends_with(|c: char| c.is_ascii_digit() || c == '.'))
    };
    let tokens: Vec<&Token> = SPOKEN
        .iter()
        .filter(|(part, _)| stands_alone(part))
        .flat_map(|(_, tokens)| tokens)
        .collect();
    name.spoken
        .extend(tokens.iter().filter_map(|token| token.amount()));
    // The four salts of mixed amphetamine are prescribed by their sum.
    if name.parts.len() == 4 && name.parts.iter().all(|part| part.contains("amphetamine")) {
        let sum = name
            .strengths()
            .fold(Default::default(), |sum: rust_decimal::Decimal, it| {
                sum.saturating_add(it.value())
            });
        name.spoken.push(Amount {
            unit: Unit::Mass,
            ..Amount::bare(sum.normalize(), false)
        });
        (name.parts, name.salts, name.is_known_by_sum) = (
            vec!["amphetamine".into(), "dextroamphetamine".into()],
            Vec::new(),
            true,
        );
    }
    tokens.into_iter().filter_map(Token::word).collect()
}

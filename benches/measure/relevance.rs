//! Generated lookups over 5,000 real names. What is right is decided here, from RxNorm's own
//! grammar, without the search's parser.

use anyhow::Result;
use fastrand::Rng;
use formulary::harness::Lookup;
use rust_decimal::Decimal;

use crate::names::{self, Drug};

const PER_KIND: usize = 100;

/// `[12 HR] ingredient N MG [/ ingredient N MG] Form [[Brand]]`.
#[derive(Clone)]
struct Product {
    rxcui: String,
    parts: Vec<(String, Decimal)>,
    form: String,
    brand: Option<String>,
}

/// A query, and which products are right for it. With `None`, nothing is.
type Case = (String, Option<Box<dyn Fn(&Product) -> bool>>);
type Kind = (
    &'static str,
    fn(&Product, &[Product], &mut Rng) -> Option<Case>,
);

fn parse(drug: &Drug) -> Option<Product> {
    let name = drug
        .name
        .trim_start_matches("24 HR ")
        .trim_start_matches("12 HR ");
    let (body, brand) = name.split_once(" [").map_or((name, None), |(body, brand)| {
        (body, Some(brand.trim_end_matches(']').to_lowercase()))
    });
    let (parts, form) = body
        .rsplit_once(" MG ")
        .filter(|(_, form)| form.starts_with(char::is_uppercase))?;
    let parts = parts.split(" MG / ").map(|part| {
        let (ingredient, strength) = part
            .rsplit_once(' ')
            .filter(|(words, _)| words.chars().all(|c| c.is_ascii_lowercase() || c == ' '))?;
        Some((ingredient.to_owned(), strength.parse().ok()?))
    });
    Some(Product {
        rxcui: drug.rxcui.clone(),
        parts: parts.collect::<Option<_>>()?,
        form: form.to_lowercase(),
        brand,
    })
}

impl Product {
    fn single(&self) -> Option<(String, Decimal)> {
        (self.parts.len() == 1).then(|| self.parts[0].clone())
    }

    /// The query, for which the same ingredients are right, in the same strengths if `by_strength`.
    fn case(&self, query: String, by_strength: bool) -> Option<Case> {
        let own = self.parts.clone();
        let is_same = move |other: &Product| {
            own.len() == other.parts.len()
                && own
                    .iter()
                    .zip(&other.parts)
                    .all(|(a, b)| b.0.starts_with(&a.0) && (!by_strength || a.1 == b.1))
        };
        Some((query, Some(Box::new(is_same))))
    }

    fn and(&self, query: String, also: impl Fn(&Product) -> bool + 'static) -> Option<Case> {
        let (query, is_same) = self.case(query, true)?;
        let is_same = is_same?;
        Some((
            query,
            Some(Box::new(move |other| is_same(other) && also(other))),
        ))
    }
}

const KINDS: [Kind; 12] = [
    ("ingredient", |it, _, _| it.case(it.single()?.0, false)),
    ("ingredient and strength", |it, _, random| {
        let (ingredient, strength) = it.single()?;
        it.case(
            format!(
                "{ingredient} {strength}{}",
                random.choice(["", "mg", " mg"])?
            )
            .replace(" 0.", " ."),
            true,
        )
    }),
    ("start of a word and strength", |it, _, _| {
        let (ingredient, strength) = it.single()?;
        let start = ingredient
            .get(..6)
            .filter(|start| !start.contains(' '))?
            .to_owned();
        Some((
            format!("{start} {strength} mg"),
            Some(Box::new(move |other| {
                other
                    .single()
                    .is_some_and(|(own, amount)| own.starts_with(&start) && amount == strength)
            })),
        ))
    }),
    ("shuffled words, with the form", |it, _, random| {
        let ((ingredient, strength), form) = (it.single()?, it.form.clone());
        let mut words = [
            ingredient.to_uppercase(),
            format!("{strength} mg"),
            form.clone(),
        ];
        random.shuffle(&mut words);
        it.and(words.join(", "), move |other| other.form == form)
    }),
    ("shorthand", |it, _, _| {
        let ((ingredient, strength), form) = (it.single()?, it.form.clone());
        let short = [
            ("extended release", "er"),
            ("delayed release", "dr"),
            ("disintegrating oral tablet", "odt"),
            ("oral tablet", "tab"),
            ("oral capsule", "caps"),
            ("injection", "inj"),
            ("hydrochloride", "hcl"),
        ];
        it.and(
            short.iter().fold(
                format!("{ingredient} {form} {strength}mg"),
                |query, (long, short)| query.replace(long, short),
            ),
            move |other| other.form == form,
        )
    }),
    ("mcg and g", |it, _, _| match it.single()? {
        (ingredient, strength) if strength < Decimal::ONE => it.case(
            format!(
                "{ingredient} {} mcg",
                (strength * Decimal::ONE_THOUSAND).normalize()
            ),
            true,
        ),
        (ingredient, strength) if strength >= Decimal::ONE_THOUSAND => it.case(
            format!(
                "{ingredient} {} g",
                (strength / Decimal::ONE_THOUSAND).normalize()
            ),
            true,
        ),
        _ => None,
    }),
    ("combination", |it, _, random| {
        let [(a, first), (b, second)] = &it.parts[..] else {
            return None;
        };
        let mark = random.choice(["/", "-"])?;
        it.case(format!("{b}{mark}{a} {second}{mark}{first}"), true)
    }),
    ("brand and strength", |it, _, _| {
        let brand = it.brand.clone()?;
        it.and(format!("{brand} {}", it.parts[0].1), move |other| {
            other.brand.as_ref() == Some(&brand)
        })
        .filter(|_| it.parts.len() == 1)
    }),
    ("brand of a listed generic", |it, all, _| {
        let rows = include_str!("../../assets/brands.tsv")
            .lines()
            .map(|line| line.split('\t').collect::<Vec<_>>());
        let ingredient = it.single().filter(|_| it.brand.is_none())?.0;
        let brand = rows
            .filter(|row| {
                row.len() > 2
                    && row[1] == ingredient
                    && row[2]
                        .to_lowercase()
                        .split("; ")
                        .any(|form| form == it.form)
            })
            .map(|row| row[0].to_lowercase())
            .next()?;
        it.case(format!("{brand} {}", it.parts[0].1), true)
            .filter(|_| all.iter().all(|other| other.brand.as_ref() != Some(&brand)))
    }),
    ("misspelling", |it, _, random| {
        let mut letters: Vec<char> = it.single()?.0.chars().collect();
        let at = random.usize(
            1..Some(letters.iter().take_while(|c| **c != ' ').count()).filter(|len| *len >= 7)? - 2,
        );
        match random.u8(..3) {
            0 => letters.swap(at, at + 1),
            1 => _ = letters.remove(at),
            _ => letters[at] = random.lowercase(),
        }
        it.case(letters.into_iter().collect(), false)
    }),
    ("RxCUI", |it, _, _| {
        let rxcui = it.rxcui.clone();
        Some((
            rxcui.clone(),
            Some(Box::new(move |other| other.rxcui == rxcui)),
        ))
    }),
    ("a strength that is not listed", |it, all, random| {
        let (ingredient, strength) = it.single()?;
        let wrong = (strength * random.choice([Decimal::TEN, Decimal::new(1, 1)])?).normalize();
        let first_word = ingredient.split(' ').next()?;
        let is_listed = all
            .iter()
            .flat_map(|other| &other.parts)
            .any(|(own, amount)| own.contains(first_word) && *amount == wrong);
        (!is_listed).then(|| (format!("{ingredient} {wrong} mg {}", it.form), None))
    }),
];

pub fn run() -> Result<()> {
    let drugs = names::drugs(5_000)?;
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(
        &file,
        drugs
            .iter()
            .fold("Drug\tRxCUI\tTier\n".to_owned(), |text, it| {
                text + &format!("{}\t{}\t1\n", it.name, it.rxcui)
            }),
    )?;
    let (lookup, products) = (
        Lookup::open(file.path())?,
        drugs.iter().filter_map(parse).collect::<Vec<_>>(),
    );
    let product_named = |name: &str| drugs.iter().find(|it| it.name == name).and_then(parse);
    println!(
        "{} of the 5,000 names are plain enough to ask for.\n{:<32}{:>8}{:>13}{:>12}",
        products.len(),
        "Kind",
        "Queries",
        "Right first",
        "Passed off"
    );
    let mut random = Rng::with_seed(2);
    let (mut totals, mut misses) = ([0; 3], Vec::new());
    for (kind, make) in KINDS {
        let mut order: Vec<&Product> = products.iter().collect();
        random.shuffle(&mut order);
        let mut tally = [0; 3];
        for (target, (query, is_right)) in order
            .into_iter()
            .filter_map(|it| Some((it, make(it, &products, &mut random)?)))
            .take(PER_KIND)
        {
            let hits = lookup.find(&query)?;
            let is_first = match (&is_right, hits.first()) {
                (Some(is_right), Some((name, _))) => product_named(name)
                    .map_or_else(|| is_other_form(name, target, &query), |it| is_right(&it)),
                (right, first) => right.is_none() && first.is_none(),
            };
            let is_passed_off = hits
                .iter()
                .filter(|(_, how)| *how != "similar")
                .filter_map(|(name, _)| product_named(name))
                .any(|hit| has_wrong_strength(&hit, target, &query, is_right.is_some()));
            tally
                .iter_mut()
                .zip([true, is_first, is_passed_off])
                .for_each(|(sum, counts)| *sum += usize::from(counts));
            misses.extend(
                (!is_first || is_passed_off)
                    .then(|| format!("  \"{query}\" gave {:?}", hits.first())),
            );
        }
        println!(
            "{kind:<32}{:>8}{:>12.1}%{:>12}",
            tally[0],
            100.0 * tally[1] as f64 / tally[0] as f64,
            tally[2]
        );
        totals
            .iter_mut()
            .zip(tally)
            .for_each(|(sum, more)| *sum += more);
    }
    println!(
        "{:<32}{:>8}{:>12.1}%{:>12}\nMisses:\n{}",
        "All",
        totals[0],
        100.0 * totals[1] as f64 / totals[0] as f64,
        totals[2],
        misses.join("\n")
    );
    Ok(())
}

/// A liquid or a patch is beyond `parse`, but is right for a query that gives only its ingredient.
fn is_other_form(name: &str, target: &Product, query: &str) -> bool {
    !query.contains(|c: char| c.is_ascii_digit())
        && !name.contains(" / ")
        && name.contains(&target.parts[0].0)
}

/// A strength was typed, and this hit, at any rank, does not have it.
fn has_wrong_strength(hit: &Product, target: &Product, query: &str, is_listed: bool) -> bool {
    let gives_strength = query.contains(' ') && query.contains(|c: char| c.is_ascii_digit());
    gives_strength
        && (!is_listed
            || !target
                .parts
                .iter()
                .all(|(_, strength)| hit.parts.iter().any(|(_, own)| own == strength)))
}

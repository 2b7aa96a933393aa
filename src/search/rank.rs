//! From a query to the drugs that match it, best first.

use super::digits::Digits;
use super::index::{Entry, Field, Index};
use super::numbers::{self, Agreement};
use super::query::Query;
use super::words::{Grade, WordMatches};
use crate::drug::amount::Fit;
use crate::drug::lexicon::{self, Class};

/// How a drug was reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Code,
    #[default]
    Name,
    /// From a brand name, to a product with its ingredients.
    Generic,
    /// A guess at what was meant.
    Similar,
}

impl Match {
    pub fn code(self) -> &'static str {
        match self {
            Match::Code => "code",
            Match::Name => "name",
            Match::Generic => "generic",
            Match::Similar => "similar",
        }
    }
}

/// Lower is better, field by field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    distance: u8,
    /// Salts and routes that were typed, and that this name is silent on.
    assumed: u8,
    weak_number: Option<Fit>,
    pub prefixes: u8,
    pub how: Match,
    is_crossed: bool,
    misses_lead: bool,
    ingredients: u8,
    /// Words found only in a synonym, class or route.
    secondary: u8,
    fit: Option<Fit>,
    hours_unconfirmed: bool,
}

impl Rank {
    pub fn lacks_strength(self) -> bool {
        self.weak_number == Some(Fit::Unstated)
    }
}

#[derive(Clone, Copy)]
pub struct Hit {
    pub doc: u32,
    pub rank: Rank,
}

#[derive(Default)]
pub struct Ranked {
    pub hits: Vec<Hit>,
    /// Each word that matched nothing, with the spellings that stand in for it.
    pub misspelt: Vec<(String, Vec<String>)>,
}

pub fn rank(index: &Index, query: &Query) -> Ranked {
    if query.is_blank() {
        return Ranked {
            hits: index
                .order
                .iter()
                .map(|doc| Hit {
                    doc: *doc,
                    rank: Rank::default(),
                })
                .collect(),
            misspelt: Vec::new(),
        };
    }
    let mut misspelt = Vec::new();
    let mut words = Vec::new();
    for word in &query.words {
        let mut matches = WordMatches::find(index, word);
        // A known brand is not misspelt, and its look-alikes are other drugs.
        if matches.is_empty()
            && optional_class(word).is_none()
            && index.brands.named(&[word]).is_none()
        {
            matches.try_similar(index, word);
            misspelt.push((word.clone(), std::mem::take(&mut matches.spellings)));
            if matches.is_empty() {
                return Ranked {
                    hits: Vec::new(),
                    misspelt,
                };
            }
        }
        words.push(matches);
    }
    let having = |codes: &[String]| {
        let mut docs = Vec::new();
        codes
            .iter()
            .for_each(|code| index.field(Field::Code).having(code, |doc| docs.push(doc)));
        docs
    };
    let judge = Judge {
        index,
        query,
        optional: query
            .words
            .iter()
            .enumerate()
            .map(|(at, word)| optional_class(word).filter(|_| at > 0))
            .collect(),
        hours: query
            .words
            .iter()
            .find_map(|word| lexicon::shorthand(word)?.hours),
        words,
        digits: query.numbers.first().map(Digits::of_typed),
        ndcs: query.ndcs.iter().map(|forms| having(forms)).collect(),
        codes: query
            .numbers
            .iter()
            .map(|number| having(number.code.as_slice()))
            .collect(),
    };
    let judged = |&doc: &u32| {
        Some(Hit {
            doc,
            rank: judge.rank(doc as usize)?,
        })
    };
    let mut hits: Vec<Hit> = index.order.iter().filter_map(judged).collect();
    keep_best(&mut hits, |rank| rank.assumed > 0);
    keep_best(&mut hits, |rank| rank.weak_number == Some(Fit::Incidental));
    hits.sort_by_key(|hit| hit.rank);
    add_code_prefixes(index, query, &mut hits);
    Ranked { hits, misspelt }
}

/// Drops the weak hits, unless there are no others.
fn keep_best(hits: &mut Vec<Hit>, is_weak: impl Fn(&Rank) -> bool) {
    if hits
        .iter()
        .any(|hit| !is_weak(&hit.rank) && hit.rank.weak_number < Some(Fit::Prefix))
    {
        hits.retain(|hit| !is_weak(&hit.rank));
    }
}

/// A lone number may be the start of a code. Once it is finished, that is only a guess: one
/// drug's whole RxCUI can be the start of another's.
fn add_code_prefixes(index: &Index, query: &Query, hits: &mut Vec<Hit>) {
    let ([number], true) = (
        &query.numbers[..],
        query.words.is_empty() && query.ndcs.is_empty(),
    ) else {
        return;
    };
    let Some(code) = number.code.as_ref().filter(|code| code.len() >= 3) else {
        return;
    };
    if !query.ends_in_open_number && !hits.is_empty() {
        return;
    }
    let mut is_new = vec![false; index.entries.len()];
    index
        .field(Field::Code)
        .starting_with(code, |_, doc| is_new[doc] = true);
    hits.iter().for_each(|hit| is_new[hit.doc as usize] = false);
    let rank = Rank {
        how: if hits.is_empty() {
            Match::Similar
        } else {
            Match::Code
        },
        ..Rank::default()
    };
    hits.extend(
        index
            .order
            .iter()
            .filter(|doc| is_new[**doc as usize])
            .map(|doc| Hit { doc: *doc, rank }),
    );
}

/// Names often leave out the salt or the route, which a prescription gives.
fn optional_class(word: &str) -> Option<Class> {
    let mut long = lexicon::expand(word);
    long.next()
        .and_then(lexicon::class)
        .filter(|class| matches!(class, Class::Salt | Class::Route) && long.next().is_none())
}

struct Judge<'a> {
    index: &'a Index,
    query: &'a Query,
    words: Vec<WordMatches>,
    optional: Vec<Option<Class>>,
    hours: Option<u32>,
    /// Of the first number.
    digits: Option<Digits>,
    /// For each NDC and each number, the documents that have it as a code.
    ndcs: Vec<Vec<usize>>,
    codes: Vec<Vec<usize>>,
}

impl Judge<'_> {
    /// Whether this combination is also made with that strength of `part`. If so, "amlodipine benazepril 10/5"
    /// means what it says. If not, "acetaminophen oxycodone 5/325" only has its numbers the other way round.
    fn comes_in(&self, entry: &Entry, part: &str, strength: Option<rust_decimal::Decimal>) -> bool {
        let mut siblings = self
            .index
            .by_ingredients
            .get(&entry.key)
            .into_iter()
            .flatten()
            .map(|doc| &self.index.entries[*doc as usize].name);
        siblings.any(|it| {
            it.pairs_strengths()
                && it
                    .parts
                    .iter()
                    .position(|own| own == part)
                    .is_some_and(|at| it.strength_of(at) == strength)
        })
    }

    /// Looks at the entry, which lies far off in memory, only when it must.
    fn rank(&self, doc: usize) -> Option<Rank> {
        let entry = &self.index.entries[doc];
        let name = &entry.name;
        if self
            .digits
            .is_some_and(|typed| !typed.meets(self.index.digits[doc]))
            && !self.codes[0].contains(&doc)
        {
            debug_assert!(
                numbers::agree(self.query, name, |at| self.codes[at].contains(&doc)).is_none()
            );
            return None;
        }
        let mut rank = Rank {
            misses_lead: true,
            ..Rank::default()
        };
        for (matches, optional) in self.words.iter().zip(&self.optional) {
            let grade = matches.grades[doc];
            rank.misses_lead &= !grade.has(Grade::LEAD | Grade::BRAND_EXACT | Grade::BRAND_PREFIX);
            if grade.has(Grade::NAME_EXACT) {
            } else if grade.has(Grade::BRAND_EXACT) && !grade.has(Grade::OTHER_EXACT) {
                rank.how = rank.how.max(Match::Generic);
            } else if grade.has(Grade::NAME_PREFIX) {
                rank.prefixes += 1;
            } else if grade.has(Grade::OTHER_EXACT | Grade::OTHER_PREFIX) {
                rank.secondary += 1;
                rank.prefixes += u8::from(!grade.has(Grade::OTHER_EXACT));
            } else if grade.has(Grade::BRAND_PREFIX) {
                (rank.how, rank.prefixes) = (rank.how.max(Match::Generic), rank.prefixes + 1);
            } else {
                match optional {
                    Some(Class::Salt) if name.salts.is_empty() => rank.assumed += 1,
                    Some(Class::Route) if name.route.is_none() => rank.assumed += 1,
                    _ => return None,
                }
            }
            if let Some(distance) = matches.distances.get(doc) {
                (rank.how, rank.distance) =
                    (Match::Similar, rank.distance.saturating_add(*distance));
            }
        }
        let wrong_release = self
            .hours
            .zip(name.hours)
            .is_some_and(|(typed, own)| typed != own && own >= 12);
        if wrong_release
            || (self.query.immediate_release && name.is_extended())
            || !self.ndcs.iter().all(|docs| docs.contains(&doc))
        {
            return None;
        }
        rank.ingredients = entry.ingredient_count.min(99) as u8;
        rank.hours_unconfirmed = self.hours.is_some() && name.hours.is_none();
        if !self.query.numbers.is_empty() {
            let Agreement { worst, crossed } =
                match numbers::agree(self.query, name, |at| self.codes[at].contains(&doc)) {
                    None if name.states_no_strength() && !rank.misses_lead => {
                        rank.how = Match::Similar;
                        Agreement {
                            worst: Fit::Unstated,
                            crossed: None,
                        }
                    }
                    agreement => agreement?,
                };
            if crossed
                .is_some_and(|(part, strength)| self.comes_in(entry, &name.parts[part], strength))
            {
                return None;
            }
            (rank.fit, rank.weak_number, rank.is_crossed) = (
                Some(worst),
                Some(worst).filter(|fit| *fit >= Fit::Incidental),
                crossed.is_some(),
            );
        }
        if rank.how == Match::Name
            && (!self.ndcs.is_empty() || self.codes.iter().any(|docs| docs.contains(&doc)))
        {
            rank.how = Match::Code;
        }
        Some(rank)
    }
}

//! From ranked drugs to the listings in view, with their counts and what the user must be told.

use jiff::civil::Date;

use super::facets::Facets;
use super::filter::Filter;
use super::highlight::Highlighter;
use super::index::{Field, Index};
use super::query::Query;
use super::rank::{Hit, Match, Ranked, rank};
use super::typed::Typing;
use crate::model::text::{count, excerpt};
use crate::model::{Catalog, FormularyId, ListingId, Scope, TermsId};

pub struct Request<'a> {
    pub text: &'a str,
    pub typing: Typing,
    pub scope: &'a Scope,
    pub today: Date,
}

#[derive(Clone, Default)]
pub struct Results {
    /// Best first. A drug's listings stand together.
    pub rows: Vec<ListingId>,
    pub facets: Facets,
    pub filters: Vec<Filter>,
    pub highlighter: Highlighter,
    /// Says that the rows are not what was asked for by name.
    pub banner: Option<String>,
    /// Why there are no rows, and what to try.
    pub why_empty: Option<String>,
    /// How many formularies outside the scope list a match, counted when the scope has none.
    pub elsewhere: usize,
    /// By drug.
    matches: Vec<Match>,
}

impl Results {
    pub fn match_of(&self, catalog: &Catalog, listing: ListingId) -> Match {
        self.matches
            .get(catalog[listing].drug.index())
            .copied()
            .unwrap_or_default()
    }
}

impl Index {
    /// Fails only on a mistyped filter.
    pub fn search(&self, catalog: &Catalog, request: &Request) -> Result<Results, String> {
        let query = Query::parse(request.text, request.typing, catalog, self)?;
        let ranked = rank(self, &query);
        let terms_ids = (0..catalog.all_terms().len()).map(TermsId::at);
        let allowed: Vec<bool> = terms_ids
            .map(|id| {
                query
                    .filters
                    .iter()
                    .all(|it| it.allows_terms(catalog, id, request.today))
            })
            .collect();
        let mut results = Results {
            matches: vec![Match::Name; catalog.drugs().len()],
            ..Results::default()
        };
        let mut tally = vec![0; allowed.len()];
        let mut matched = 0;
        // For each formulary, the fewest prefixes with which it lists a match by name.
        let mut named = vec![u8::MAX; catalog.formularies().len()];
        let (mut first_generic, mut strengthless) = (None, 0);
        let has_generics = ranked.hits.iter().any(|hit| hit.rank.how == Match::Generic);
        let is_filtered = allowed.contains(&false);
        for hit in &ranked.hits {
            let (drug, rows) = (self.drugs[hit.doc as usize], &mut results.rows);
            let (how, prefixes, before) = (hit.rank.how, hit.rank.prefixes, rows.len());
            results.matches[drug.index()] = how;
            match &request.scope.formularies {
                None => rows.extend(catalog.listings_of(drug)),
                Some(chosen) => chosen
                    .iter()
                    .for_each(|id| rows.extend(catalog.listings_on(drug, *id))),
            }
            match how {
                // Where the brand itself is listed, its generics are under "Same ingredients".
                Match::Generic => rows
                    .extract_if(before.., |id| {
                        named[catalog[*id].formulary.index()] <= prefixes
                    })
                    .for_each(drop),
                Match::Code | Match::Name if has_generics => {
                    for formulary in rows[before..]
                        .iter()
                        .map(|id| catalog[*id].formulary.index())
                    {
                        named[formulary] = prefixes.min(named[formulary]);
                    }
                }
                _ => {}
            }
            matched += rows.len() - before;
            if !query
                .filters
                .iter()
                .all(|it| it.allows_drug(&catalog[drug], &self.entries[hit.doc as usize].name))
            {
                rows.truncate(before);
            }
            rows[before..]
                .iter()
                .for_each(|id| tally[catalog[*id].terms.index()] += 1);
            if is_filtered {
                rows.extract_if(before.., |id| !allowed[catalog[*id].terms.index()])
                    .for_each(drop);
            }
            strengthless += if hit.rank.lacks_strength() {
                results.rows.len() - before
            } else {
                0
            };
            if how == Match::Generic && results.rows.len() > before {
                first_generic.get_or_insert(*hit);
            }
        }
        results.facets = Facets::count(catalog, &tally, &query.filters, request.today);
        results.banner = self.banner(catalog, &query, &ranked, first_generic, &results);
        if strengthless > 0 && ranked.misspelt.is_empty() {
            results.banner = Some(match results.rows.len() - strengthless {
                0 => "No listing states that strength; these give no strength at all".to_owned(),
                _ => {
                    results.banner.map(|it| it + ". ").unwrap_or_default()
                        + &format!(
                            "Also shown: {} with no strength stated",
                            count(strengthless, "listing")
                        )
                }
            });
        }
        if results.rows.is_empty() {
            results.elsewhere = if matched == 0 {
                self.formularies_listing(catalog, &ranked.hits)
            } else {
                0
            };
            results.why_empty = Some(self.why_empty(
                catalog,
                request.scope,
                &query,
                matched,
                results.elsewhere,
                &ranked,
            ));
        }
        results.highlighter = Highlighter::new(
            &query,
            ranked
                .misspelt
                .into_iter()
                .flat_map(|(_, spellings)| spellings),
        );
        results.filters = query.filters;
        Ok(results)
    }

    fn formularies_listing(&self, catalog: &Catalog, hits: &[Hit]) -> usize {
        let sure = hits
            .iter()
            .filter(|hit| hit.rank.how != Match::Similar || hit.rank.lacks_strength());
        let listings = sure.flat_map(|hit| catalog.listings_of(self.drugs[hit.doc as usize]));
        let mut lists = vec![false; catalog.formularies().len()];
        listings
            .map(|id| catalog[id].formulary)
            .for_each(|id: FormularyId| lists[id.index()] = true);
        lists.into_iter().filter(|lists| *lists).count()
    }

    fn banner(
        &self,
        catalog: &Catalog,
        query: &Query,
        ranked: &Ranked,
        generic: Option<Hit>,
        results: &Results,
    ) -> Option<String> {
        let first = results.match_of(catalog, *results.rows.first()?);
        if first == Match::Similar {
            let words: Vec<&str> = ranked
                .misspelt
                .iter()
                .map(|(word, _)| word.as_str())
                .collect();
            return Some(
                match query
                    .numbers
                    .first()
                    .and_then(|number| number.code.as_ref())
                    .filter(|_| words.is_empty())
                {
                    Some(code) => format!("No drug has the code {code}; codes that start with it"),
                    None => format!(
                        "No drug named \"{}\"; similar spellings",
                        excerpt(&words.join(" "))
                    ),
                },
            );
        }
        let brands = self.entries[generic?.doc as usize]
            .generic_of
            .iter()
            .map(|id| self.brands.get(*id));
        let likeness = |own: &String| {
            query
                .words
                .iter()
                .filter(|word| own.starts_with(*word))
                .map(|word| word.len() + usize::from(own == word))
                .sum::<usize>()
        };
        let brand = brands.max_by_key(|brand| {
            (
                brand.words.iter().map(likeness).sum::<usize>(),
                std::cmp::Reverse(brand.words.len()),
            )
        })?;
        let what = if !brand
            .words
            .iter()
            .all(|word| self.has_word(word, &[Field::Name]))
            || (query.numbers.is_empty() && query.words.len() <= brand.words.len())
        {
            brand.name.clone()
        } else {
            format!("That {} product", brand.name)
        };
        Some(match first {
            Match::Generic => format!(
                "{what} is not listed; showing its generic, {}",
                brand.ingredients()
            ),
            _ => format!(
                "Where {} is not listed, its generic, {}, is shown",
                brand.name,
                brand.ingredients()
            ),
        })
    }

    fn why_empty(
        &self,
        catalog: &Catalog,
        scope: &Scope,
        query: &Query,
        matched: usize,
        elsewhere: usize,
        ranked: &Ranked,
    ) -> String {
        let place = scope.name(catalog);
        let brand = query
            .words
            .iter()
            .find_map(|word| self.brands.named(&[word]))
            .filter(|_| ranked.hits.is_empty());
        let mut why = match (matched, elsewhere) {
            (0, _) if query.is_blank() => format!("There are no listings in {place}."),
            (0, 0)
                if query.numbers.is_empty()
                    && query.words.len() == 1
                    && let Some(brand) = brand =>
            {
                format!(
                    "No match in {place} for {}. Try its ingredients: {}.",
                    brand.name,
                    brand.ingredients()
                )
            }
            (0, 0) if !query.numbers.is_empty() && !query.words.is_empty() => {
                format!("No match in {place}. Try it without the strength.")
            }
            (0, 0) => format!("No match in {place}. Try fewer words, or the generic name."),
            (0, _) => format!(
                "No match in {place}. Listed in {}.",
                count(elsewhere, "other formulary")
            ),
            _ => {
                return format!(
                    "The filters hide {} in {place}. Remove a filter.",
                    count(matched, "matching listing")
                );
            }
        };
        if catalog.is_incomplete() {
            why.push_str(" The data is incomplete, so it may be listed all the same.");
        }
        why + &catalog
            .naming_hint()
            .map(|hint| format!(" {hint}"))
            .unwrap_or_default()
    }
}

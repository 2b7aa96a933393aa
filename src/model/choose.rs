//! Finds the formulary or plan that a person names.

use super::text::{excerpt, some_of};
use super::{Catalog, FormularyId, Pharmacy, PlanId, Scope};

struct Choice<'a> {
    id: &'a str,
    name: &'a str,
    identifiers: &'a [String],
}

type Test<'a> = &'a dyn Fn(usize, &Choice) -> bool;

impl Catalog {
    pub fn find_formulary(&self, text: &str) -> Result<FormularyId, String> {
        let choices = self.formularies().iter().map(|it| Choice {
            id: &it.id,
            name: &it.name,
            identifiers: &it.identifiers,
        });
        choose("formulary", text, &choices.collect::<Vec<_>>()).map(FormularyId::at)
    }

    pub fn find_plan(&self, text: &str) -> Result<PlanId, String> {
        let choices = self.plans().iter().map(|it| Choice {
            id: &it.id,
            name: &it.name,
            identifiers: &it.identifiers,
        });
        choose("plan", text, &choices.collect::<Vec<_>>()).map(PlanId::at)
    }

    /// Returns the pharmacy type's key.
    pub fn find_pharmacy(&self, text: &str) -> Result<String, String> {
        let mut all: Vec<&Pharmacy> = self
            .plans()
            .iter()
            .flat_map(|plan| plan.pharmacies())
            .collect();
        all.sort();
        all.dedup_by_key(|pharmacy| pharmacy.key());
        let choices: Vec<Choice> = all
            .iter()
            .map(|it| Choice {
                id: it.key(),
                name: it.name(),
                identifiers: &[],
            })
            .collect();
        choose("pharmacy type", text, &choices).map(|at| all[at].key().to_owned())
    }

    pub fn find_scope(&self, formulary: Option<&str>, plan: Option<&str>) -> Result<Scope, String> {
        let formulary = formulary
            .map(|text| self.find_formulary(text))
            .transpose()?;
        match (
            formulary,
            plan.map(|text| self.find_plan(text)).transpose()?,
        ) {
            (None, None) => Ok(Scope::default()),
            (Some(formulary), None) => Ok(Scope::of_formulary(formulary)),
            (None, Some(plan)) => Ok(Scope::of_plan(self, plan)),
            (Some(formulary), Some(plan)) if self[plan].formularies.contains(&formulary) => {
                Ok(Scope {
                    plan: Some(plan),
                    ..Scope::of_formulary(formulary)
                })
            }
            (Some(formulary), Some(plan)) => Err(format!(
                "The plan {} does not use the formulary {}; give only one of them.",
                self[plan].name, self[formulary].name
            )),
        }
    }
}

fn choose(noun: &str, text: &str, choices: &[Choice]) -> Result<usize, String> {
    // Two paths may use one id for different things. `id@2` is then the second.
    let handle = |at: usize| {
        let twins = |range: &[Choice]| {
            range
                .iter()
                .filter(|other| other.id == choices[at].id)
                .count()
        };
        if twins(choices) > 1 {
            format!("{}@{}", choices[at].id, twins(&choices[..=at]))
        } else {
            choices[at].id.to_owned()
        }
    };
    let lower = text.to_lowercase();
    let tests: [Test; 4] = [
        &|at, it| it.id == text || (text.starts_with(it.id) && handle(at) == text),
        &|_, it| {
            it.id.eq_ignore_ascii_case(text)
                || it
                    .identifiers
                    .iter()
                    .any(|own| own.eq_ignore_ascii_case(text))
        },
        &|_, it| it.name.to_lowercase() == lower,
        &|_, it| it.name.to_lowercase().contains(&lower),
    ];
    let passing = |test: Test| {
        (0..choices.len())
            .filter(|at| test(*at, &choices[*at]))
            .collect::<Vec<_>>()
    };
    let (problem, shown) = match tests
        .into_iter()
        .map(passing)
        .find(|found| !found.is_empty())
    {
        Some(found) if found.len() == 1 => return Ok(found[0]),
        Some(found) => ("More than one", found),
        None if choices.is_empty() => return Err(format!("The data has no {noun} to choose.")),
        None => ("No", (0..choices.len()).collect()),
    };
    const MOST: usize = 30;
    let describe = |(place, at): (usize, &usize)| {
        if place < MOST {
            format!("{}  {}", handle(*at), choices[*at].name)
        } else {
            String::new()
        }
    };
    let lines: Vec<String> = shown.iter().enumerate().map(describe).collect();
    Err(format!(
        "{problem} {noun} matches \"{}\". Choose from:\n  {}",
        excerpt(text),
        some_of(&lines, MOST, "\n  ")
    ))
}

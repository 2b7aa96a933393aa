//! Finds the formulary or plan that a person names.

use super::text::{excerpt, some_of};
use super::{Catalog, FormularyId, Pharmacy, PlanId, Scope};

struct Choice<'a> {
    id: &'a str,
    name: &'a str,
    identifiers: &'a [String],
}

/// How many choices an error lists.
const MOST_LISTED: usize = 30;

/// A way in which typed text can name a choice.
#[derive(Clone, Copy)]
enum Match {
    Handle,
    Identifier,
    Name,
    PartOfName,
}

const SUREST_FIRST: [Match; 4] = [
    Match::Handle,
    Match::Identifier,
    Match::Name,
    Match::PartOfName,
];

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
        let plan = plan.map(|text| self.find_plan(text)).transpose()?;
        match (formulary, plan) {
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
    if choices.is_empty() {
        return Err(format!("The data has no {noun} to choose."));
    }
    let refusal = |how_many: &str, places: &[usize]| {
        format!(
            "{how_many} {noun} matches \"{}\". Choose from:\n  {}",
            excerpt(text),
            listed(choices, places)
        )
    };
    for way in SUREST_FIRST {
        let found = matching(way, text, choices);
        match found[..] {
            [] => {}
            [only] => return Ok(only),
            _ => return Err(refusal("More than one", &found)),
        }
    }
    let all: Vec<usize> = (0..choices.len()).collect();
    Err(refusal("No", &all))
}

/// The places of the choices that `text` names in this way.
fn matching(way: Match, text: &str, choices: &[Choice]) -> Vec<usize> {
    let lower = text.to_lowercase();
    let mut found = Vec::new();
    for (at, choice) in choices.iter().enumerate() {
        let is_match = match way {
            Match::Handle => {
                choice.id == text || (text.starts_with(choice.id) && handle(choices, at) == text)
            }
            Match::Identifier => {
                let mut identifiers = choice.identifiers.iter();
                choice.id.eq_ignore_ascii_case(text)
                    || identifiers.any(|own| own.eq_ignore_ascii_case(text))
            }
            Match::Name => choice.name.to_lowercase() == lower,
            Match::PartOfName => choice.name.to_lowercase().contains(&lower),
        };
        if is_match {
            found.push(at);
        }
    }
    found
}

/// What to type for a choice. Two paths may use one id for different things; `id@2` is then the second.
fn handle(choices: &[Choice], at: usize) -> String {
    let id = choices[at].id;
    let count_in = |range: &[Choice]| range.iter().filter(|other| other.id == id).count();
    if count_in(choices) > 1 {
        format!("{id}@{}", count_in(&choices[..=at]))
    } else {
        id.to_owned()
    }
}

fn listed(choices: &[Choice], places: &[usize]) -> String {
    let mut lines = Vec::new();
    for &at in places.iter().take(MOST_LISTED) {
        lines.push(format!("{}  {}", handle(choices, at), choices[at].name));
    }
    // The rest are only counted, and a handle is slow to work out.
    lines.resize(places.len(), String::new());
    some_of(&lines, MOST_LISTED, "\n  ")
}

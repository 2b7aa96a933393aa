//! Finds the formulary or plan that a person names.

use super::text::{excerpt, letters_and_digits, some_of};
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
    /// `s5921 383` for `S5921-383`.
    IdentifierButForPunctuation,
    PartOfAny,
}

const SUREST_FIRST: [Match; 6] = [
    Match::Handle,
    Match::Identifier,
    Match::Name,
    Match::PartOfName,
    Match::IdentifierButForPunctuation,
    Match::PartOfAny,
];

impl<'a> Choice<'a> {
    /// Its id, and then its business identifiers.
    fn codes(&self) -> impl Iterator<Item = &'a str> {
        std::iter::once(self.id).chain(self.identifiers.iter().map(String::as_str))
    }
}

impl Catalog {
    pub fn find_formulary(&self, text: &str) -> Result<FormularyId, String> {
        choose("formulary", text, &self.formulary_choices()).map(FormularyId::at)
    }

    pub fn find_plan(&self, text: &str) -> Result<PlanId, String> {
        choose("plan", text, &self.plan_choices()).map(PlanId::at)
    }

    /// For finding a formulary again after a reload, when a part of another's id must not do.
    pub fn formulary_with_id(&self, id: &str) -> Option<FormularyId> {
        only_one_with_id(id, &self.formulary_choices()).map(FormularyId::at)
    }

    /// For finding a plan again after a reload, when a part of another's id must not do.
    pub fn plan_with_id(&self, id: &str) -> Option<PlanId> {
        only_one_with_id(id, &self.plan_choices()).map(PlanId::at)
    }

    fn formulary_choices(&self) -> Vec<Choice<'_>> {
        let choices = self.formularies().iter().map(|it| Choice {
            id: &it.id,
            name: &it.name,
            identifiers: &it.identifiers,
        });
        choices.collect()
    }

    fn plan_choices(&self) -> Vec<Choice<'_>> {
        let choices = self.plans().iter().map(|it| Choice {
            id: &it.id,
            name: &it.name,
            identifiers: &it.identifiers,
        });
        choices.collect()
    }

    /// Returns the pharmacy type's key.
    pub fn find_pharmacy(&self, text: &str) -> Result<String, String> {
        let mut all: Vec<&Pharmacy> = self
            .plans()
            .iter()
            .flat_map(|plan| plan.pharmacies())
            .collect();
        all.sort_unstable();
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

    /// `None` unless the text names several plans, all of one insurance product.
    fn drug_plans_of_product(&self, text: &str) -> Option<Vec<PlanId>> {
        let choices = self.plan_choices();
        let mut ways = SUREST_FIRST.into_iter();
        let found = ways.find_map(|way| {
            Some(matching(way, text, &choices)).filter(|found| !found.is_empty())
        })?;
        let plans: Vec<PlanId> = found.into_iter().map(PlanId::at).collect();
        let product = |id: &PlanId| self[*id].part.as_ref().map(|it| &it.product);
        let first = product(plans.first()?)?;
        let is_one_product = plans.iter().all(|id| product(id) == Some(first));
        (plans.len() > 1 && is_one_product).then_some(plans)
    }

    fn scope_of_drug_plans(
        &self,
        plans: &[PlanId],
        formulary: Option<FormularyId>,
    ) -> Result<Scope, String> {
        let mut scope = Scope::of_drug_plans(self, plans);
        if let Some(formulary) = formulary {
            if !scope.contains(formulary) {
                return Err(format!(
                    "None of those plans uses the formulary {}; give only one of them.",
                    self[formulary].name
                ));
            }
            scope.formularies = Some(vec![formulary]);
        }
        Ok(scope)
    }

    pub fn find_scope(&self, formulary: Option<&str>, plan: Option<&str>) -> Result<Scope, String> {
        let formulary = formulary
            .map(|text| self.find_formulary(text))
            .transpose()?;
        if let Some(plans) = plan.and_then(|text| self.drug_plans_of_product(text)) {
            return self.scope_of_drug_plans(&plans, formulary);
        }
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

fn only_one_with_id(id: &str, choices: &[Choice]) -> Option<usize> {
    let mut found = matching(Match::Handle, id, choices);
    if found.is_empty() {
        found = matching(Match::Identifier, id, choices);
    }
    match found[..] {
        [only] => Some(only),
        _ => None,
    }
}

/// The places of the choices that `text` names in this way.
fn matching(way: Match, text: &str, choices: &[Choice]) -> Vec<usize> {
    let lower = text.to_lowercase();
    let bare = letters_and_digits(text);
    let mut found = Vec::new();
    for (at, choice) in choices.iter().enumerate() {
        let is_match = match way {
            Match::Handle => {
                choice.id == text || (text.starts_with(choice.id) && handle(choices, at) == text)
            }
            Match::Identifier => choice.codes().any(|own| own.eq_ignore_ascii_case(text)),
            Match::Name => choice.name.to_lowercase() == lower,
            Match::PartOfName => choice.name.to_lowercase().contains(&lower),
            Match::IdentifierButForPunctuation => {
                !bare.is_empty() && choice.codes().any(|own| letters_and_digits(own) == bare)
            }
            Match::PartOfAny => {
                let mut texts = choice.codes().chain([choice.name]);
                !bare.is_empty() && texts.any(|own| letters_and_digits(own).contains(&bare))
            }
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
        let choice = &choices[at];
        let mut line = format!("{}  {}", handle(choices, at), choice.name);
        if let Some(identifier) = choice.identifiers.first()
            && !line.contains(identifier)
        {
            line.push_str(&format!(" ({identifier})"));
        }
        lines.push(line);
    }
    // The rest are only counted, and a handle is slow to work out.
    lines.resize(places.len(), String::new());
    some_of(&lines, MOST_LISTED, "\n  ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_choices(test: impl Fn(&[Choice])) {
        let hios = ["12345VA0010001".to_owned()];
        let choice = |id, name, identifiers| Choice {
            id,
            name,
            identifiers,
        };
        test(&[
            choice("a7", "Silver HMO", &hios[..]),
            choice("Plan-12345VA0020002", "Silver PPO", &[]),
            choice("S9999-383", "Saver Rx (PDP)", &[]),
            choice("S9999-383-001", "Plan 0020 East", &[]),
        ]);
    }

    #[test]
    fn any_unique_part_chooses_and_the_surest_way_wins() {
        with_choices(|choices| {
            for (text, place) in [
                ("12345va0010001", 0),
                ("0010001", 0),
                ("12345VA0020002", 1),
                ("S9999-383", 2),
                ("s9999 383", 2),
                ("saver rx pdp", 2),
                ("383-001", 3),
                ("0020", 3),
            ] {
                assert_eq!(choose("plan", text, choices), Ok(place), "{text}");
            }
        });
    }

    #[test]
    fn an_ambiguous_part_lists_only_its_candidates() {
        with_choices(|choices| {
            assert_eq!(
                choose("plan", "12345VA", choices).unwrap_err(),
                "More than one plan matches \"12345VA\". Choose from:\n  \
                 a7  Silver HMO (12345VA0010001)\n  Plan-12345VA0020002  Silver PPO"
            );
            let refusal = choose("plan", "??", choices).unwrap_err();
            assert!(refusal.starts_with("No plan matches"));
        });
    }

    #[test]
    fn an_id_that_is_gone_is_not_found_within_another() {
        with_choices(|choices| {
            assert_eq!(only_one_with_id("S9999-383", choices), Some(2));
            assert_eq!(only_one_with_id("Plan-12345", choices), None);
        });
    }
}

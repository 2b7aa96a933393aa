//! Where a person lives, and which plans are sold there.

use std::collections::BTreeSet;

use super::text::{excerpt, slug, some_of};
use super::{Catalog, Plan, Reach};

/// How many choices an error lists.
const MOST_LISTED: usize = 12;
const COUNTY_ENDINGS: [&str; 3] = ["-county", "-parish", "-borough"];

/// A state, or a county of one.
pub struct Region {
    state: String,
    /// As in a plan's `areas`.
    county: Option<String>,
}

impl Region {
    pub fn is_served_by(&self, plan: &Plan) -> bool {
        match (&self.county, plan.reach) {
            (Some(county), Reach::Counties) => plan.areas.contains(county),
            _ => is_in_state(plan, &self.state),
        }
    }
}

fn is_in_state(plan: &Plan, state: &str) -> bool {
    plan.states.iter().any(|it| it.eq_ignore_ascii_case(state))
}

impl Catalog {
    /// `None` when neither is given.
    pub fn find_region(
        &self,
        state: Option<&str>,
        county: Option<&str>,
    ) -> Result<Option<Region>, String> {
        let state = state.map(str::trim);
        if let Some(state) = state
            && !self.plans().iter().any(|plan| is_in_state(plan, state))
        {
            return Err(self.no_such_state(state));
        }
        match county {
            Some(county) => self.find_county(state, county).map(Some),
            None => Ok(state.map(|state| Region {
                state: state.to_owned(),
                county: None,
            })),
        }
    }

    fn no_such_state(&self, state: &str) -> String {
        let states: BTreeSet<&String> = self.plans().iter().flat_map(|it| &it.states).collect();
        if states.is_empty() {
            return "No plan in the data says where it is sold; leave out --state.".into();
        }
        format!(
            "No plan is sold in \"{}\". Choose from: {}.",
            excerpt(state),
            some_of(&Vec::from_iter(states), MOST_LISTED, ", ")
        )
    }

    fn find_county(&self, state: Option<&str>, text: &str) -> Result<Region, String> {
        let mut counties: BTreeSet<&str> = BTreeSet::new();
        for plan in self.plans().iter().filter(|it| it.reach == Reach::Counties) {
            if state.is_none_or(|state| is_in_state(plan, state)) {
                counties.extend(plan.areas.iter().map(String::as_str));
            }
        }
        let wanted = county_key(text);
        let mut is_any_named = false;
        let mut found = Vec::new();
        for county in counties {
            let Some((name, its_state)) = county.rsplit_once(", ") else {
                continue;
            };
            is_any_named = true;
            // A plan may cross a state's border.
            let is_in_state = state.is_none_or(|state| is_same_state(state, its_state));
            if is_in_state && (county_key(name) == wanted || county_key(county) == wanted) {
                found.push((county, its_state));
            }
        }
        match found[..] {
            [(county, state)] => Ok(Region {
                state: state.to_owned(),
                county: Some(county.to_owned()),
            }),
            [] if !is_any_named => Err("The data names no county there. Add Part D's geographic \
                locator file as one more path, or give only --state."
                .into()),
            [] => Err(format!(
                "No plan names the county \"{}\"; check its spelling, or give only --state.",
                excerpt(text)
            )),
            _ => {
                let states: Vec<&str> = found.iter().map(|(_, state)| *state).collect();
                Err(format!(
                    "Several states have the county \"{}\"; add --state with one of: {}.",
                    excerpt(text),
                    some_of(&states, MOST_LISTED, ", ")
                ))
            }
        }
    }
}

/// `typed` is a postal code or a name.
fn is_same_state(typed: &str, name: &str) -> bool {
    let is_its_code = |&(code, own): &(&str, &str)| own == name && code.eq_ignore_ascii_case(typed);
    typed.eq_ignore_ascii_case(name) || super::STATES.iter().any(is_its_code)
}

fn county_key(name: &str) -> String {
    let key = slug(name);
    let mut endings = COUNTY_ENDINGS.iter();
    let short = endings.find_map(|ending| key.strip_suffix(ending));
    short
        .unwrap_or(&key)
        .replace("saint-", "st-")
        .replace('-', "")
}

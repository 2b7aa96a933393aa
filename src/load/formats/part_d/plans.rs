//! The plan table, which has one row a county, and the tables that add to a plan.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::costs::Costs;
use super::drugs::{self, Drugs};
use super::row::Row;
use crate::load::draft::{Draft, DraftPlan, Entry, NamedFormulary, PlanLink, Updated};
use crate::load::link::DANGLING_REFERENCE;
use crate::model::{Gap, Indication, Origin, Plan, Reach, STATES, Source, dollars};

#[derive(Default)]
pub struct Plans {
    plans: BTreeMap<String, PlanRows>,
    indications: HashMap<String, Vec<Indication>>,
    with_insulin_prices: HashSet<String>,
    /// The name of each county and region, with the states that it is in.
    areas: HashMap<Area, (String, BTreeSet<String>)>,
}

/// What all the rows of one plan say.
struct PlanRows {
    plan: Plan,
    origin: Origin,
    /// The id without the segment.
    family: String,
    formularies: BTreeSet<NamedFormulary>,
    areas: BTreeSet<Area>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Area {
    kind: &'static str,
    code: u32,
}

const AREA_COLUMNS: [(&str, &str, &str); 3] = [
    ("county", "COUNTY_CODE", "COUNTY"),
    ("MA region", "MA_REGION_CODE", "MA_REGION"),
    ("PDP region", "PDP_REGION_CODE", "PDP_REGION"),
];

impl Plans {
    pub fn read(&mut self, row: &Row) -> Result<(), String> {
        let id = row.segment()?;
        let family = row.plan()?;
        let rows = self.plans.entry(id).or_insert_with_key(|id| PlanRows {
            plan: plan(row, id, &family),
            origin: row.origin,
            family,
            formularies: BTreeSet::new(),
            areas: BTreeSet::new(),
        });
        rows.formularies.extend(drugs::formulary(row));
        for (kind, code_column, _) in AREA_COLUMNS {
            if let Ok(code) = row.get(code_column).parse() {
                rows.areas.insert(Area { kind, code });
            }
        }
        if let Some(state) = row.text("STATE")
            && !rows.plan.states.contains(&state)
        {
            rows.plan.states.push(state);
        }
        Ok(())
    }

    pub fn indication(&mut self, row: &Row) -> Result<(), String> {
        let indication = Indication {
            rxcui: row.required("RXCUI")?,
            disease: row.required("DISEASE")?,
        };
        self.indications
            .entry(row.plan()?)
            .or_default()
            .push(indication);
        Ok(())
    }

    pub fn insulin(&mut self, row: &Row) -> Result<(), String> {
        self.with_insulin_prices.insert(row.segment()?);
        Ok(())
    }

    pub fn county(&mut self, row: &Row) -> Result<(), String> {
        let state = row.required("STATENAME")?;
        for (kind, code, name) in AREA_COLUMNS {
            if let (Ok(code), Some(name)) = (row.get(code).parse(), row.text(name)) {
                let name = if kind == "county" {
                    format!("{name}, {state}")
                } else {
                    name
                };
                let (_, states) = self
                    .areas
                    .entry(Area { kind, code })
                    .or_insert((name, BTreeSet::new()));
                states.insert(state.clone());
            }
        }
        Ok(())
    }

    pub fn finish(self, mut costs: Costs, drugs: &Drugs, draft: &mut Draft) {
        for (id, rows) in self.plans {
            let mut plan = rows.plan;
            plan.costs = costs
                .by_plan
                .remove(&id)
                .map(|(_, costs)| costs)
                .unwrap_or_default();
            plan.costs.shrink_to_fit();
            plan.indications = self
                .indications
                .get(&rows.family)
                .cloned()
                .unwrap_or_default();
            plan.indications.sort();
            plan.indications.dedup();
            let insulin_note = if self.with_insulin_prices.contains(&id) {
                "This plan has separate prices for insulin, which are not applied here."
            } else {
                "Part D prices insulin separately; those prices are not applied here."
            };
            plan.cost_notes.push(insulin_note.into());
            if !rows.areas.is_empty() && rows.areas.iter().all(|area| area.kind == "county") {
                plan.reach = Reach::Counties;
            }
            for area in rows.areas {
                match self.areas.get(&area) {
                    Some((name, states)) => {
                        plan.areas.push(name.clone());
                        plan.states.extend(states.iter().cloned());
                    }
                    None => plan.areas.push(format!("{} {}", area.kind, area.code)),
                }
            }
            add_codes_and_names(&mut plan.states);
            let formularies = rows
                .formularies
                .into_iter()
                .chain(drugs.extras(&rows.family))
                .map(|named| PlanLink::AnyOf(vec![named]))
                .collect();
            let source = Source {
                origin: rows.origin,
                name: format!("plan {id}"),
            };
            draft.plans.push(Entry {
                source,
                updated: Updated::NOT_STATED,
                value: DraftPlan {
                    plan,
                    formularies,
                    ..DraftPlan::default()
                },
            });
        }
        for (id, (origin, _)) in costs.by_plan {
            let finding = DANGLING_REFERENCE.found(
                origin,
                format!("plan {id} has costs, but is not in the plan information table"),
            );
            draft
                .findings
                .add(finding.on(&format!("plan {id}")).leaving(Gap::Missing));
        }
    }
}

/// Gives each state both ways, so that either finds the plan.
fn add_codes_and_names(states: &mut Vec<String>) {
    states.sort();
    states.dedup();
    for &(code, name) in STATES {
        if states.iter().any(|state| state == code || state == name) {
            states.extend([code.to_owned(), name.to_owned()]);
        }
    }
}

fn plan(row: &Row, id: &str, family: &str) -> Plan {
    let money = |label, name| Some((label, dollars(row.get(name).parse().ok()?)));
    let is_suppressed = row.get("PLAN_SUPPRESSED_YN") == "Y";
    let facts = [
        row.text("CONTRACT_NAME").map(|name| ("Sponsor", name)),
        money("Premium", "PREMIUM"),
        money("Deductible", "DEDUCTIBLE"),
        is_suppressed.then(|| ("Suppressed", "CMS withheld this plan's data".to_owned())),
    ];
    Plan {
        id: id.to_owned(),
        name: row.text("PLAN_NAME").unwrap_or_else(|| id.to_owned()),
        identifiers: vec![
            family.to_owned(),
            format!(
                "{family}-{:0>3}",
                crate::model::text::line(row.get("SEGMENT_ID"))
            ),
        ],
        kind: Some(
            if id.starts_with(['S', 'E']) {
                "Medicare prescription drug plan"
            } else {
                "Medicare Advantage"
            }
            .into(),
        ),
        facts: facts.into_iter().flatten().collect(),
        ..Plan::default()
    }
}

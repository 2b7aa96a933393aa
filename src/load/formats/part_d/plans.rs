//! The plan table, which has one row a county, and the tables that add to a plan.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::costs::Costs;
use super::drugs::{self, Drugs};
use super::row::Row;
use crate::load::draft::{Draft, DraftPlan, Entry, NamedFormulary, PlanLink, Updated};
use crate::load::link::DANGLING_REFERENCE;
use crate::model::{Gap, Indication, Origin, Plan, Source, dollars};

#[derive(Default)]
pub struct Plans {
    plans: BTreeMap<String, Gathered>,
    indications: HashMap<String, Vec<Indication>>,
    with_insulin_prices: HashSet<String>,
    /// The name of each county and region, with the states that it is in.
    areas: HashMap<Area, (String, BTreeSet<String>)>,
}

struct Gathered {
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

const STATES: &str = "AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CO Colorado,CT Connecticut,DE Delaware,\
    DC District of Columbia,FL Florida,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IN Indiana,IA Iowa,KS Kansas,KY Kentucky,\
    LA Louisiana,ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,MS Mississippi,MO Missouri,MT Montana,\
    NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,NY New York,NC North Carolina,ND North Dakota,OH Ohio,\
    OK Oklahoma,OR Oregon,PA Pennsylvania,PR Puerto Rico,RI Rhode Island,SC South Carolina,SD South Dakota,TN Tennessee,\
    TX Texas,UT Utah,VT Vermont,VA Virginia,WA Washington,WV West Virginia,WI Wisconsin,WY Wyoming";

impl Plans {
    pub fn read(&mut self, row: &Row) -> Result<(), String> {
        let (id, family, formulary) = (row.segment()?, row.plan()?, drugs::formulary(row));
        let gathered = self.plans.entry(id).or_insert_with_key(|id| Gathered {
            plan: plan(row, id, &family),
            origin: row.origin,
            family,
            formularies: BTreeSet::new(),
            areas: BTreeSet::new(),
        });
        gathered.formularies.extend(formulary);
        gathered
            .areas
            .extend(AREA_COLUMNS.iter().filter_map(|(kind, code, _)| {
                Some(Area {
                    kind,
                    code: row.get(code).parse().ok()?,
                })
            }));
        let state = row
            .text("STATE")
            .filter(|state| !gathered.plan.states.contains(state));
        gathered.plan.states.extend(state);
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
                self.areas
                    .entry(Area { kind, code })
                    .or_insert((name, BTreeSet::new()))
                    .1
                    .insert(state.clone());
            }
        }
        Ok(())
    }

    pub fn finish(self, mut costs: Costs, drugs: &Drugs, draft: &mut Draft) {
        for (
            id,
            Gathered {
                mut plan,
                origin,
                family,
                formularies,
                areas,
            },
        ) in self.plans
        {
            plan.costs = costs
                .by_plan
                .remove(&id)
                .map(|(_, costs)| costs)
                .unwrap_or_default();
            plan.costs.shrink_to_fit();
            plan.indications = self.indications.get(&family).cloned().unwrap_or_default();
            plan.indications.sort();
            plan.indications.dedup();
            plan.cost_notes
                .push(match self.with_insulin_prices.contains(&id) {
                    true => {
                        "This plan has separate prices for insulin, which are not applied here."
                            .into()
                    }
                    false => "Part D prices insulin separately; those prices are not applied here."
                        .into(),
                });
            for area in areas {
                let known = self.areas.get(&area);
                plan.areas.push(known.map_or_else(
                    || format!("{} {}", area.kind, area.code),
                    |(name, _)| name.clone(),
                ));
                plan.states
                    .extend(known.into_iter().flat_map(|(_, states)| states).cloned());
            }
            plan.states.sort();
            plan.states.dedup();
            let is_served = |(code, name): &(&str, &str)| {
                plan.states
                    .iter()
                    .any(|state| state == code || state == name)
            };
            let served: Vec<_> = STATES
                .split(',')
                .filter_map(|state| state.split_once(' '))
                .filter(is_served)
                .collect();
            plan.states.extend(
                served
                    .into_iter()
                    .flat_map(|(code, name)| [code.to_owned(), name.to_owned()]),
            );
            let formularies = formularies
                .into_iter()
                .chain(drugs.extras(&family))
                .map(|named| PlanLink::AnyOf(vec![named]))
                .collect();
            let source = Source {
                origin,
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

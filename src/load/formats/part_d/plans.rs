//! The plan table, which has one row a county, and the tables that add to a plan.

use std::collections::BTreeSet;

use foldhash::HashSet;
use indexmap::IndexMap;

use super::areas::{Area, Places};
use super::costs::Costs;
use super::drugs::{self, Drugs};
use super::insulin::Insulin;
use super::memo::Memo;
use super::row::{Header, PLAN_COLUMNS, Reading, Row, Values};
use crate::load::draft::{Draft, DraftPlan, Entry, NamedFormulary, PlanLink, Updated};
use crate::load::formats::rules::DANGLING_REFERENCE;
use crate::model::text::line;
use crate::model::{Answer, Gap, Indication, Origin, PartD, Plan, Source, SpecialNeeds, dollars};

/// What any row may add to its plan, besides an area. The rest is taken from the first.
const ADDING_COLUMNS: [&str; 4] = ["FORMULARY_ID", "STATE", "SNP", "PLAN_SUPPRESSED_YN"];
/// The first letters of the contracts for drugs alone.
const DRUG_ONLY_CONTRACTS: [char; 2] = ['S', 'E'];

#[derive(Default)]
pub struct Plans {
    plans: IndexMap<String, PlanRows>,
    /// By the plan's id without its segment, with the place of its first row.
    indications: IndexMap<String, (Origin, Vec<Indication>)>,
    /// Gives an index into `plans`.
    known: Memo<usize>,
    areas: Memo<Vec<Area>>,
}

/// What all the rows of one plan say.
struct PlanRows {
    plan: Plan,
    part_d: PartD,
    origin: Origin,
    /// The id of the whole plan, which all its segments share.
    whole_id: String,
    formularies: BTreeSet<NamedFormulary>,
    areas: Vec<Area>,
}

impl PlanRows {
    fn add(&mut self, values: &mut Values) {
        let row = values.row;
        self.formularies.extend(drugs::formulary(row));
        self.plan.states.extend(row.text("STATE"));
        self.part_d.special_needs = self.part_d.special_needs.or(special_needs(values));
        self.part_d.is_suppressed |= values.flag("PLAN_SUPPRESSED_YN") == Answer::Yes;
    }
}

impl Plans {
    pub fn start(&mut self, header: &Header) {
        self.known = Memo::new(header, &[&PLAN_COLUMNS[..], &ADDING_COLUMNS].concat());
        self.areas = Memo::new(header, &Area::columns());
    }

    pub fn read(&mut self, row: &Row, draft: &mut Draft) -> Result<(), String> {
        let place = *self.known.get(row, || {
            let whole_id = row.plan()?;
            let entry = self.plans.entry(row.segment()?);
            let place = entry.index();
            let mut values = Values::of(row, draft);
            let rows = entry.or_insert_with_key(|id| PlanRows {
                plan: plan(&mut values, id, &whole_id),
                part_d: PartD::default(),
                origin: row.origin,
                whole_id,
                formularies: BTreeSet::new(),
                areas: Vec::new(),
            });
            rows.add(&mut values);
            Ok(values.reading(place))
        })?;
        let areas = self
            .areas
            .get(row, || Ok(Reading::Clean(Area::all_in(row))))?;
        self.plans[place].areas.extend(areas);
        Ok(())
    }

    pub fn read_indication(&mut self, row: &Row) -> Result<(), String> {
        let indication = Indication {
            rxcui: row.rxcui().ok_or("RXCUI is blank")?,
            disease: row.required("DISEASE")?,
        };
        let entry = self.indications.entry(row.plan()?);
        let (_, indications) = entry.or_insert((row.origin, Vec::new()));
        indications.push(indication);
        Ok(())
    }

    fn report_stray_indications(&self, draft: &mut Draft) {
        let whole_ids: HashSet<&String> = self.plans.values().map(|it| &it.whole_id).collect();
        for (id, (origin, _)) in &self.indications {
            if !whole_ids.contains(id) {
                let message = format!(
                    "plan {id} has limits by diagnosis, but is not in the plan information table"
                );
                let finding = DANGLING_REFERENCE.found(*origin, message);
                draft.findings.add(finding.on(&format!("plan {id}")));
            }
        }
    }

    pub fn finish(
        mut self,
        mut costs: Costs,
        mut insulin: Insulin,
        drugs: &Drugs,
        places: &Places,
        draft: &mut Draft,
    ) {
        self.report_stray_indications(draft);
        self.plans.sort_unstable_keys();
        for (id, rows) in self.plans {
            let mut plan = rows.plan;
            let own = costs.by_plan.take(&id);
            plan.costs = own.costs;
            plan.costs.shrink_to_fit();
            let mut part_d = PartD {
                insulin: insulin.by_plan.take(&id),
                specialty: own.specialty,
                ..rows.part_d
            };
            part_d.insulin.sort();
            part_d.insulin.dedup();
            part_d.specialty.sort();
            plan.part_d = Some(part_d);
            plan.indications = self
                .indications
                .get(&rows.whole_id)
                .map(|(_, indications)| indications.clone())
                .unwrap_or_default();
            plan.indications.sort();
            plan.indications.dedup();
            places.locate(&mut plan, rows.areas);
            let formularies = rows
                .formularies
                .into_iter()
                .chain(drugs.extras(&rows.whole_id))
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
        report_stray_costs(&costs, &insulin, draft);
    }
}

/// Call it once each plan has taken its own.
fn report_stray_costs(costs: &Costs, insulin: &Insulin, draft: &mut Draft) {
    for (id, origin) in costs.by_plan.left_over().chain(insulin.by_plan.left_over()) {
        let finding = DANGLING_REFERENCE.found(
            origin,
            format!("plan {id} has costs, but is not in the plan information table"),
        );
        draft
            .findings
            .add(finding.on(&format!("plan {id}")).leaving(Gap::Missing));
    }
}

fn special_needs(values: &mut Values) -> Option<SpecialNeeds> {
    match values.row.get("SNP") {
        "1" => return Some(SpecialNeeds::Chronic),
        "2" => return Some(SpecialNeeds::DualEligible),
        "3" => return Some(SpecialNeeds::Institutional),
        "0" | "" => {}
        _ => values.unreadable("SNP", "0, 1, 2 or 3"),
    }
    None
}

fn plan(values: &mut Values, id: &str, whole_id: &str) -> Plan {
    let row = values.row;
    let mut money = |label, name| Some((label, dollars(values.number(name)?)));
    let facts = [
        row.text("CONTRACT_NAME").map(|name| ("Sponsor", name)),
        money("Premium", "PREMIUM"),
        money("Deductible", "DEDUCTIBLE"),
    ];
    let segment = line(row.get("SEGMENT_ID"));
    let kind = if id.starts_with(DRUG_ONLY_CONTRACTS) {
        "Medicare prescription drug plan"
    } else {
        "Medicare Advantage"
    };
    Plan {
        id: id.to_owned(),
        name: row.text("PLAN_NAME").unwrap_or_else(|| id.to_owned()),
        identifiers: vec![whole_id.to_owned(), format!("{whole_id}-{segment:0>3}")],
        kind: Some(kind.into()),
        facts: facts.into_iter().flatten().collect(),
        ..Plan::default()
    }
}

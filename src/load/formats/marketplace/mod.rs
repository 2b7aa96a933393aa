//! The ACA marketplace's `drugs.json` and `plans.json`. Each plan id and year is its own formulary.

mod fields;
mod plans;

use std::rc::Rc;

use foldhash::HashMap;
use serde_json::Value;

use crate::load::draft::{Draft, DraftListing, DrugLink, FormularyLink, Updated};
use crate::load::formats::json::value::text;
use crate::load::formats::json::{self, Cursor, Error, Member};
use crate::model::{Drug, Format, Origin, Terms};
use fields::{Faults, formularies, tier};

const MOST_REMEMBERED: usize = 50_000;

#[derive(Default)]
pub struct Reader {
    /// A drug's entry for a plan, by its text. Few are distinct.
    known: HashMap<Box<[u8]>, Rc<PlanEntry>>,
}

/// What one entry of a drug's `plans` says.
#[derive(Default)]
struct PlanEntry {
    /// A formulary and terms for each year.
    years: Vec<(u32, u32)>,
    faults: Faults,
}

impl Reader {
    /// `None` for an object that is not from a marketplace file.
    pub fn read(
        &mut self,
        members: &[Member],
        origin: Origin,
        draft: &mut Draft,
    ) -> Option<Result<(), Error>> {
        let member = |name: &str| {
            members
                .iter()
                .find(|(own, _)| own == name)
                .map(|(_, raw)| *raw)
        };
        let result = if member("npi").is_some() {
            draft.skip(origin.file, "marketplace provider");
            return Some(Ok(()));
        } else if member("rxnorm_id").or(member("drug_name")).is_some() {
            let field = |name| member(name).and_then(|raw| text(&serde_json::from_str(raw).ok()?));
            let drug = Drug::new(
                field("drug_name"),
                field("rxnorm_id").map(|id| id.trim_end_matches(".0").to_owned()),
                Vec::new(),
            );
            self.drug(drug, member("plans"), origin, draft)
        } else if member("plan_id").is_some() {
            json::to_value(members).map(|plan| plans::read(&plan, origin, draft))
        } else {
            return None;
        };
        draft.formats.insert((origin.file, Format::Marketplace));
        Some(result)
    }

    fn drug(
        &mut self,
        drug: Drug,
        plans: Option<&str>,
        origin: Origin,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        let plans = plans
            .filter(|raw| raw.starts_with(['[', '{']))
            .ok_or_else(|| Error::Other("the drug has no list of plans".into()))?;
        let name = drug.name.clone();
        let drug = draft.link_drug(DrugLink::Inline(drug.into()));
        let record = draft.add_record(origin, "", Updated::NOT_STATED);
        let mut cursor = Cursor::new(plans.as_bytes());
        for index in 0.. {
            // A lone object counts as a list of one.
            let has_more = if plans.starts_with('[') {
                cursor.element(index)?
            } else {
                index == 0
            };
            if !has_more {
                break;
            }
            let plan_entry = self.plan_entry(cursor.skip()?, draft)?;
            for &(formulary, terms) in &plan_entry.years {
                draft.listings.push(DraftListing {
                    drug,
                    formulary,
                    terms,
                    record,
                });
            }
            plan_entry.faults.report(origin, &name, draft);
        }
        Ok(())
    }

    fn plan_entry(&mut self, raw: &[u8], draft: &mut Draft) -> Result<Rc<PlanEntry>, Error> {
        if let Some(plan_entry) = self.known.get(raw) {
            return Ok(plan_entry.clone());
        }
        let entry: Value = serde_json::from_slice(raw)?;
        let mut plan_entry = PlanEntry::default();
        let faults = &mut plan_entry.faults;
        let terms = Terms {
            tier: tier(&entry),
            prior_auth: faults.flag(&entry, "prior_authorization").into(),
            step_therapy: faults.flag(&entry, "step_therapy").into(),
            quantity_limit: faults.flag(&entry, "quantity_limit"),
            ..Terms::default()
        };
        for formulary in formularies(&entry, faults) {
            let terms = draft.add_terms(Terms {
                period: formulary.period,
                ..terms.clone()
            });
            let formulary = draft.link_formulary(FormularyLink::Named(formulary));
            plan_entry.years.push((formulary, terms));
        }
        if self.known.len() >= MOST_REMEMBERED {
            self.known.clear();
        }
        let plan_entry = Rc::new(plan_entry);
        self.known.insert(raw.into(), plan_entry.clone());
        Ok(plan_entry)
    }
}

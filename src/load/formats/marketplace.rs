//! The ACA marketplace's `drugs.json` and `plans.json`. Each plan id and year is its own formulary.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use rust_decimal::Decimal;
use serde_json::Value;

use super::coinsurance;
use super::json::value::{decimal, each, quoted, text};
use super::json::{Cursor, Error, Member};
use super::rules::{UNREADABLE_RECORD, UNREADABLE_VALUE};
use crate::load::draft::{
    Draft, DraftListing, DraftPlan, DrugLink, Entry, FormularyLink, NamedFormulary, PlanLink,
    Updated,
};
use crate::model::text::slug;
use crate::model::{
    Answer, Contact, Cost, CostOption, Drug, Format, Gap, Origin, Period, Pharmacy, Plan, Price,
    Rule, Share, Source, Terms, Tier,
};

const MOST_REMEMBERED: usize = 50_000;

#[derive(Default)]
pub struct Reader {
    /// A drug's entry for a plan, by its text. Few are distinct.
    known: HashMap<Box<[u8]>, Rc<Listed>>,
}

#[derive(Default)]
struct Listed {
    /// A formulary and terms for each year.
    years: Vec<(u32, u32)>,
    faults: Faults,
}

#[derive(Default)]
struct Faults(Vec<(&'static Rule, String, Option<Gap>)>);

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
            super::json::to_value(members).and_then(|plan| read_plan(&plan, origin, draft))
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
        let (drug, record) = (
            draft.link_drug(DrugLink::Inline(drug)),
            draft.add_record(origin, "", Updated::NOT_STATED),
        );
        let mut cursor = Cursor::new(plans.as_bytes());
        for index in 0.. {
            if !(if plans.starts_with('[') {
                cursor.element(index)?
            } else {
                index == 0
            }) {
                break;
            }
            let listed = self.listed(cursor.skip()?, draft)?;
            draft
                .listings
                .extend(listed.years.iter().map(|&(formulary, terms)| DraftListing {
                    drug,
                    formulary,
                    terms,
                    record,
                }));
            listed.faults.report(origin, &name, draft);
        }
        Ok(())
    }

    fn listed(&mut self, raw: &[u8], draft: &mut Draft) -> Result<Rc<Listed>, Error> {
        if let Some(listed) = self.known.get(raw) {
            return Ok(listed.clone());
        }
        let entry: Value = serde_json::from_slice(raw)?;
        let mut listed = Listed::default();
        let faults = &mut listed.faults;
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
            listed
                .years
                .push((draft.link_formulary(FormularyLink::Named(formulary)), terms));
        }
        if self.known.len() >= MOST_REMEMBERED {
            self.known.clear();
        }
        Ok(self
            .known
            .entry(raw.into())
            .or_insert(Rc::new(listed))
            .clone())
    }
}

/// Dental plans have the tier `NULL`.
fn tier(holder: &Value) -> Option<Tier> {
    text(&holder["drug_tier"])
        .filter(|code| !code.eq_ignore_ascii_case("null"))
        .map(|code| Tier::new(&code, None))
}

/// One for each year.
fn formularies(holder: &Value, faults: &mut Faults) -> Vec<NamedFormulary> {
    let Some(plan_id) = text(&holder["plan_id"]) else {
        faults.0.push((
            &UNREADABLE_RECORD,
            format!("an entry has no plan_id: {}", quoted(holder)),
            Some(Gap::Record),
        ));
        return Vec::new();
    };
    let mut formularies: Vec<NamedFormulary> = Vec::new();
    for year in each(&holder["years"]) {
        match text(year).and_then(|year| Some((Period::year(&year)?, year))) {
            Some((period, year)) => formularies.push(NamedFormulary {
                id: format!("{plan_id}-{year}"),
                identifier: Some(plan_id.clone()),
                period,
                ..NamedFormulary::default()
            }),
            None => faults.unreadable("years", year, "a year"),
        }
    }
    formularies.sort();
    formularies.dedup();
    if formularies.is_empty() {
        vec![NamedFormulary::with_id(plan_id)]
    } else {
        formularies
    }
}

fn read_plan(value: &Value, origin: Origin, draft: &mut Draft) -> Result<(), Error> {
    const LINKS: [(&str, &str); 4] = [
        ("summary_url", "Summary"),
        ("formulary_url", "Formulary"),
        ("marketing_url", "Marketing"),
        ("plan_contact", "Contact"),
    ];
    let mut faults = Faults::default();
    let mut plan = Plan {
        kind: Some("Marketplace plan".into()),
        networks: each(&value["network"])
            .iter()
            .filter_map(|network| text(&network["network_tier"]))
            .collect(),
        contacts: LINKS
            .iter()
            .filter_map(|(key, purpose)| {
                Some(Contact {
                    purpose: (*purpose).into(),
                    address: text(&value[key])?,
                })
            })
            .collect(),
        ..Plan::default()
    };
    for (tier, level) in each(&value["formulary"])
        .iter()
        .filter_map(|level| Some((tier(level)?, level)))
    {
        plan.mail_order
            .push((tier.clone(), faults.flag(level, "mail_order")));
        for sharing in each(&level["cost_sharing"]) {
            let pharmacy = Pharmacy::new(
                &slug(&text(&sharing["pharmacy_type"]).unwrap_or_else(|| "unnamed".into())),
                None,
            );
            plan.costs.push(Cost {
                tier: tier.clone(),
                pharmacy,
                price: Arc::new(price(sharing, &mut faults)),
            });
        }
    }
    let plan_id = text(&value["plan_id"]).unwrap_or_default();
    // A HIOS id holds its state: 40308VA0240008.
    plan.states.extend(
        plan_id
            .get(5..7)
            .filter(|state| state.bytes().all(|it| it.is_ascii_uppercase()))
            .map(String::from),
    );
    for formulary in formularies(value, &mut faults) {
        let mut name = text(&value["marketing_name"]).unwrap_or_else(|| plan_id.clone());
        name.extend(
            formulary
                .period
                .start
                .map(|day| format!(" {}", day.first.year())),
        );
        let plan = Plan {
            id: formulary.id.clone(),
            name,
            identifiers: vec![plan_id.clone()],
            period: formulary.period,
            ..plan.clone()
        };
        let source = Source {
            origin,
            name: format!("plan {}", plan.id),
        };
        let value = DraftPlan {
            plan,
            formularies: vec![PlanLink::AnyOf(vec![formulary])],
            ..DraftPlan::default()
        };
        draft.plans.push(Entry {
            source,
            updated: Updated::NOT_STATED,
            value,
        });
    }
    faults.report(origin, &format!("plan {plan_id}"), draft);
    Ok(())
}

fn price(sharing: &Value, faults: &mut Faults) -> Price {
    let option = |key: &str| {
        text(&sharing[key])
            .filter(|code| !code.eq_ignore_ascii_case("null"))
            .map(|code| CostOption::new(&code))
    };
    let fraction = faults.number(sharing, "coinsurance_rate");
    faults
        .0
        .extend(fraction.and_then(coinsurance::complaint).map(|complaint| {
            (
                &coinsurance::RATE_AS_PERCENT,
                format!("coinsurance_rate {complaint}"),
                None,
            )
        }));
    Price {
        copay: Share::new(faults.number(sharing, "copay_amount"), option("copay_opt")),
        coinsurance: Share::new(
            fraction.map(coinsurance::percent_of_rate),
            option("coinsurance_opt"),
        ),
        ..Price::default()
    }
}

impl Faults {
    fn unreadable(&mut self, key: &str, value: &Value, expected: &str) {
        self.0.push((
            &UNREADABLE_VALUE,
            format!("{key} should be {expected} but is {}", quoted(value)),
            Some(Gap::Value),
        ));
    }

    fn flag(&mut self, holder: &Value, key: &str) -> Answer {
        if !holder[key].is_null() && !holder[key].is_boolean() {
            self.unreadable(key, &holder[key], "true or false");
        }
        holder[key].as_bool().into()
    }

    fn number(&mut self, holder: &Value, key: &str) -> Option<Decimal> {
        let number = decimal(&holder[key]);
        if number.is_none() && !holder[key].is_null() {
            self.unreadable(key, &holder[key], "a number");
        }
        number
    }

    fn report(&self, origin: Origin, resource: &str, draft: &mut Draft) {
        for (rule, message, gap) in &self.0 {
            draft.findings.add(crate::model::Finding {
                gap: *gap,
                ..rule.found(origin, message.as_str()).on(resource)
            });
        }
    }
}

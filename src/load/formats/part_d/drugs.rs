//! The basic drugs table, and the "excluded drugs" that a plan in fact covers as extras.

use foldhash::{HashMap, HashSet};

use super::row::{Row, Values};
use crate::load::draft::{Draft, DraftListing, DrugLink, FormularyLink, NamedFormulary, Updated};
use crate::model::{Allowance, Answer, Drug, Period, QuantityLimit, Span, Terms, Tier};

const TERMS_COLUMNS: [&str; 8] = [
    "CONTRACT_YEAR",
    "TIER_LEVEL_VALUE",
    "QUANTITY_LIMIT_YN",
    "QUANTITY_LIMIT_AMOUNT",
    "QUANTITY_LIMIT_DAYS",
    "PRIOR_AUTHORIZATION_YN",
    "STEP_THERAPY_YN",
    "SELECTED_DRUG_YN",
];

/// A million rows have few distinct formularies, drugs and terms. Each is known by its text.
#[derive(Default)]
pub struct Drugs {
    formularies: HashMap<String, u32>,
    drugs: HashMap<String, u32>,
    terms: HashMap<String, u32>,
    key: String,
    plans_with_extras: HashSet<String>,
}

impl Drugs {
    pub fn basic(&mut self, row: &Row, draft: &mut Draft) -> Result<(), String> {
        let period = || Period::year(row.get("CONTRACT_YEAR")).unwrap_or_default();
        row.key(&["FORMULARY_ID", "CONTRACT_YEAR"], &mut self.key);
        let formulary = remembered(&mut self.formularies, &self.key, || {
            Ok((
                draft.link_formulary(FormularyLink::Named(NamedFormulary {
                    period: period(),
                    ..formulary(row)?
                })),
                true,
            ))
        })?;
        row.key(&["RXCUI", "NDC"], &mut self.key);
        let drug = remembered(&mut self.drugs, &self.key, || {
            Ok((draft.link_drug(DrugLink::Inline(drug(row)?)), true))
        })?;
        row.key(&TERMS_COLUMNS, &mut self.key);
        let terms = remembered(&mut self.terms, &self.key, || {
            let mut values = Values::of(row, draft);
            let is_selected = values.flag("SELECTED_DRUG_YN") == Answer::Yes;
            let notes =
                is_selected.then(|| "Selected for Medicare's price negotiation.".to_owned());
            let terms = Terms {
                period: period(),
                notes,
                ..terms(&mut values, "TIER_LEVEL_VALUE", "PRIOR_AUTHORIZATION_YN")
            };
            Ok((values.draft.add_terms(terms), values.is_clean))
        })?;
        let record = draft.add_record(row.origin, "", Updated::NOT_STATED);
        draft.listings.push(DraftListing {
            drug,
            formulary,
            terms,
            record,
        });
        Ok(())
    }

    /// A plan's extras are a formulary of their own, so that plans sharing its basic one do not get them.
    pub fn extra(&mut self, row: &Row, draft: &mut Draft) -> Result<(), String> {
        let plan = row.plan()?;
        let drug = drug(row)?;
        let mut values = Values::of(row, draft);
        let cap = if values.flag("CAPPED_BENEFIT_YN") == Answer::Yes {
            " The benefit is capped."
        } else {
            ""
        };
        let notes = Some(format!(
            "Supplemental coverage by plan {plan} only; Part D itself excludes this drug.{cap}"
        ));
        let terms = Terms {
            notes,
            ..terms(&mut values, "TIER", "PRIOR_AUTH_YN")
        };
        draft.add_row(row.origin, drug, extras_of(&plan), terms);
        self.plans_with_extras.insert(plan);
        Ok(())
    }

    pub fn extras(&self, plan: &str) -> Option<NamedFormulary> {
        self.plans_with_extras
            .contains(plan)
            .then(|| extras_of(plan))
    }
}

fn extras_of(plan: &str) -> NamedFormulary {
    NamedFormulary {
        name: Some(format!("Supplemental drugs of {plan}")),
        ..NamedFormulary::with_id(format!("{plan}-supplemental"))
    }
}

pub fn formulary(row: &Row) -> Result<NamedFormulary, String> {
    let id = format!("{:0>8}", row.required("FORMULARY_ID")?);
    Ok(NamedFormulary {
        name: Some(format!("Part D formulary {id}")),
        ..NamedFormulary::with_id(id)
    })
}

/// `read` also says whether its result may stand for other rows.
fn remembered(
    known: &mut HashMap<String, u32>,
    key: &str,
    read: impl FnOnce() -> Result<(u32, bool), String>,
) -> Result<u32, String> {
    if let Some(index) = known.get(key) {
        return Ok(*index);
    }
    let (index, is_reusable) = read()?;
    if is_reusable {
        known.insert(key.to_owned(), index);
    }
    Ok(index)
}

fn drug(row: &Row) -> Result<Drug, String> {
    let rxcui = row.text("RXCUI");
    let ndc = row.text("NDC");
    if rxcui.is_none() && ndc.is_none() {
        Err("RXCUI is blank".into())
    } else {
        Ok(Drug::new(None, rxcui, ndc.into_iter().collect()))
    }
}

fn terms(values: &mut Values, tier: &str, prior_auth: &str) -> Terms {
    let amount = values.number("QUANTITY_LIMIT_AMOUNT");
    let days = values
        .number("QUANTITY_LIMIT_DAYS")
        .filter(|days| !days.is_zero());
    if amount.is_some_and(|amount| !amount.is_zero()) && days.is_none() {
        values.unreadable("QUANTITY_LIMIT_DAYS", "a number of days");
    }
    let rolling = amount.zip(days);
    Terms {
        tier: values.row.text(tier).map(|code| Tier::new(&code, None)),
        prior_auth: values.flag(prior_auth).into(),
        step_therapy: values.flag("STEP_THERAPY_YN").into(),
        quantity_limit: values.flag("QUANTITY_LIMIT_YN"),
        limit: QuantityLimit {
            rolling: rolling.map(|(amount, days)| Allowance {
                amount,
                unit: None,
                per: Span::days(days),
            }),
            ..QuantityLimit::default()
        },
        ..Terms::default()
    }
}

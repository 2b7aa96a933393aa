//! The basic drugs table, and the "excluded drugs" that a plan in fact covers as extras.

use foldhash::HashSet;

use super::memo::Memo;
use super::row::{Header, Reading, Row, Values};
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

#[derive(Default)]
pub struct Drugs {
    // Each gives an index into the draft.
    formularies: Memo<u32>,
    drugs: Memo<u32>,
    terms: Memo<u32>,
    plans_with_extras: HashSet<String>,
}

impl Drugs {
    pub fn start(&mut self, header: &Header) {
        self.formularies = Memo::new(header, &["FORMULARY_ID", "CONTRACT_YEAR"]);
        self.drugs = Memo::new(header, &["RXCUI", "NDC"]);
        self.terms = Memo::new(header, &TERMS_COLUMNS);
    }

    pub fn read_basic(&mut self, row: &Row, draft: &mut Draft) -> Result<(), String> {
        let period = || Period::year(row.get("CONTRACT_YEAR")).unwrap_or_default();
        let formulary = *self.formularies.get(row, || {
            let link = FormularyLink::Named(NamedFormulary {
                period: period(),
                ..formulary(row)?
            });
            Ok(Reading::Clean(draft.link_formulary(link)))
        })?;
        let drug = *self.drugs.get(row, || {
            let link = DrugLink::Inline(drug(row)?.into());
            Ok(Reading::Clean(draft.link_drug(link)))
        })?;
        let terms = *self.terms.get(row, || {
            let mut values = Values::of(row, draft);
            let is_selected = values.flag("SELECTED_DRUG_YN") == Answer::Yes;
            let notes =
                is_selected.then(|| "Selected for Medicare's price negotiation.".to_owned());
            let terms = Terms {
                period: period(),
                notes,
                ..terms(&mut values, "TIER_LEVEL_VALUE", "PRIOR_AUTHORIZATION_YN")
            };
            let index = values.draft.add_terms(terms);
            Ok(values.reading(index))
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
    pub fn read_extra(&mut self, row: &Row, draft: &mut Draft) -> Result<(), String> {
        let plan = row.plan()?;
        let drug = drug(row)?;
        let mut values = Values::of(row, draft);
        let cap = if values.flag("CAPPED_BENEFIT_YN") == Answer::Yes {
            " The benefit is capped."
        } else {
            ""
        };
        let notes = Some(format!(
            "Supplemental coverage by plan {plan} only; Part D itself excludes this drug, so Extra Help does not apply, and the catastrophic price may not.{cap}"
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

fn drug(row: &Row) -> Result<Drug, String> {
    let rxcui = row.rxcui();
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

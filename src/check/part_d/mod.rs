//! What to review in a Medicare Part D formulary, after 42 CFR 423.120(b)(2).

mod expected;
mod protected;
mod thin;

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::offer::Offer;
use crate::model::text::count;
use crate::model::{Catalog, Findings, Rule, Scope};

pub static RULES: &[&Rule] = &[&protected::PROTECTED_CLASS_GAP, &thin::CLASS_TOO_THIN];

/// Adds the program's findings, and returns a sentence for each reason to pass over a formulary.
pub fn check(
    catalog: &Catalog,
    scope: &Scope,
    today: Date,
    findings: &mut Findings,
) -> Vec<String> {
    let offer = Offer::new(catalog, today);
    let mut judged = Vec::new();
    let mut passed_over = BTreeMap::new();
    for formulary in scope.formularies(catalog) {
        match offer.obstacle(formulary) {
            Some(obstacle) => *passed_over.entry(obstacle).or_insert(0) += 1,
            None => judged.push(formulary),
        }
    }
    if !judged.is_empty() {
        protected::check(&offer, &judged, findings);
        thin::check(&offer, &judged, findings);
        findings.finish();
    }
    let mut sentences = Vec::new();
    for (obstacle, formularies) in passed_over {
        sentences.push(format!(
            "The Part D rules were not applied to {}: {}.",
            count(formularies, "formulary"),
            obstacle.words()
        ));
    }
    sentences
}

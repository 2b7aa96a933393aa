//! Drugs of the six protected classes that a formulary lacks.

use std::collections::BTreeMap;

use super::expected::{self, PROTECTED, is_called};
use crate::check::offer::Offer;
use crate::drug::ClassId;
use crate::model::{Catalog, DrugId, Family, Findings, FormularyId, Rule, Severity};

pub static PROTECTED_CLASS_GAP: Rule = Rule {
    name: "protected-class-gap",
    severity: Severity::Note,
    family: Family::PartD,
    summary: "To review: no listing was found for some drugs of a protected class.",
    why: "A Part D formulary must have substantially all anticonvulsants, antidepressants, antineoplastics, antipsychotics, antiretrovirals and transplant immunosuppressants. The exceptions in (vi) are therapeutically equivalent or interchangeable products, quantity limits for safety, approved prior authorization or step therapy for new starts (never for antiretrovirals), and drugs that CMS specifies. So any one product with the ingredient counts, and restrictions are not judged. The ingredients come from the built-in, model-labelled tables, not from CMS. Those known to be discontinued, given in a clinic or paid under Part B are left out, as are injections other than pens; some may remain, and a drug may be newer than the list. Incomplete data, and a formulary with over 5% of its listings unnamed, are not judged.",
    fix: "Hold each against CMS's Formulary Reference File for the plan year, and list those that no exception covers.",
    element: "42 CFR 423.120(b)(2)(v) and (vi); Social Security Act 1860D-4(b)(3)(G)",
};

pub fn check(offer: &Offer, formularies: &[FormularyId], findings: &mut Findings) {
    for word in PROTECTED {
        let ingredients = drugs_by_ingredient(offer.catalog, word);
        let mut missing = vec![Vec::new(); offer.catalog.formularies().len()];
        for (ingredient, drugs) in &ingredients {
            for (names, is_offered) in missing.iter_mut().zip(offer.has_any(drugs)) {
                if !is_offered {
                    names.push(*ingredient);
                }
            }
        }
        for &formulary in formularies {
            let names = &missing[formulary.index()];
            if names.is_empty() {
                continue;
            }
            let claim = format!(
                "seems to lack {} of {} {word}s: {}",
                names.len(),
                ingredients.len(),
                names.join(", ")
            );
            offer.report(&PROTECTED_CLASS_GAP, formulary, &claim, findings);
        }
    }
}

/// Each expected ingredient of a protected class, with the drugs that have it for that use.
/// Cyclosporine eye drops are no transplant immunosuppressant.
fn drugs_by_ingredient(catalog: &Catalog, word: &str) -> BTreeMap<&'static str, Vec<DrugId>> {
    let classes: Vec<ClassId> = ClassId::all().filter(|it| is_called(*it, word)).collect();
    let mut ingredients: BTreeMap<&str, Vec<DrugId>> = classes
        .iter()
        .flat_map(|class| expected::ingredients(*class))
        .map(|name| (name, Vec::new()))
        .collect();
    for id in catalog.drug_ids() {
        let product = catalog.product(id);
        if !product.classes.iter().any(|it| classes.contains(it)) {
            continue;
        }
        for ingredient in &product.ingredients {
            if let Some(drugs) = ingredients.get_mut(&*ingredient.name) {
                drugs.push(id);
            }
        }
    }
    ingredients
}

//! Classes of which a formulary has fewer than two drugs.

use std::collections::BTreeMap;

use super::expected::{self, PROTECTED, is_called};
use crate::check::offer::Offer;
use crate::drug::ClassId;
use crate::model::{Catalog, DrugId, Family, Findings, FormularyId, Rule, Severity};

const FEWEST_LISTED: usize = 2;
/// Our classes are finer than those that CMS approves, where a small one is part of a larger.
const SMALLEST_CLASS: usize = 4;

pub static CLASS_TOO_THIN: Rule = Rule {
    name: "class-too-thin",
    severity: Severity::Note,
    family: Family::PartD,
    summary: "To review: fewer than two drugs were found in a class.",
    why: "A Part D formulary must have two drugs that are not therapeutically equivalent in each category and class. One is enough where the class has only one, or has two and CMS agrees that one is clinically superior. The built-in, model-labelled classes are finer than those that CMS approves, so only those with four or more ingredients for use at home are judged. Protected classes have their own rule, and classes known to be excluded from Part D, sold without a prescription or used in a clinic are left out. Incomplete data, and a formulary with over 5% of its listings unnamed, are not judged.",
    fix: "Count the drugs in the plan's own approved class, and add one if it has fewer than two.",
    element: "42 CFR 423.120(b)(2)(i) and (ii)",
};

/// The drugs that have each ingredient of a class.
type Members<'a> = BTreeMap<&'a str, Vec<DrugId>>;

pub fn check(offer: &Offer, formularies: &[FormularyId], findings: &mut Findings) {
    let mut thin = vec![Vec::new(); offer.catalog.formularies().len()];
    for (class, members) in members_by_class(offer.catalog) {
        let mut listed = vec![Vec::new(); thin.len()];
        for (ingredient, drugs) in &members {
            for (names, is_offered) in listed.iter_mut().zip(offer.has_any(drugs)) {
                if is_offered {
                    names.push(*ingredient);
                }
            }
        }
        for (classes, names) in thin.iter_mut().zip(listed) {
            if names.len() < FEWEST_LISTED {
                let found = names.first().unwrap_or(&"none");
                classes.push(format!("{} ({found})", class.name()));
            }
        }
    }
    for &formulary in formularies {
        let classes = &thin[formulary.index()];
        if !classes.is_empty() {
            let claim = format!("seems to have one drug or none in: {}", classes.join(", "));
            offer.report(&CLASS_TOO_THIN, formulary, &claim, findings);
        }
    }
}

fn is_judged(class: ClassId) -> bool {
    !class.name().starts_with("other ")
        && !expected::is_excluded(class)
        && !PROTECTED.iter().any(|word| is_called(class, word))
        && expected::ingredients(class).count() >= SMALLEST_CLASS
}

fn members_by_class(catalog: &Catalog) -> BTreeMap<ClassId, Members<'_>> {
    let mut classes: BTreeMap<ClassId, Members> = ClassId::all()
        .filter(|class| is_judged(*class))
        .map(|class| (class, Members::new()))
        .collect();
    for id in catalog.drug_ids() {
        let product = catalog.product(id);
        for class in &product.classes {
            let Some(members) = classes.get_mut(class) else {
                continue;
            };
            // Lisinopril with a diuretic is no second ACE inhibitor.
            for ingredient in &product.ingredients {
                let is_member = !product.is_combination()
                    || class.home_ingredients().any(|it| it == ingredient.name);
                if is_member {
                    members.entry(&ingredient.name).or_default().push(id);
                }
            }
        }
    }
    classes
}

//! Which drugs and classes a Part D formulary can be expected to have. The lists are model-labelled.

use crate::drug::ClassId;

/// Section 1860D-4(b)(3)(G)(iv) of the Social Security Act, in the words of the class tables.
pub const PROTECTED: [&str; 6] = [
    "anticonvulsant",
    "antidepressant",
    "antineoplastic",
    "antipsychotic",
    "antiretroviral",
    "transplant immunosuppressant",
];

const DISCONTINUED: &[&str] = &[
    "delavirdine",
    "didanosine",
    "estramustine",
    "indinavir",
    "infigratinib",
    "maprotiline",
    "mobocertinib",
    "panobinostat",
    "saquinavir",
    "stavudine",
];

/// Not injected, yet given in a clinic or paid for under Part B.
const NOT_UNDER_PART_D: &[&str] = &[
    "busulfan",
    "cabotegravir",
    "capecitabine",
    "esketamine",
    "etoposide",
    "melphalan",
    "temozolomide",
    "topotecan",
];

/// Part D excludes drugs for these, or they are mostly sold without a prescription.
const EXCLUDED_CONDITIONS: &[&str] = &[
    "cough",
    "dry skin",
    "erectile dysfunction",
    "hair loss",
    "heartburn",
    "infertility",
    "iron deficiency",
    "low sexual desire",
    "nasal congestion",
    "obesity",
    "vitamin deficiency",
];

/// Mostly supplements, sold without a prescription, or used in a clinic.
const EXCLUDED_CLASSES: &[&str] = &[
    "bulk-forming laxative",
    "calcium supplement",
    "counterirritant",
    "cycloplegic",
    "eye lubricant",
    "inhaled anesthetic",
    "intraocular corticosteroid",
    "intravitreal VEGF inhibitor",
    "keratolytic",
    "lung surfactant",
    "magnesium supplement",
    "miotic",
    "mouth anesthetic",
    "ophthalmic anesthetic",
    "ophthalmic decongestant",
    // Its ingredients are the salts of one medicine.
    "oxybate",
    "phosphate binder",
    "probiotic",
    "skin protectant",
    "stimulant laxative",
    "topical antiseptic",
    "topical sweating medicine",
];

pub fn is_called(class: ClassId, word: &str) -> bool {
    class.names().any(|name| name == word)
}

pub fn is_excluded(class: ClassId) -> bool {
    EXCLUDED_CLASSES.contains(&class.name())
        || class
            .condition()
            .is_some_and(|it| EXCLUDED_CONDITIONS.contains(&it))
}

pub fn ingredients(class: ClassId) -> impl Iterator<Item = &'static str> {
    class
        .home_ingredients()
        .filter(|name| !DISCONTINUED.contains(name) && !NOT_UNDER_PART_D.contains(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_one_of_the_tables() {
        for name in DISCONTINUED.iter().chain(NOT_UNDER_PART_D) {
            let mut all = ClassId::all().flat_map(ClassId::home_ingredients);
            assert!(all.any(|it| it == *name), "{name}");
        }
        for word in PROTECTED.iter().chain(EXCLUDED_CLASSES) {
            assert!(ClassId::all().any(|it| is_called(it, word)), "{word}");
        }
        for condition in EXCLUDED_CONDITIONS {
            let mut all = ClassId::all().filter_map(ClassId::condition);
            assert!(all.any(|it| it == *condition), "{condition}");
        }
    }
}

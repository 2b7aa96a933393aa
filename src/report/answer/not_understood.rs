//! What the line says where the query names no drug that this data can answer for.

use super::AnswerLine;
use crate::drug::{Product, Relation, relate};
use crate::model::text::excerpt;
use crate::model::{DrugId, FormularyId};
use crate::report::CatalogView;
use crate::report::coverage::Tone;
use crate::search::{Reading, Results, unplaced_ndc};

impl AnswerLine {
    pub(super) fn say_not_understood(&mut self, view: CatalogView, results: &Results) {
        let lead = match &results.reading {
            Reading::Guess { misspelt, meant } => match meant.product() {
                Some(meant) => format!(
                    "No drug named \"{}\"; did you mean {}?",
                    excerpt(misspelt),
                    meant.short_name()
                ),
                None => format!(
                    "No drug named \"{}\"; similar spellings follow",
                    excerpt(misspelt)
                ),
            },
            Reading::Code(code) => format!("Nothing here has the code {code}"),
            Reading::Drug(understood) => match understood.ignored.first() {
                Some(word) => format!(
                    "\"{}\" may make it another medicine than {}",
                    excerpt(word),
                    understood.product.short_name()
                ),
                None => "This list gives codes, and no names".to_owned(),
            },
            _ => format!("No drug named \"{}\"", excerpt(&results.text)),
        };
        self.say(lead, Tone::Strong);
        if let Some(absent) = absent_guess(view, results) {
            let text = format!("{} is not listed", absent.as_asked());
            self.say(text, Tone::Plain);
        }
        let has_code = matches!(results.reading, Reading::Code(_));
        if let Some(sentence) = unplaced_ndc(view.catalog, &results.reading) {
            self.say(sentence.trim_end_matches('.'), Tone::Plain);
        } else if view.catalog.official().is_none()
            && (has_code || view.catalog.naming_hint().is_some())
        {
            self.say(
                "`formulary reference install` matches codes to drugs",
                Tone::Plain,
            );
        }
    }
}

/// The product that a misspelling was read as, if no formulary in view can have it.
fn absent_guess<'a>(view: CatalogView, results: &'a Results) -> Option<&'a Product> {
    let Reading::Guess { meant, .. } = &results.reading else {
        return None;
    };
    let meant = meant.product()?;
    let catalog = view.catalog;
    let formularies = view.scope.formularies(catalog);
    let is_listed = |drug: DrugId| {
        let is_on = |it: &FormularyId| catalog.listings_on(drug, *it).len() > 0;
        relate(meant, catalog.product(drug)).is_some_and(Relation::answers)
            && formularies.iter().any(is_on)
    };
    let has_data = |it: &FormularyId| view.scope.no_data(catalog, *it).is_none();
    let can_tell = catalog.naming_hint().is_none() && formularies.iter().all(has_data);
    (can_tell && !results.hits.iter().any(|hit| is_listed(hit.drug))).then_some(meant)
}

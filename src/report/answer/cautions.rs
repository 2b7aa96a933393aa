//! The end of the line, which keeps it from saying more than the data does.

use super::AnswerLine;
use crate::answer::Verdict;
use crate::model::FormularyId;
use crate::model::text::{count, excerpt};
use crate::report::CatalogView;
use crate::report::coverage::Tone;
use crate::search::{Reading, Results};

impl AnswerLine {
    /// Says that some or all of the formularies in view cannot tell what they lack.
    pub(super) fn say_missing_data(&mut self, view: CatalogView, formularies: &[FormularyId]) {
        let reason = |it: &FormularyId| view.scope.no_data(view.catalog, *it);
        let reasons: Vec<_> = formularies.iter().filter_map(reason).collect();
        let Some(first) = reasons.first() else {
            return;
        };
        if self.verdict == Verdict::NoData {
            self.say(first.words(), Tone::Strong);
        } else if reasons.len() == formularies.len() {
            self.say("CMS suppressed this plan's data", Tone::Unknown);
        } else {
            let lacking = count(reasons.len(), "formulary");
            self.say(format!("no data for {lacking}"), Tone::Unknown);
        }
    }

    pub(super) fn say_cautions(
        &mut self,
        view: CatalogView,
        results: &Results,
        formularies: &[FormularyId],
    ) {
        if let Some(phrase) = self.out_of_date(view, formularies) {
            self.say(format!("this list {phrase}"), Tone::Unknown);
        }
        if view.catalog.is_incomplete() && self.verdict != Verdict::Listed {
            self.say("the data is incomplete, so it may be listed", Tone::Unknown);
        }
        if let Reading::Drug(understood) = &results.reading
            && !understood.ignored.is_empty()
            && self.verdict != Verdict::NotUnderstood
        {
            let words = excerpt(&understood.ignored.join(" "));
            self.say(format!("\"{words}\" was ignored"), Tone::Unknown);
        }
    }

    /// Of the listing that the line offers, or else of the only formulary in view.
    fn out_of_date(&self, view: CatalogView, formularies: &[FormularyId]) -> Option<String> {
        let catalog = view.catalog;
        let first_instead = self.instead.iter().flatten().next().map(|it| it.listing);
        let offered = self
            .listing
            .filter(|_| self.verdict < Verdict::NotListed)
            .or(first_instead);
        let formulary = match (offered, formularies) {
            (Some(listing), _) => {
                let terms = catalog.terms_of(listing);
                if let Some(phrase) = terms.standing(view.today).phrase(&terms.period) {
                    return Some(phrase);
                }
                catalog.formulary_of(listing)
            }
            (None, [only]) => &catalog[*only],
            (None, _) => return None,
        };
        formulary.standing(view.today).phrase(&formulary.period)
    }
}

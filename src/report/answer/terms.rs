//! The tier, price and restrictions in the line.

use super::AnswerLine;
use crate::model::{Answer, Caution, ListingId, Requirement, Restriction, Standing};
use crate::report::CatalogView;
use crate::report::coverage::Tone;

/// A limit in more words than this is left to Coverage.
const LONGEST_LIMIT: usize = 32;

impl AnswerLine {
    /// Says only what is true of `listing` and of all its rivals.
    pub(super) fn say_terms(
        &mut self,
        view: CatalogView,
        listing: ListingId,
        rivals: &[ListingId],
    ) {
        let catalog = view.catalog;
        let terms = catalog.terms_of(listing);
        if !agree(listing, rivals, &|id| {
            catalog.terms_of(id).tier_words().into_owned()
        }) {
            self.say("the tier varies", Tone::Unknown);
        } else if terms.tier.is_some() || terms.is_preferred().is_some() {
            // Only some of the plans may call it a specialty tier.
            if agree(listing, rivals, &|id| view.tier_words(id)) {
                self.say(view.tier_words(listing), Tone::Plain);
            } else {
                self.say(terms.tier_words(), Tone::Plain);
            }
            self.say_price(view, listing, rivals);
        }
        self.say_restrictions(view, listing, rivals);
        if let Some(flag) = view.flag(listing)
            && catalog.standing_of(listing, view.today) == Standing::InForce
            && rivals.iter().all(|it| view.flag(*it) == Some(flag))
        {
            self.say(flag, Tone::Unknown);
        }
    }

    fn say_price(&mut self, view: CatalogView, listing: ListingId, rivals: &[ListingId]) {
        let Some(quote) = view.quote(listing).filter(|it| it.sort_key().is_some()) else {
            return;
        };
        let formulary = view.catalog[listing].formulary;
        let is_one_price = rivals
            .iter()
            .all(|it| view.catalog[*it].formulary == formulary)
            && agree(listing, rivals, &|id| view.cost(id));
        if !is_one_price {
            return;
        }
        self.say(quote.brief_with_provisos(), Tone::Plain);
        for caution in quote
            .cautions()
            .into_iter()
            .filter_map(Caution::short_words)
        {
            self.say(caution, Tone::Unknown);
        }
        if let Some(phrase) = view.plans_lapse(listing) {
            self.say(format!("this plan {phrase}"), Tone::Unknown);
        }
    }

    fn say_restrictions(&mut self, view: CatalogView, listing: ListingId, rivals: &[ListingId]) {
        let shared_answer = |restriction| {
            let answer_of = |id| view.catalog.terms_of(id).answer(restriction);
            let own = answer_of(listing);
            rivals.iter().all(|it| answer_of(*it) == own).then_some(own)
        };
        let mut unstated = Vec::new();
        let said_before = self.parts.len();
        for restriction in Restriction::ALL {
            let name = restriction.label().to_lowercase();
            let words = |id| restriction_words(view, id, restriction);
            match shared_answer(restriction) {
                None => self.say(format!("{name} varies"), Tone::Restricted),
                Some(Answer::Yes) if agree(listing, rivals, &words) => {
                    self.say(words(listing), Tone::Restricted)
                }
                Some(Answer::Yes) => self.say(name, Tone::Restricted),
                Some(Answer::NotStated) => unstated.push(restriction.abbreviation()),
                Some(Answer::No) => {}
            }
        }
        if unstated.len() == Restriction::ALL.len() {
            self.say("restrictions not stated", Tone::Unknown);
        } else if !unstated.is_empty() {
            if shared_answer(Restriction::PriorAuth) == Some(Answer::No) {
                self.say("no prior auth", Tone::Clear);
            }
            self.say(format!("{} not stated", unstated.join(", ")), Tone::Unknown);
        } else if self.parts.len() == said_before {
            // A note may restrict it in another way, such as by age.
            let has_note = |id: &ListingId| view.catalog.terms_of(*id).notes.is_some();
            if has_note(&listing) || rivals.iter().any(has_note) {
                self.say("no PA, ST or QL", Tone::Clear);
                self.say("see notes", Tone::Unknown);
            } else {
                self.say("no restrictions", Tone::Clear);
            }
        }
    }
}

/// Whether the same words would be said of a listing and of each of its rivals.
fn agree(listing: ListingId, rivals: &[ListingId], words: &dyn Fn(ListingId) -> String) -> bool {
    let own = words(listing);
    rivals.iter().all(|it| words(*it) == own)
}

/// `prior auth for new starts`, `limit 60 per 30 days`.
fn restriction_words(view: CatalogView, listing: ListingId, restriction: Restriction) -> String {
    let terms = view.catalog.terms_of(listing);
    let name = restriction.label().to_lowercase();
    let for_whom = |requirement: &Requirement| match requirement.new_starts_only {
        Answer::Yes => format!("{name} for new starts"),
        _ => name.clone(),
    };
    match restriction {
        Restriction::PriorAuth => for_whom(&terms.prior_auth),
        Restriction::StepTherapy => for_whom(&terms.step_therapy),
        Restriction::QuantityLimit => match terms.limit.words() {
            Some(limit) if limit.len() <= LONGEST_LIMIT => format!("limit {limit}"),
            _ => name,
        },
    }
}

//! The one line that answers a search, in the explorer and in `show`.

use super::CatalogView;
use super::coverage::Tone;
use crate::answer::{Alternative, Folded, Kinship, Question, Reply, Verdict, fold};
use crate::drug::{Product, Relation, ingredient_key, relate};
use crate::model::text::{count, excerpt};
use crate::model::{
    Answer, Caution, DrugId, FormularyId, ListingId, Requirement, Restriction, Standing,
};
use crate::search::{Match, Reading, Results, unplaced_ndc};

/// With more formularies in view than this, alternatives wait until one is chosen.
pub const MOST_FORMULARIES_FOR_ALTERNATIVES: usize = 8;
/// A limit in more words than this is left to Coverage.
const LONGEST_LIMIT: usize = 32;
pub const SEPARATOR: &str = " · ";

#[derive(Clone)]
pub struct AnswerLine {
    pub verdict: Verdict,
    /// The listing that it speaks of.
    pub listing: Option<ListingId>,
    pub parts: Vec<Part>,
    /// What is offered instead on each formulary in view, where the drug is on none.
    pub instead: Vec<Vec<Alternative>>,
    /// The formularies out of view that have the drug, where none in view has.
    pub elsewhere: Vec<FormularyId>,
}

#[derive(Clone)]
pub struct Part {
    pub text: String,
    pub tone: Tone,
}

fn part(text: impl Into<String>, tone: Tone) -> Part {
    Part {
        text: text.into(),
        tone,
    }
}

/// `✓ LISTED`.
pub fn badge(verdict: Verdict) -> String {
    format!("{} {}", mark(verdict), verdict.words().to_uppercase())
}

pub fn mark(verdict: Verdict) -> char {
    match verdict {
        Verdict::Listed => '✓',
        Verdict::Equivalent => '≈',
        Verdict::OtherProduct => '≠',
        Verdict::NotListed => '✗',
        Verdict::NotUnderstood | Verdict::NoData => '?',
    }
}

impl AnswerLine {
    /// `None` where no one drug was asked for: the query is blank, a class, or still half typed.
    pub fn new(view: CatalogView, question: &Question, results: &Results) -> Option<AnswerLine> {
        let formularies = view.scope.formularies(view.catalog);
        let replies: Vec<Reply> = formularies.iter().map(|it| question.answer(*it)).collect();
        let mut best = *replies
            .iter()
            .min_by_key(|it| (it.verdict, it.listing.is_none()))?;
        // A plan may have the drug on whichever of its formularies the data lacks.
        if view.scope.plan.is_some() && replies.iter().any(|it| it.verdict == Verdict::NoData) {
            best = best.without_data();
        }
        if !is_a_question(results, best.verdict) {
            return None;
        }
        let mut line = AnswerLine {
            verdict: best.verdict,
            listing: best.listing,
            parts: Vec::new(),
            instead: Vec::new(),
            elsewhere: Vec::new(),
        };
        if !best.verdict.is_covered() {
            if formularies.len() <= MOST_FORMULARIES_FOR_ALTERNATIVES {
                let on = |it: &FormularyId| question.alternatives(*it, &|id| view.copay(id));
                line.instead = formularies.iter().map(on).collect();
            }
            let others = view
                .catalog
                .formulary_ids()
                .filter(|it| !view.scope.contains(*it));
            line.elsewhere = others
                .filter(|it| question.answer(*it).verdict.is_covered())
                .collect();
        }
        match (best.verdict, best.listing) {
            (Verdict::NoData, _) => {}
            (Verdict::NotUnderstood, _) => line.say_not_understood(view, results),
            (Verdict::NotListed, _) | (_, None) => {
                let name = absent_name(question, results, &formularies);
                line.say_not_listed(view, results, &name);
            }
            (_, Some(listing)) => line.say_what_is_listed(view, results, listing, &replies),
        }
        line.say_missing_data(view, &formularies);
        line.say_elsewhere(view);
        line.say_cautions(view, results, &formularies);
        Some(line)
    }

    pub fn text(&self) -> String {
        let parts: Vec<&str> = self.parts.iter().map(|it| it.text.as_str()).collect();
        format!("{}  {}", badge(self.verdict), parts.join(SEPARATOR))
    }

    fn say_what_is_listed(
        &mut self,
        view: CatalogView,
        results: &Results,
        listing: ListingId,
        replies: &[Reply],
    ) {
        let catalog = view.catalog;
        let having: Vec<ListingId> = replies
            .iter()
            .filter(|it| it.verdict == self.verdict || it.verdict.is_covered())
            .filter_map(|it| it.listing)
            .collect();
        // Another product is named with all its strengths, since none of them is the closest.
        let lines: Vec<Folded> = self
            .instead
            .iter()
            .flat_map(|it| fold(catalog, it))
            .collect();
        let line_of = |id: ListingId| lines.iter().find(|it| it.listings.contains(&id));
        let label = line_of(listing).map_or(catalog.label_of(listing), |line| &line.label);
        let mut rivals = Vec::new();
        for &first in &having {
            match line_of(first) {
                Some(line) => rivals.extend_from_slice(&line.listings),
                None => rivals.extend(with_rivals(view, results, first)),
            }
        }
        let has_several = rivals
            .iter()
            .any(|it| catalog[*it].drug != catalog[listing].drug);
        // Where no strength was typed, the answer is not about the first one alone.
        let name = if has_several && self.verdict.is_covered() {
            label.title()
        } else {
            label.to_string()
        };
        let asked = results.reading.product();
        let listed = catalog.product(catalog[listing].drug);
        let lead = match (self.verdict, asked) {
            (Verdict::Equivalent, Some(asked)) if asked.is_biosimilar_to(listed) => {
                biosimilar_lead(asked, &name)
            }
            (Verdict::Equivalent, Some(asked)) if !asked.brands.is_empty() => {
                format!("{} is not listed; {name} is", asked.as_asked())
            }
            (Verdict::Equivalent, _) => format!("Listed as {name}"),
            (Verdict::OtherProduct, Some(asked)) => {
                format!("{} is not listed; {name} is", asked.as_asked())
            }
            _ => name,
        };
        self.parts.push(part(lead, Tone::Strong));
        if replies.len() > 1 {
            let mut text = format!(
                "on {} of {}",
                having.len(),
                count(replies.len(), "formulary")
            );
            // Each formulary may have a different one.
            if self.verdict == Verdict::OtherProduct && having.len() > 1 {
                text = format!("other products {text}");
            }
            self.parts.push(part(text, Tone::Plain));
        }
        self.say_terms(view, listing, &rivals);
    }

    /// Says only what is true of `listing` and of all its rivals.
    fn say_terms(&mut self, view: CatalogView, listing: ListingId, rivals: &[ListingId]) {
        let catalog = view.catalog;
        let terms = catalog.terms_of(listing);
        let all_agree = |of: &dyn Fn(ListingId) -> String| {
            let own = of(listing);
            rivals.iter().all(|it| of(*it) == own)
        };
        if !all_agree(&|id| catalog.terms_of(id).tier_words().into_owned()) {
            self.parts.push(part("the tier varies", Tone::Unknown));
        } else if terms.tier.is_some() || terms.is_preferred().is_some() {
            let tier = if all_agree(&|id| view.tier_words(id)) {
                view.tier_words(listing)
            } else {
                terms.tier_words().into_owned()
            };
            self.parts.push(part(tier, Tone::Plain));
            let is_one_price = rivals
                .iter()
                .all(|it| catalog[*it].formulary == catalog[listing].formulary)
                && all_agree(&|id| view.cost(id));
            if let Some(quote) = view
                .quote(listing)
                .filter(|it| is_one_price && it.sort_key().is_some())
            {
                self.parts
                    .push(part(quote.brief_with_provisos(), Tone::Plain));
                let cautions = quote
                    .cautions()
                    .into_iter()
                    .filter_map(Caution::short_words);
                self.parts
                    .extend(cautions.map(|it| part(it, Tone::Unknown)));
                if let Some(phrase) = view.plans_lapse(listing) {
                    self.parts
                        .push(part(format!("this plan {phrase}"), Tone::Unknown));
                }
            }
        }
        let mut unstated = Vec::new();
        let before = self.parts.len();
        for restriction in Restriction::ALL {
            let name = restriction.label().to_lowercase();
            let answer = terms.answer(restriction);
            if rivals
                .iter()
                .any(|it| catalog.terms_of(*it).answer(restriction) != answer)
            {
                self.parts
                    .push(part(format!("{name} varies"), Tone::Restricted));
            } else if answer == Answer::NotStated {
                unstated.push(restriction.abbreviation());
            } else if answer == Answer::Yes {
                let words = |id| restriction_words(view, id, restriction);
                let text = if all_agree(&words) {
                    words(listing)
                } else {
                    name
                };
                self.parts.push(part(text, Tone::Restricted));
            }
        }
        if unstated.len() == Restriction::ALL.len() {
            self.parts
                .push(part("restrictions not stated", Tone::Unknown));
        } else if !unstated.is_empty() {
            let is_free =
                |id: &ListingId| catalog.terms_of(*id).answer(Restriction::PriorAuth) == Answer::No;
            if is_free(&listing) && rivals.iter().all(is_free) {
                self.parts.push(part("no prior auth", Tone::Clear));
            }
            self.parts.push(part(
                format!("{} not stated", unstated.join(", ")),
                Tone::Unknown,
            ));
        } else if self.parts.len() == before {
            self.parts.push(part("no restrictions", Tone::Clear));
        }
        let is_shared = |flag: &&str| rivals.iter().all(|it| view.flag(*it) == Some(flag));
        let is_in_force = catalog.standing_of(listing, view.today) == Standing::InForce;
        if let Some(flag) = view.flag(listing).filter(|_| is_in_force).filter(is_shared) {
            self.parts.push(part(flag, Tone::Unknown));
        }
    }

    fn say_not_listed(&mut self, view: CatalogView, results: &Results, name: &str) {
        let catalog = view.catalog;
        let asked = results.reading.product();
        let lead = match self.listing.map(|it| catalog.terms_of(it)) {
            Some(terms) if terms.tier.as_ref().is_some_and(|it| it.is_exclusion()) => {
                format!("{name} is marked {}", terms.tier_name())
            }
            Some(terms) => match terms.standing(view.today).phrase(&terms.period) {
                Some(phrase) => format!("The listing of {name} {phrase}"),
                None => format!("{name} is not offered"),
            },
            None => format!("{name} is not listed"),
        };
        let [alternatives] = &self.instead[..] else {
            return self.parts.push(part(lead, Tone::Strong));
        };
        let Some(first) = alternatives.first().map(|it| it.listing) else {
            self.parts.push(part(lead, Tone::Strong));
            if let Some(class) = asked
                .and_then(Product::class_name)
                .filter(|_| results.filters.is_empty())
            {
                self.parts
                    .push(part(format!("no other {class} is listed"), Tone::Plain));
            }
            return;
        };
        let product = |it: &Alternative| catalog.product(catalog[it.listing].drug);
        let title = catalog.label_of(first).title();
        let is_its = |it: &&Alternative| catalog.label_of(it.listing).title() == title;
        let rivals: Vec<ListingId> = alternatives
            .iter()
            .filter(is_its)
            .map(|it| it.listing)
            .collect();
        let mut others: Vec<String> = alternatives
            .iter()
            .map(|it| ingredient_key(&product(it).ingredients))
            .collect();
        others.sort_unstable();
        others.dedup();
        let instead = match fold(catalog, alternatives).first() {
            // Its name alone would be that of the drug which is refused.
            Some(line) if line.kinship == Kinship::SameIngredients => line.label.to_string(),
            _ => product(&alternatives[0]).short_name(),
        };
        let lead = match (alternatives[0].kinship, self.listing) {
            (Kinship::Stated, _) => format!("{lead}; the payer names {instead}"),
            (_, Some(_)) => format!("{lead}; {instead} is listed"),
            (_, None) => format!("{lead}; {instead} is"),
        };
        self.parts.push(part(lead, Tone::Strong));
        self.say_terms(view, first, &rivals);
        if others.len() > 1 {
            self.parts.push(part(
                count(others.len() - 1, "more alternative"),
                Tone::Plain,
            ));
        }
    }

    fn say_not_understood(&mut self, view: CatalogView, results: &Results) {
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
        self.parts.push(part(lead, Tone::Strong));
        if let Some(absent) = absent_guess(view, results) {
            let text = format!("{} is not listed", absent.as_asked());
            self.parts.push(part(text, Tone::Plain));
        }
        let has_code = matches!(results.reading, Reading::Code(_));
        if let Some(sentence) = unplaced_ndc(view.catalog, &results.reading) {
            self.parts
                .push(part(sentence.trim_end_matches('.'), Tone::Plain));
        } else if view.catalog.official().is_none()
            && (has_code || view.catalog.naming_hint().is_some())
        {
            self.parts.push(part(
                "`formulary reference install` matches codes to drugs",
                Tone::Plain,
            ));
        }
    }

    /// Says that some or all of the formularies in view cannot tell what they lack.
    fn say_missing_data(&mut self, view: CatalogView, formularies: &[FormularyId]) {
        let reason = |it: &FormularyId| view.scope.no_data(view.catalog, *it);
        let reasons: Vec<_> = formularies.iter().filter_map(reason).collect();
        let Some(first) = reasons.first() else {
            return;
        };
        self.parts.push(match self.verdict {
            Verdict::NoData => part(first.words(), Tone::Strong),
            _ if reasons.len() == formularies.len() => {
                part("CMS suppressed this plan's data", Tone::Unknown)
            }
            _ => part(
                format!("no data for {}", count(reasons.len(), "formulary")),
                Tone::Unknown,
            ),
        });
    }

    fn say_elsewhere(&mut self, view: CatalogView) {
        let names: Vec<&str> = self
            .elsewhere
            .iter()
            .map(|it| &*view.catalog[*it].name)
            .collect();
        let text = match names[..] {
            [] => return,
            [only] => format!("{only} has it"),
            [first, second] => format!("{first} and {second} have it"),
            _ => format!("{} have it", count(names.len(), "other formulary")),
        };
        self.parts.push(part(text, Tone::Plain));
    }

    /// The line never says more than the data does.
    fn say_cautions(&mut self, view: CatalogView, results: &Results, formularies: &[FormularyId]) {
        let catalog = view.catalog;
        let first_instead = self.instead.iter().flatten().next().map(|it| it.listing);
        let offered = self
            .listing
            .filter(|_| self.verdict < Verdict::NotListed)
            .or(first_instead);
        let out_of_date = match (offered, formularies) {
            (Some(listing), _)
                if catalog.terms_of(listing).standing(view.today) != Standing::InForce =>
            {
                let terms = catalog.terms_of(listing);
                terms.standing(view.today).phrase(&terms.period)
            }
            (Some(listing), _) => {
                let formulary = catalog.formulary_of(listing);
                formulary.standing(view.today).phrase(&formulary.period)
            }
            (None, [only]) => catalog[*only]
                .standing(view.today)
                .phrase(&catalog[*only].period),
            (None, _) => None,
        };
        if let Some(phrase) = out_of_date {
            self.parts
                .push(part(format!("this list {phrase}"), Tone::Unknown));
        }
        if catalog.is_incomplete() && self.verdict != Verdict::Listed {
            self.parts.push(part(
                "the data is incomplete, so it may be listed",
                Tone::Unknown,
            ));
        }
        if let Reading::Drug(understood) = &results.reading
            && !understood.ignored.is_empty()
            && self.verdict != Verdict::NotUnderstood
        {
            let words = excerpt(&understood.ignored.join(" "));
            self.parts
                .push(part(format!("\"{words}\" was ignored"), Tone::Unknown));
        }
    }
}

/// A biosimilar has a suffix, and the product that it copies must not be called its biosimilar.
fn biosimilar_lead(asked: &Product, listed: &str) -> String {
    let name = asked.as_asked();
    if asked.ingredients.iter().any(|it| it.suffix.is_some()) {
        format!("{name}, a biosimilar, is not listed; {listed} is")
    } else {
        format!("{name} is not listed; its biosimilar {listed} is")
    }
}

/// The product that a misspelling was read as, if no formulary in view can have it.
fn absent_guess<'a>(view: CatalogView, results: &'a Results) -> Option<&'a Product> {
    let Reading::Guess { meant, .. } = &results.reading else {
        return None;
    };
    let (catalog, meant) = (view.catalog, meant.product()?);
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

/// What to call a drug that is not listed. Its name alone would be untrue of a list that has it
/// in another strength or by another route.
fn absent_name(question: &Question, results: &Results, formularies: &[FormularyId]) -> String {
    let Some(asked) = results.reading.product() else {
        return excerpt(&results.text);
    };
    let (name, as_asked) = (asked.short_name(), asked.as_asked());
    if !formularies
        .iter()
        .any(|it| question.offers_its_ingredients(*it))
    {
        return name;
    }
    match asked.shape.routes.word() {
        Some(route) if as_asked == name => format!("{name} ({route})"),
        _ => as_asked,
    }
}

/// Rows that match by the start of a word or of a number are no answer yet, and no refusal.
fn is_a_question(results: &Results, verdict: Verdict) -> bool {
    let is_half_typed = || {
        let first = results.hits.first();
        first.is_some_and(|hit| {
            hit.how != Match::Similar && hit.how != Match::Code && hit.relation.is_none()
        })
    };
    match results.reading {
        Reading::Blank | Reading::Class(_) => false,
        Reading::Words => verdict < Verdict::NotUnderstood || results.hits.is_empty(),
        Reading::Drug(_) => !is_half_typed(),
        Reading::Code(_) | Reading::Guess { .. } => true,
    }
}

/// A listing, and those of its formulary that answer the query as well as it does.
fn with_rivals(view: CatalogView, results: &Results, listing: ListingId) -> Vec<ListingId> {
    let catalog = view.catalog;
    let mut rivals = vec![listing];
    let own = results
        .hits
        .iter()
        .find(|hit| hit.drug == catalog[listing].drug);
    let Some(own) = own.filter(|it| it.how != Match::Similar) else {
        return rivals;
    };
    let label = catalog.label_of(listing);
    let standing = catalog.standing_of(listing, view.today);
    for hit in results
        .hits
        .iter()
        .filter(|it| it.how == own.how && it.relation == own.relation)
    {
        if !catalog.label(hit.drug).has_title_of(label) {
            continue;
        }
        let here = catalog.listings_on(hit.drug, catalog[listing].formulary);
        let alike = here.filter(|it| catalog.standing_of(*it, view.today) == standing);
        // A row for the very strength says more than one for every strength, and is no rival.
        let is_vaguer = catalog.product(hit.drug).strengths.is_empty()
            && !catalog.product(own.drug).strengths.is_empty();
        rivals.extend(alike.filter(|_| !is_vaguer));
    }
    rivals
}

/// `prior auth for new starts`, `60 per 30 days`.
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

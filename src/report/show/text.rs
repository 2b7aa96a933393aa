//! What `show` prints for a person.

use std::io;

use super::Shown;
use crate::answer::Question;
use crate::model::text::{count, some_of};
use crate::model::{FormularyId, ListingId, Plan};
use crate::report::alternatives::Writer;
use crate::report::answer::AnswerLine;
use crate::report::prices::{self, PriceNote};
use crate::report::text::{GAP, Page, pad};
use crate::report::{coverage, reading};

const MOST_PLANS: usize = 6;
const MOST_RELATED: usize = 8;
const MOST_FORMULARIES_WITH_ALTERNATIVES: usize = 3;
const MOST_FORMULARIES_NAMED: usize = 8;
const MOST_OTHER_DRUGS_NAMED: usize = 3;
const LABEL_WIDTH: usize = 16;

impl Shown<'_> {
    pub fn write_text(&self, page: &mut Page) -> io::Result<()> {
        let catalog = self.view.catalog;
        let question = Question::new(catalog, self.index, self.results, self.view.today);
        let answer = AnswerLine::new(self.view, &question, self.results);
        if let Some(answer) = &answer {
            page.line(&answer.text())?;
        }
        let sentence = reading::sentence(&self.results.reading);
        for notice in sentence
            .iter()
            .chain(&self.results.why_empty)
            .chain(&self.results.banner)
        {
            page.line(notice)?;
        }
        if answer.is_some() {
            page.line("")?;
        }
        let mut instead = Writer::new(self.view, Some(MOST_RELATED));
        for &id in &self.listings {
            self.write_listing(page, id, &mut instead)?;
        }
        self.write_absences(page, &mut instead)?;
        let is_shown = |id: ListingId| {
            let mut shown = self.listings.iter();
            shown.any(|it| catalog.drug_of(*it).name == catalog.drug_of(id).name)
        };
        let mut others = self.results.rows.clone();
        others.dedup_by_key(|id| &catalog.drug_of(*id).name);
        others.retain(|id| !is_shown(*id));
        if !others.is_empty() {
            let label = |id: &ListingId| catalog.label_of(*id).to_string();
            let names: Vec<String> = others.iter().map(label).collect();
            page.line(&format!(
                "The search also matches {}: {}",
                count(others.len(), "other drug"),
                some_of(&names, MOST_OTHER_DRUGS_NAMED, "; ")
            ))?;
        }
        instead.finish(page)
    }

    /// The formularies that lack the drug, and what the first few have instead.
    fn write_absences(&self, page: &mut Page, instead: &mut Writer) -> io::Result<()> {
        let catalog = self.view.catalog;
        let mut absent = self.view.scope.formularies(catalog);
        absent.retain(|it| self.listings.iter().all(|id| catalog[*id].formulary != *it));
        let has_data = |it: &FormularyId| self.view.scope.no_data(catalog, *it).is_none();
        let (absent, unknown): (Vec<_>, Vec<_>) = absent.into_iter().partition(has_data);
        let groups = [
            ("Not listed in: ", &absent),
            ("No data, or suppressed, for: ", &unknown),
        ];
        for (lead, formularies) in groups {
            if !formularies.is_empty() && !self.listings.is_empty() {
                let names: Vec<&String> = formularies.iter().map(|id| &catalog[*id].name).collect();
                page.hanging(lead, &some_of(&names, MOST_FORMULARIES_NAMED, "; "))?;
            }
        }
        let question = Question::new(catalog, self.index, self.results, self.view.today);
        for &formulary in absent.iter().take(MOST_FORMULARIES_WITH_ALTERNATIVES) {
            if !question.alternatives(formulary, &|_| None).is_empty() {
                page.line(&format!("Instead, on {}", catalog[formulary].name))?;
                instead.write(page, &question, self.results.reading.product(), formulary)?;
            }
        }
        Ok(())
    }

    fn write_listing(
        &self,
        page: &mut Page,
        id: ListingId,
        instead: &mut Writer,
    ) -> io::Result<()> {
        let catalog = self.view.catalog;
        page.line(&catalog.label_of(id).to_string())?;
        for warning in coverage::warnings(self.view, id) {
            page.hanging("  ! ", &warning)?;
        }
        let lead = |label: &str| format!("  {}", pad(label, LABEL_WIDTH));
        let mut facts = coverage::facts(self.view, id);
        // The formulary is the last fact, but here it is what tells one listing from the next.
        facts.rotate_right(1);
        for fact in &facts {
            page.hanging(&lead(fact.topic.label()), &fact.text)?;
        }
        let place = catalog.inventory().place(catalog.record_of(id).origin);
        page.hanging(&lead("Source"), &place)?;
        for plan in self.plans(id).take(MOST_PLANS) {
            self.write_prices(page, plan, id, instead)?;
        }
        let more = self.plans(id).len().saturating_sub(MOST_PLANS);
        if more > 0 {
            let plans = count(more, "more plan");
            page.line(&format!("  Also used by {plans}; choose one with --plan."))?;
        }
        let drug = catalog[id].drug;
        let question = Question::about(catalog, self.index, drug, self.view.today);
        instead.write(
            page,
            &question,
            Some(catalog.product(drug)),
            catalog[id].formulary,
        )?;
        page.line("")
    }

    fn write_prices(
        &self,
        page: &mut Page,
        plan: &Plan,
        id: ListingId,
        closing: &mut Writer,
    ) -> io::Result<()> {
        page.line(&format!("  Cost under {}", plan.name))?;
        let prices = prices::prices(self.view, plan, id);
        let mut name_width = 0;
        let mut amount_width = 0;
        for line in &prices.lines {
            name_width = name_width.max(line.pharmacy.name().len());
            amount_width = amount_width.max(line.amount.len());
        }
        for line in &prices.lines {
            let name = pad(line.pharmacy.name(), name_width + GAP);
            let amount = pad(&line.amount, amount_width + GAP);
            page.hanging(&format!("    {name}{amount}"), &line.conditions)?;
        }
        for note in &prices.notes {
            if let PriceNote::General(text) = note {
                closing.say_once(text);
            } else {
                page.hanging("    ", &note.to_string())?;
                closing.take_as_said(note.to_string());
            }
        }
        Ok(())
    }
}

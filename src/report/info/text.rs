//! What was loaded, for a person.

use std::io;

use super::Info;
use crate::model::text::{count, some_of, thousands};
use crate::model::{Answer, Period, Restriction, Standing, Status, Tier};
use crate::report::CatalogView;
use crate::report::reference::{credit, release_words};
use crate::report::text::{Page, pad};

const MOST_ROWS: usize = 40;
const MOST_FORMULARIES_NAMED: usize = 2;
const LABEL_WIDTH: usize = 14;

impl Info<'_> {
    pub fn write_text(&self, page: &mut Page) -> io::Result<()> {
        self.write_facts(page)?;
        self.write_tables(page)
    }

    fn write_facts(&self, page: &mut Page) -> io::Result<()> {
        let catalog = self.view.catalog;
        let inventory = catalog.inventory();
        let mut fact = |label: &str, text: String| page.hanging(&pad(label, LABEL_WIDTH), &text);
        let counts = [
            (self.formularies.len(), "formulary"),
            (self.plans.len(), "plan"),
            (self.drugs, "drug"),
            (self.total.listings, "listing"),
        ];
        fact(
            "Loaded",
            counts.map(|(number, noun)| count(number, noun)).join(", "),
        )?;
        let formats: Vec<&str> = inventory
            .formats()
            .iter()
            .map(|format| format.name())
            .collect();
        let sources = count(self.files_read().count(), "source");
        fact("Format", format!("{}, from {sources}", formats.join(", ")))?;
        let restrictions = Restriction::ALL.map(|it| self.restriction_words(it));
        fact("Restrictions", restrictions.join(", "))?;
        fact("Unreadable", count(catalog.unreadable(), "record"))?;
        for download in &inventory.downloads {
            fact("Fetched", download.words())?;
            for warning in &download.warnings {
                fact("Warning", warning.clone())?;
            }
        }
        for release in catalog.releases() {
            fact("Reference", release_words(release))?;
        }
        if let Some(credit) = credit(catalog.releases()) {
            fact("Credit", credit.to_owned())?;
        }
        let mut layouts: Vec<_> = inventory
            .files
            .iter()
            .filter(|file| !file.columns.is_empty())
            .collect();
        layouts.dedup_by_key(|file| &file.columns);
        for file in layouts {
            let columns: Vec<String> = file
                .columns
                .iter()
                .map(|(role, header)| format!("{role} = \"{header}\""))
                .collect();
            fact(
                "Columns",
                format!("{} (first in {})", columns.join(", "), file.label),
            )?;
        }
        let mut skipped: Vec<String> = inventory
            .skipped_records
            .iter()
            .map(|(kind, number)| format!("{}: {kind}", count(*number, "record")))
            .collect();
        skipped.extend(
            inventory
                .skipped_files
                .iter()
                .map(|it| format!("{}: {}", it.label, it.reason)),
        );
        if !skipped.is_empty() {
            fact("Skipped", some_of(&skipped, MOST_ROWS, "\n"))?;
        }
        Ok(())
    }

    /// `PA 12`. Zero is said only where some listing says no.
    fn restriction_words(&self, restriction: Restriction) -> String {
        let CatalogView { catalog, scope, .. } = self.view;
        let is_stated = catalog.listings().iter().any(|listing| {
            scope.contains(listing.formulary)
                && catalog[listing.terms].answer(restriction) != Answer::NotStated
        });
        let name = restriction.abbreviation();
        if !is_stated {
            return format!("{name} not stated");
        }
        let number = match restriction {
            Restriction::PriorAuth => self.total.prior_auth,
            Restriction::StepTherapy => self.total.step_therapy,
            Restriction::QuantityLimit => self.total.quantity_limit,
        };
        format!("{name} {}", thousands(number))
    }

    /// A period, and a mark if it is not in force.
    fn dates(&self, status: Option<Status>, period: &Period) -> String {
        let mut parts = Vec::from_iter(period.words());
        if let Some(mark) = Standing::of(status, period, self.view.today).mark() {
            parts.push(format!("({mark})"));
        }
        parts.join(" ")
    }

    fn write_tables(&self, page: &mut Page) -> io::Result<()> {
        let catalog = self.view.catalog;
        let formularies = self.formularies.iter().map(|&id| {
            [
                catalog[id].name.clone(),
                catalog[id].id.clone(),
                thousands(catalog.size_of(id)),
                self.dates(catalog[id].status, &catalog[id].period),
            ]
        });
        section(page, ["Formulary", "Id", "Listings", "Dates"], formularies)?;
        let plans = self.plans.iter().map(|plan| {
            let formularies = self.formulary_ids(plan);
            let mark = if plan.is_suppressed() {
                " (suppressed)"
            } else {
                ""
            };
            [
                format!("{}{mark}", plan.name),
                plan.id.clone(),
                some_of(&formularies, MOST_FORMULARIES_NAMED, ", "),
            ]
        });
        section(page, ["Plan", "Id", "Formularies"], plans)?;
        let tiers = self.tiers.iter().map(|(tier, listings)| {
            [
                tier.map_or("Not stated", Tier::name).into(),
                tier.map_or("", Tier::code).into(),
                thousands(listings),
            ]
        });
        section(page, ["Tier", "Code", "Listings"], tiers)
    }
}

fn section<const N: usize>(
    page: &mut Page,
    heading: [&str; N],
    rows: impl ExactSizeIterator<Item = [String; N]>,
) -> io::Result<()> {
    let total = rows.len();
    if total == 0 {
        return Ok(());
    }
    page.line("")?;
    let mut table = vec![heading.map(String::from).to_vec()];
    table.extend(rows.take(MOST_ROWS).map(Vec::from));
    page.table(0, &table, None)?;
    match total.saturating_sub(MOST_ROWS) {
        0 => Ok(()),
        more => page.line(&format!(
            "and {} more; --format json lists them all",
            thousands(more)
        )),
    }
}

//! What was loaded.

use std::collections::BTreeSet;
use std::io;

use super::CatalogView;
use super::reference::{credit, release_object, release_words};
use super::sheet::{Object, Sheet, cells, object};
use super::text::{Page, pad};
use crate::model::text::{count, some_of, thousands};
use crate::model::{
    Answer, Day, FormularyId, Naming, Period, Plan, Restriction, SourceFile, Standing, Status,
    Terms, Tier,
};

const MOST_ROWS: usize = 40;
const MOST_FORMULARIES_NAMED: usize = 2;
const LABEL_WIDTH: usize = 14;

pub struct Info<'a> {
    view: CatalogView<'a>,
    formularies: Vec<FormularyId>,
    plans: Vec<&'a Plan>,
    drugs: usize,
    /// By formulary.
    tallies: Vec<Tally>,
    total: Tally,
    tiers: Vec<(Option<&'a Tier>, usize)>,
}

/// How many listings there are, and how many have each restriction.
#[derive(Clone, Copy, Default)]
struct Tally {
    listings: usize,
    prior_auth: usize,
    step_therapy: usize,
    quantity_limit: usize,
}

impl Tally {
    fn add(&mut self, terms: &Terms) {
        let one_if = |restriction| usize::from(terms.answer(restriction) == Answer::Yes);
        self.listings += 1;
        self.prior_auth += one_if(Restriction::PriorAuth);
        self.step_therapy += one_if(Restriction::StepTherapy);
        self.quantity_limit += one_if(Restriction::QuantityLimit);
    }
}

impl<'a> Info<'a> {
    pub fn new(view: CatalogView<'a>) -> Info<'a> {
        let CatalogView { catalog, scope, .. } = view;
        let mut total = Tally::default();
        let mut tallies = vec![Tally::default(); catalog.formularies().len()];
        let mut tiers: Vec<_> = catalog
            .tiers()
            .iter()
            .map(|tier| (tier.as_ref(), 0))
            .collect();
        let mut is_counted = vec![scope.formularies.is_none(); catalog.drugs().len()];
        for listing in catalog
            .listings()
            .iter()
            .filter(|listing| scope.contains(listing.formulary))
        {
            let terms = &catalog[listing.terms];
            total.add(terms);
            tallies[listing.formulary.index()].add(terms);
            let (_, on_tier) = &mut tiers[catalog.tier_id(listing.terms).index()];
            *on_tier += 1;
            is_counted[listing.drug.index()] = true;
        }
        tiers.retain(|(_, listings)| *listings > 0);
        let is_in_view = |plan: &&Plan| {
            scope.formularies.is_none() || plan.formularies.iter().any(|id| scope.contains(*id))
        };
        let plans = match scope.plan {
            Some(plan) => vec![&catalog[plan]],
            None if !scope.drug_plans.is_empty() => {
                let chosen = BTreeSet::from_iter(scope.drug_plans.values().flatten());
                let chosen = chosen.into_iter().map(|plan| &catalog[*plan]);
                chosen.filter(is_in_view).collect()
            }
            None => catalog.plans().iter().filter(is_in_view).collect(),
        };
        let drugs = catalog
            .drugs()
            .iter()
            .zip(is_counted)
            .filter(|(drug, is_counted)| *is_counted && drug.naming != Naming::Missing)
            .count();
        Info {
            view,
            formularies: scope.formularies(catalog),
            plans,
            drugs,
            tallies,
            total,
            tiers,
        }
    }

    pub fn formularies(&'a self) -> Sheet<'a> {
        let catalog = self.view.catalog;
        let columns = [
            "id",
            "name",
            "status",
            "start",
            "end",
            "listings",
            "prior_auth",
            "step_therapy",
            "quantity_limit",
            "plans",
            "declared_tiers",
        ];
        let rows = self.formularies.iter().map(move |&id| {
            let formulary = &catalog[id];
            let tally = self.tallies[id.index()];
            let plans: Vec<String> = catalog
                .plans_of(id)
                .iter()
                .map(|plan| catalog[*plan].id.clone())
                .collect();
            let tiers: Vec<String> = formulary
                .tiers
                .iter()
                .map(|tier| tier.code().to_owned())
                .collect();
            cells![
                &formulary.id,
                &formulary.name,
                formulary.status.map(Status::code),
                day_text(formulary.period.start),
                day_text(formulary.period.end),
                tally.listings,
                tally.prior_auth,
                tally.step_therapy,
                tally.quantity_limit,
                plans,
                tiers
            ]
        });
        Sheet::without_widths("Formularies", &columns, rows)
    }

    /// All but the formularies, which are rows.
    pub fn head(&self) -> Object {
        let catalog = self.view.catalog;
        let inventory = catalog.inventory();
        let counts = object! {
            "formularies": self.formularies.len(),
            "plans": self.plans.len(),
            "drugs": self.drugs,
            "listings": self.total.listings,
            "unreadable": catalog.unreadable(),
            "prior_auth": self.total.prior_auth,
            "step_therapy": self.total.step_therapy,
            "quantity_limit": self.total.quantity_limit,
        };
        let formats = inventory.formats();
        let formats = formats.iter().map(|format| format.code().to_owned());
        let downloads = inventory.downloads.iter().map(|download| {
            object! {
                "url": &download.url,
                "time": &download.time,
                "complete": download.complete,
                "warnings": download.warnings.clone(),
            }
        });
        let skipped_files = inventory
            .skipped_files
            .iter()
            .map(|file| object! { "file": &file.label, "reason": &file.reason });
        let skipped_records = inventory
            .skipped_records
            .iter()
            .map(|(kind, number)| object! { "kind": kind, "count": *number });
        let tiers = self.tiers.iter().map(|(tier, listings)| {
            object! {
                "tier": tier.map(Tier::code),
                "tier_name": tier.map(Tier::name),
                "listings": *listings,
            }
        });
        let plans = self.plans.iter().map(|plan| self.plan_object(plan));
        object! {
            "counts": counts,
            "formats": formats.collect::<Vec<_>>(),
            "fictional": catalog.is_fictional(),
            "incomplete": catalog.is_incomplete(),
            "warnings": catalog.gap_sentences(),
            "downloads": downloads.collect::<Vec<_>>(),
            "reference": catalog.releases().iter().map(release_object).collect::<Vec<_>>(),
            "files": self.files_read().map(file_object).collect::<Vec<_>>(),
            "skipped_files": skipped_files.collect::<Vec<_>>(),
            "skipped_records": skipped_records.collect::<Vec<_>>(),
            "tiers": tiers.collect::<Vec<_>>(),
            "plans": plans.collect::<Vec<_>>(),
        }
    }

    fn files_read(&self) -> impl Iterator<Item = &SourceFile> {
        let files = &self.view.catalog.inventory().files;
        files.iter().filter(|file| !file.formats.is_empty())
    }

    fn formulary_ids(&self, plan: &Plan) -> Vec<String> {
        let catalog = self.view.catalog;
        plan.formularies
            .iter()
            .map(|id| catalog[*id].id.clone())
            .collect()
    }

    fn plan_object(&self, plan: &Plan) -> Object {
        let facts = plan.facts.iter();
        let facts = facts.map(|(label, text)| object! { "label": *label, "text": text });
        object! {
            "id": &plan.id,
            "name": &plan.name,
            "type": plan.kind.as_ref(),
            "status": plan.status.map(Status::code),
            "start": day_text(plan.period.start),
            "end": day_text(plan.period.end),
            "formularies": self.formulary_ids(plan),
            "states": plan.states.clone(),
            "special_needs": plan.special_needs().map(|it| it.code()),
            "suppressed": plan.is_suppressed(),
            "facts": facts.collect::<Vec<_>>(),
        }
    }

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

fn day_text(day: Option<Day>) -> Option<String> {
    day.map(|day| day.to_string())
}

fn file_object(file: &SourceFile) -> Object {
    let formats = file.formats.iter().map(|format| format.code().to_owned());
    let columns = file
        .columns
        .iter()
        .map(|(role, header)| object! { "read_as": *role, "header": header });
    object! {
        "file": &file.label,
        "formats": formats.collect::<Vec<_>>(),
        "columns": columns.collect::<Vec<_>>(),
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

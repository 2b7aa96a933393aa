//! What was loaded.

use std::io;

use super::CatalogView;
use super::sheet::{Object, Sheet, cells, object};
use super::text::{Page, pad};
use crate::model::text::{count, some_of, thousands};
use crate::model::{Answer, FormularyId, Naming, Plan, Restriction, Status, Tier};

const MOST_ROWS: usize = 40;

pub struct Info<'a> {
    view: CatalogView<'a>,
    formularies: Vec<FormularyId>,
    plans: Vec<&'a Plan>,
    drugs: usize,
    /// By formulary: its listings, and those with each restriction.
    tallies: Vec<[usize; 4]>,
    tiers: Vec<(Option<&'a Tier>, usize)>,
}

impl<'a> Info<'a> {
    pub fn new(view: CatalogView<'a>) -> Info<'a> {
        let (catalog, scope) = (view.catalog, view.scope);
        let mut tallies = vec![[0; 4]; catalog.formularies().len()];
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
            let [pa, st, ql] = Restriction::ALL
                .map(|it| usize::from(catalog[listing.terms].answer(it) == Answer::Yes));
            tallies[listing.formulary.index()]
                .iter_mut()
                .zip([1, pa, st, ql])
                .for_each(|(sum, more)| *sum += more);
            tiers[catalog.tier_id(listing.terms).index()].1 += 1;
            is_counted[listing.drug.index()] = true;
        }
        tiers.retain(|(_, listings)| *listings > 0);
        let is_in_view = |plan: &&Plan| {
            scope.formularies.is_none() || plan.formularies.iter().any(|id| scope.contains(*id))
        };
        let plans = scope.plan.map_or_else(
            || catalog.plans().iter().filter(is_in_view).collect(),
            |plan| vec![&catalog[plan]],
        );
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
            tiers,
        }
    }

    fn total(&self, column: usize) -> usize {
        self.tallies.iter().map(|tally| tally[column]).sum()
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
            let (formulary, [listings, pa, st, ql]) = (&catalog[id], self.tallies[id.index()]);
            let [start, end] = [formulary.period.start, formulary.period.end]
                .map(|day| day.map(|day| day.to_string()));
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
                start,
                end,
                listings,
                pa,
                st,
                ql,
                plans,
                tiers
            ]
        });
        Sheet::new("Formularies", &columns.map(|name| (name, 0)), rows)
    }

    /// All but the formularies, which are rows.
    pub fn head(&self) -> Object {
        let (catalog, inventory) = (self.view.catalog, self.view.catalog.inventory());
        let plans = self.plans.iter().map(|plan| {
            let [start, end] = [plan.period.start, plan.period.end].map(|day| day.map(|day| day.to_string()));
            object! {
                "id": &plan.id, "name": &plan.name, "type": plan.kind.as_ref(), "status": plan.status.map(Status::code), "start": start, "end": end,
                "formularies": plan.formularies.iter().map(|id| catalog[*id].id.clone()).collect::<Vec<_>>(), "states": plan.states.clone(),
            }
        });
        let tiers = self.tiers.iter().map(|(tier, listings)| object! { "tier": tier.map(Tier::code), "tier_name": tier.map(Tier::name), "listings": *listings });
        let files = inventory.files.iter().filter(|file| !file.formats.is_empty()).map(|file| {
            let columns: Vec<Object> = file.columns.iter().map(|(role, header)| object! { "read_as": *role, "header": header }).collect();
            object! { "file": &file.label, "formats": file.formats.iter().map(|it| it.code().to_owned()).collect::<Vec<_>>(), "columns": columns }
        });
        object! {
            "counts": object! {
                "formularies": self.formularies.len(), "plans": self.plans.len(), "drugs": self.drugs, "listings": self.total(0),
                "unreadable": catalog.unreadable(), "prior_auth": self.total(1), "step_therapy": self.total(2), "quantity_limit": self.total(3),
            },
            "formats": inventory.formats().iter().map(|it| it.code().to_owned()).collect::<Vec<_>>(),
            "fictional": catalog.is_fictional(),
            "incomplete": catalog.is_incomplete(),
            "warnings": catalog.gap_sentences(),
            "downloads": inventory.downloads.iter().map(|it| object! { "url": &it.url, "time": &it.time, "complete": it.complete }).collect::<Vec<_>>(),
            "files": files.collect::<Vec<_>>(),
            "skipped_files": inventory.skipped_files.iter().map(|it| object! { "file": &it.label, "reason": &it.reason }).collect::<Vec<_>>(),
            "skipped_records": inventory.skipped_records.iter().map(|(kind, number)| object! { "kind": kind, "count": *number }).collect::<Vec<_>>(),
            "tiers": tiers.collect::<Vec<_>>(),
            "plans": plans.collect::<Vec<_>>(),
        }
    }

    pub fn write_text(&self, page: &mut Page) -> io::Result<()> {
        let (catalog, inventory) = (self.view.catalog, self.view.catalog.inventory());
        let mut fact = |label: &str, text: String| page.hanging(&pad(label, 14), &text);
        let counts = [
            (self.formularies.len(), "formulary"),
            (self.plans.len(), "plan"),
            (self.drugs, "drug"),
            (self.total(0), "listing"),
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
        fact(
            "Format",
            format!(
                "{}, from {}",
                formats.join(", "),
                count(
                    inventory
                        .files
                        .iter()
                        .filter(|it| !it.formats.is_empty())
                        .count(),
                    "source"
                )
            ),
        )?;
        fact(
            "Restrictions",
            format!(
                "PA {}, ST {}, QL {}",
                thousands(self.total(1)),
                thousands(self.total(2)),
                thousands(self.total(3))
            ),
        )?;
        fact("Unreadable", count(catalog.unreadable(), "record"))?;
        inventory
            .downloads
            .iter()
            .try_for_each(|it| fact("Fetched", it.words()))?;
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
        let dates = |status, period: &crate::model::Period| {
            let mark = crate::model::Standing::of(status, period, self.view.today)
                .mark()
                .map(|mark| format!("({mark})"));
            period
                .words()
                .into_iter()
                .chain(mark)
                .collect::<Vec<_>>()
                .join(" ")
        };
        let formularies = self.formularies.iter().map(|&id| {
            [
                catalog[id].name.clone(),
                catalog[id].id.clone(),
                thousands(catalog.size_of(id)),
                dates(catalog[id].status, &catalog[id].period),
            ]
        });
        section(page, ["Formulary", "Id", "Listings", "Dates"], formularies)?;
        let plans = self.plans.iter().map(|plan| {
            let formularies: Vec<&String> =
                plan.formularies.iter().map(|id| &catalog[*id].id).collect();
            [
                plan.name.clone(),
                plan.id.clone(),
                some_of(&formularies, 2, ", "),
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
    page.table(
        0,
        &[heading.map(String::from)]
            .into_iter()
            .chain(rows.take(MOST_ROWS))
            .map(Vec::from)
            .collect::<Vec<_>>(),
        None,
    )?;
    match total.saturating_sub(MOST_ROWS) {
        0 => Ok(()),
        more => page.line(&format!(
            "and {} more; --format json lists them all",
            thousands(more)
        )),
    }
}

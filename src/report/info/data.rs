//! What `info` prints as JSON and CSV.

use super::Info;
use crate::model::{Day, Plan, SourceFile, Status, Tier};
use crate::report::reference::release_object;
use crate::report::sheet::{Object, Sheet, cells, object};

impl<'a> Info<'a> {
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

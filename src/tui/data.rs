//! What a load gives the explorer. It never changes afterwards.

use std::sync::OnceLock;

use anyhow::Result;
use foldhash::HashMap;
use jiff::civil::Date;

use crate::check::check;
use crate::diff::{Diff, Sides, diff};
use crate::load::{Input, Loaded, Options, Progress, load};
use crate::model::{Catalog, Finding, Findings, ListingId, Origin, Severity};
use crate::report::comparison::Products;
use crate::search::{Index, Searches};

#[derive(Clone)]
pub struct Sources {
    pub inputs: Vec<Input>,
    /// An earlier release to compare with.
    pub since: Option<Input>,
}

pub struct Data {
    pub sources: Sources,
    pub loaded: Loaded,
    pub index: Index,
    pub findings: Findings,
    pub since: Option<Since>,
    /// The errors and warnings on each record.
    by_origin: HashMap<Origin, Vec<Finding>>,
    products: OnceLock<Products>,
}

pub struct Since {
    pub loaded: Loaded,
    pub index: Index,
    pub diff: Diff,
}

impl Data {
    pub fn load(
        sources: Sources,
        options: &Options,
        today: Date,
        progress: &Progress,
    ) -> Result<Data> {
        let loaded = load(&sources.inputs, options, progress)?;
        let catalog = &loaded.catalog;
        let since = sources.since.as_ref().map(|input| {
            let loaded = load(std::slice::from_ref(input), options, progress)?;
            let all = |catalog: &Catalog| catalog.formulary_ids().collect::<Vec<_>>();
            let diff = diff(
                Sides {
                    old: &loaded.catalog,
                    new: catalog,
                },
                &all(&loaded.catalog),
                &all(catalog),
            );
            anyhow::Ok(Since {
                index: Index::build(&loaded.catalog, Searches::Many)?,
                loaded,
                diff,
            })
        });
        let (since, index, findings) = (
            since.transpose()?,
            Index::build(catalog, Searches::Many)?,
            check(catalog, today),
        );
        let mut by_origin: HashMap<Origin, Vec<Finding>> = HashMap::default();
        for finding in findings
            .iter()
            .filter(|finding| finding.rule.severity != Severity::Note)
        {
            by_origin
                .entry(finding.origin)
                .or_default()
                .push(finding.clone());
        }
        Ok(Data {
            sources,
            loaded,
            index,
            findings,
            since,
            by_origin,
            products: OnceLock::new(),
        })
    }

    pub fn catalog(&self) -> &Catalog {
        &self.loaded.catalog
    }

    pub fn products(&self) -> &Products {
        self.products.get_or_init(|| Products::new(self.catalog()))
    }

    pub fn changes(&self) -> Option<(Sides<'_>, &Diff)> {
        self.since.as_ref().map(|since| {
            (
                Sides {
                    old: &since.loaded.catalog,
                    new: self.catalog(),
                },
                &since.diff,
            )
        })
    }

    /// The errors and warnings on a listing and on its drug.
    pub fn findings_on(&self, listing: ListingId) -> impl Iterator<Item = &Finding> {
        let own = self.catalog().record_of(listing).origin;
        let of_drug = self
            .catalog()
            .drug_of(listing)
            .source
            .as_ref()
            .map(|source| source.origin)
            .filter(|origin| *origin != own);
        [own]
            .into_iter()
            .chain(of_drug)
            .filter_map(|origin| self.by_origin.get(&origin))
            .flatten()
    }
}

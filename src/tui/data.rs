//! What a load gives the explorer. It never changes afterwards.

use std::path::Path;
use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use foldhash::HashMap;
use jiff::civil::Date;

use crate::check::check;
use crate::diff::{Diff, Sides, diff};
use crate::drug::prepare_tables;
use crate::load::{ColumnChoice, Input, Loaded, Options, Progress, load};
use crate::model::{
    Answer, Catalog, Finding, Findings, ListingId, Origin, Restriction, Scope, Severity,
};
use crate::report::comparison::Products;
use crate::search::{Index, Searches};

#[derive(Clone)]
pub struct Sources {
    pub inputs: Vec<Input>,
    /// An earlier release to compare with.
    pub since: Option<Input>,
    /// What the user picked for these files. If there are any, they replace those of `--column`.
    pub columns: Vec<ColumnChoice>,
}

impl Sources {
    pub fn new(inputs: Vec<Input>, since: Option<Input>) -> Sources {
        Sources {
            inputs,
            since,
            columns: Vec::new(),
        }
    }

    pub fn can_be_read_again(&self) -> bool {
        let mut inputs = self.inputs.iter().chain(&self.since);
        inputs.all(Input::can_be_read_again)
    }
}

pub struct Data {
    pub sources: Sources,
    pub loaded: Loaded,
    pub index: Index,
    pub findings: Findings,
    pub since: Option<Since>,
    pub stated: Stated,
    /// The errors and warnings on each record.
    by_origin: HashMap<Origin, Vec<Finding>>,
    products: OnceLock<Products>,
}

/// What at least one listing says. A column for anything else would be empty.
pub struct Stated {
    pub tiers: bool,
    /// What to call the listings that have no tier, which may all have one status.
    pub untiered: String,
    /// In the order of [`Restriction::ALL`].
    pub restrictions: Vec<Restriction>,
}

impl Stated {
    fn of(catalog: &Catalog) -> Stated {
        let all = || catalog.all_terms().iter();
        let mut statuses = all()
            .filter(|it| it.tier.is_none())
            .map(|it| it.tier_words());
        let shared = statuses
            .next()
            .filter(|first| statuses.all(|it| it == *first));
        let is_stated =
            |it: &Restriction| all().any(|terms| terms.answer(*it) != Answer::NotStated);
        Stated {
            untiered: shared.as_deref().unwrap_or("No tier").to_owned(),
            tiers: all().any(|terms| terms.tier.is_some() || terms.is_preferred().is_some()),
            restrictions: Restriction::ALL.into_iter().filter(is_stated).collect(),
        }
    }
}

/// The earlier release, and what has changed since.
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
        prepare_tables();
        let loaded = load(&sources.inputs, options, progress)?;
        let catalog = &loaded.catalog;
        let since = match &sources.since {
            Some(input) => Some(Since::load(input, catalog, options, progress)?),
            None => None,
        };
        let (index, findings) = index_and_check(catalog, today);
        let index = index?;
        Ok(Data {
            stated: Stated::of(catalog),
            by_origin: faults_by_origin(&findings),
            sources,
            loaded,
            index,
            findings,
            since,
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
        let since = self.since.as_ref()?;
        let sides = Sides {
            old: &since.loaded.catalog,
            new: self.catalog(),
        };
        Some((sides, &since.diff))
    }

    /// The errors and warnings on a listing and on its drug.
    pub fn findings_on(&self, listing: ListingId) -> impl Iterator<Item = &Finding> {
        let mut origins = vec![self.catalog().record_of(listing).origin];
        if let Some(source) = &self.catalog().drug_of(listing).source
            && !origins.contains(&source.origin)
        {
            origins.push(source.origin);
        }
        origins
            .into_iter()
            .filter_map(|origin| self.by_origin.get(&origin))
            .flatten()
    }

    /// Whether a file was read for either release.
    pub fn was_read_from(&self, path: &Path) -> bool {
        let includes = |loaded: &Loaded| loaded.originals.includes(path);
        includes(&self.loaded)
            || self
                .since
                .as_ref()
                .is_some_and(|since| includes(&since.loaded))
    }
}

impl Since {
    fn load(input: &Input, new: &Catalog, options: &Options, progress: &Progress) -> Result<Since> {
        // Only the words are kept: columns picked for this release would be forced on the new one.
        let loaded = load(std::slice::from_ref(input), options, progress)
            .map_err(|error| anyhow!("{error:#}"))?;
        let old = &loaded.catalog;
        let everything = Scope::default();
        let diff = diff(Sides { old, new }, &everything, &everything);
        let index = Index::build(old, Searches::Many)?;
        Ok(Since {
            loaded,
            index,
            diff,
        })
    }
}

/// Side by side, because the first frame waits for all of them.
fn index_and_check(catalog: &Catalog, today: Date) -> (Result<Index>, Findings) {
    catalog.read_products();
    let mut findings = Findings::default();
    let index = std::thread::scope(|scope| {
        scope.spawn(|| findings = check(catalog, today));
        scope.spawn(|| catalog.make_labels());
        Index::build(catalog, Searches::Many)
    });
    (index, findings)
}

fn faults_by_origin(findings: &Findings) -> HashMap<Origin, Vec<Finding>> {
    let mut by_origin: HashMap<Origin, Vec<Finding>> = HashMap::default();
    for finding in findings.iter() {
        if finding.rule.severity != Severity::Note {
            by_origin
                .entry(finding.origin)
                .or_default()
                .push(finding.clone());
        }
    }
    by_origin
}

//! Which official data is installed, and of what date.

use std::io;
use std::path::Path;

use super::sheet::{Object, Sheet, cells, object};
use super::text::Page;
use crate::drug::{Dataset, Release};
use crate::model::text::thousands;

/// In the words that NLM asks for.
const NLM_CREDIT: &str = "This product uses publicly available data courtesy of the U.S. National Library of Medicine (NLM), National Institutes of Health, Department of Health and Human Services; NLM is not responsible for the product and does not endorse or recommend this or any other product.";
const NOT_CURRENT: &str = "This is a copy, and may not reflect the most current data from NLM, the FDA or CMS. `formulary reference install` renews it.";

pub struct Status<'a> {
    pub path: &'a Path,
    pub releases: &'a [Release],
}

impl Status<'_> {
    pub fn head(&self) -> Object {
        object! {
            "installed": !self.releases.is_empty(),
            "path": self.path.display().to_string(),
            "credit": credit(self.releases),
        }
    }

    pub fn sources(&self) -> Sheet<'_> {
        let rows = self.releases.iter().map(|release| {
            cells![
                release.dataset.code(),
                release.dataset.name(),
                release.released.map(|day| day.to_string()),
                release.installed.to_string(),
                release.entries
            ]
        });
        let columns = ["source", "name", "released", "installed_on", "entries"];
        Sheet::without_widths("Sources", &columns, rows)
    }

    pub fn write_text(&self, page: &mut Page) -> io::Result<()> {
        if self.releases.is_empty() {
            return page.line("No reference data is installed. Run `formulary reference install`.");
        }
        let heading = ["Source", "Released", "Installed", "Entries"];
        let mut table = vec![heading.map(String::from).to_vec()];
        for dataset in Dataset::ALL {
            let name = dataset.name().to_owned();
            table.push(
                match self.releases.iter().find(|it| it.dataset == dataset) {
                    Some(release) => vec![
                        name,
                        release
                            .released
                            .map_or("not stated".into(), |day| day.to_string()),
                        release.installed.to_string(),
                        thousands(release.entries),
                    ],
                    None => vec![name, String::new(), "no".into(), String::new()],
                },
            );
        }
        page.table(0, &table, None)?;
        page.line("")?;
        page.line(&format!("Kept in {}", self.path.display()))?;
        page.line(NOT_CURRENT)?;
        if let Some(credit) = credit(self.releases) {
            page.line("")?;
            page.line(credit)?;
        }
        Ok(())
    }
}

pub fn credit(releases: &[Release]) -> Option<&'static str> {
    let is_from_nlm =
        |it: &Release| matches!(it.dataset, Dataset::RxNormNames | Dataset::RxNormNdcs);
    releases.iter().any(is_from_nlm).then_some(NLM_CREDIT)
}

pub fn release_words(release: &Release) -> String {
    let name = release.dataset.name();
    match release.released {
        Some(day) => format!("{name} of {day}"),
        None => format!("{name}, undated, installed {}", release.installed),
    }
}

pub fn release_object(release: &Release) -> Object {
    object! {
        "source": release.dataset.code(),
        "name": release.dataset.name(),
        "released": release.released.map(|day| day.to_string()),
        "installed_on": release.installed.to_string(),
        "entries": release.entries,
    }
}

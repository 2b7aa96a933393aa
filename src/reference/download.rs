//! The publishers' files, to a folder.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

/// A year follows it.
const NADAC_TITLE: &str = "NADAC (National Average Drug Acquisition Cost)";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Publisher {
    Rxnorm,
    Fda,
    Nadac,
}

impl Publisher {
    pub const ALL: [Publisher; 3] = [Publisher::Rxnorm, Publisher::Fda, Publisher::Nadac];

    pub fn name(self) -> &'static str {
        match self {
            Publisher::Rxnorm => "RxNorm",
            Publisher::Fda => "the FDA NDC directory",
            Publisher::Nadac => "NADAC",
        }
    }

    pub fn address(self) -> &'static str {
        match self {
            Publisher::Rxnorm => {
                "https://download.nlm.nih.gov/rxnorm/RxNorm_full_prescribe_current.zip"
            }
            Publisher::Fda => "https://www.accessdata.fda.gov/cder/ndctext.zip",
            Publisher::Nadac => "https://data.medicaid.gov/api/1/metastore/schemas/dataset/items",
        }
    }

    fn file_name(self) -> &'static str {
        match self {
            Publisher::Rxnorm => "rxnorm",
            Publisher::Fda => "fda-ndc",
            Publisher::Nadac => "nadac",
        }
    }
}

/// NADAC's file is renamed every week, so its address may be that of the metastore that lists it.
/// `save` brings what is at an address to a path.
pub fn download(
    publisher: Publisher,
    address: &str,
    folder: &Path,
    save: &dyn Fn(&str, &Path) -> Result<()>,
) -> Result<PathBuf> {
    let path = folder.join(publisher.file_name());
    save(address, &path)?;
    if publisher != Publisher::Nadac {
        return Ok(path);
    }
    let mut file = BufReader::new(File::open(&path)?);
    if file.fill_buf()?.trim_ascii_start().starts_with(b"[") {
        let datasets: Vec<Value> =
            serde_json::from_reader(file).context("its list of data sets is damaged")?;
        let latest = latest_nadac(&datasets).context(
            "its list of data sets has no NADAC file; give the file's address with --nadac-url",
        )?;
        save(latest, &path)?;
    }
    Ok(path)
}

fn latest_nadac(datasets: &[Value]) -> Option<&str> {
    let (_year, address) = datasets.iter().filter_map(year_and_address).max()?;
    Some(address)
}

fn year_and_address(dataset: &Value) -> Option<(u16, &str)> {
    let year = dataset["title"].as_str()?.strip_prefix(NADAC_TITLE)?;
    let file = &dataset["distribution"][0];
    // The metastore has two ways to write a distribution.
    let address = file["downloadURL"]
        .as_str()
        .or(file["data"]["downloadURL"].as_str())?;
    Some((year.trim().parse().ok()?, address))
}

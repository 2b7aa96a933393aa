//! Real drug names.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

#[derive(Clone)]
pub struct Drug {
    pub rxcui: String,
    pub name: String,
}

/// It lies in the folder that `FORMULARY_TEST_DATA` names.
pub fn rxnorm_file() -> Result<PathBuf> {
    let folder = std::env::var_os("FORMULARY_TEST_DATA")
        .context("Set FORMULARY_TEST_DATA to a folder that holds rxnorm/RXNCONSO.RRF")?;
    Ok(Path::new(&folder).join("rxnorm/RXNCONSO.RRF"))
}

/// A seeded draw from the RxNorm file.
pub fn drugs(number: usize) -> Result<Vec<Drug>> {
    let text = std::fs::read_to_string(rxnorm_file()?)?;
    let rows = text.lines().map(|line| line.split('|').collect::<Vec<_>>());
    let products = rows.filter(|row| {
        row.len() > 14 && row[11] == "RXNORM" && ["SCD", "SBD", "GPCK", "BPCK"].contains(&row[12])
    });
    let mut drugs: Vec<Drug> = products
        .map(|row| Drug {
            rxcui: row[0].into(),
            name: row[14].into(),
        })
        .collect();
    fastrand::Rng::with_seed(1).shuffle(&mut drugs);
    anyhow::ensure!(
        drugs.len() >= number,
        "the RxNorm file has fewer than {number} products"
    );
    drugs.truncate(number);
    Ok(drugs)
}

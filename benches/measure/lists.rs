//! Payers' own drug lists: the time to open each.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::process::{FORMULARY, side_by_side};

const ROUNDS: usize = 5;
const TARGET_SECONDS: f64 = 0.3;
/// Says where the lists came from, and is not one.
const SOURCES: &str = "SOURCES.tsv";

pub fn run() -> Result<()> {
    let lists = lists()?;
    let mut within_target = 0;
    for path in &lists {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let command = [FORMULARY, "info", &path.to_string_lossy()];
        let [measured] = side_by_side(ROUNDS, [(&name, &command)])?;
        ensure!(!measured.output.is_empty(), "{name} was not read");
        within_target += usize::from(measured.seconds < TARGET_SECONDS);
    }
    println!(
        "{within_target} of {} open in under {TARGET_SECONDS} s",
        lists.len()
    );
    Ok(())
}

fn lists() -> Result<Vec<PathBuf>> {
    let data = std::env::var_os("FORMULARY_TEST_DATA")
        .context("Set FORMULARY_TEST_DATA to a folder that holds lists/")?;
    let folder = Path::new(&data).join("lists");
    let entries = folder
        .read_dir()
        .with_context(|| format!("Cannot open {}", folder.display()))?;
    let mut lists = Vec::new();
    for entry in entries {
        let path = entry?.path();
        if !path.ends_with(SOURCES) {
            lists.push(path);
        }
    }
    lists.sort();
    Ok(lists)
}

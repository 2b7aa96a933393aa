//! Times whole processes, and takes their peak memory.

use std::process::Command;

use anyhow::{Context, Result, ensure};

pub const FORMULARY: &str = env!("CARGO_BIN_EXE_formulary");

/// Rust's standard library cannot ask for a child's peak memory, and DuckDB needs Python anyway.
const WRAPPER: &str = "import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
scale = 1 if sys.platform == 'darwin' else 1024
print('\\n', time.perf_counter() - start, usage.ru_maxrss * scale / 2**20, os.waitstatus_to_exitcode(status), file=sys.stderr)";

#[derive(Clone, Default)]
pub struct Measured {
    pub seconds: f64,
    pub mebibytes: f64,
    pub output: String,
}

fn run(command: &[&str]) -> Result<Measured> {
    let output = Command::new("python3")
        .args(["-S", "-c", WRAPPER])
        .args(command)
        .env("FORMULARY_HOME", env!("CARGO_TARGET_TMPDIR"))
        .output()
        .context("python3 is needed")?;
    let errors = String::from_utf8_lossy(&output.stderr);
    let figures: Vec<f64> = errors
        .lines()
        .last()
        .unwrap_or_default()
        .split_whitespace()
        .flat_map(str::parse)
        .collect();
    ensure!(
        figures.len() == 3 && (figures[2] == 0.0 || (command[0] == FORMULARY && figures[2] == 1.0)),
        "{} failed: {errors}",
        command[0]
    );
    Ok(Measured {
        seconds: figures[0],
        mebibytes: figures[1],
        output: String::from_utf8(output.stdout)?,
    })
}

/// Runs the commands in turn, `rounds` times after one unmeasured round, and prints each one's median.
pub fn side_by_side<const N: usize>(
    rounds: usize,
    commands: [(&str, &[&str]); N],
) -> Result<[Measured; N]> {
    let mut all: [Vec<Measured>; N] = std::array::from_fn(|_| Vec::new());
    for round in 0..=rounds {
        for (runs, (_, command)) in all.iter_mut().zip(commands) {
            runs.extend(Some(run(command)?).filter(|_| round > 0));
        }
    }
    Ok(std::array::from_fn(|at| {
        all[at].sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let mebibytes = all[at].iter().map(|it| it.mebibytes).fold(0.0, f64::max);
        let median = Measured {
            mebibytes,
            ..all[at][rounds / 2].clone()
        };
        println!(
            "{:<44}{:>8.3} s{:>8.0} MiB",
            commands[at].0, median.seconds, median.mebibytes
        );
        median
    }))
}

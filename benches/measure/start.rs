//! The real binary in a pseudo-terminal: time to the first full frame, and CPU when idle.

use std::io::Read;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use portable_pty::{CommandBuilder, PtySize, native_pty_system};

const ROUNDS: usize = 21;

pub fn run() -> Result<()> {
    let mut times = Vec::new();
    for round in 0..ROUNDS {
        let pair = native_pty_system().openpty(PtySize {
            rows: 40,
            cols: 140,
            ..PtySize::default()
        })?;
        let mut command = CommandBuilder::new(crate::process::FORMULARY);
        command.env("FORMULARY_HOME", env!("CARGO_TARGET_TMPDIR"));
        command.env("TERM", "xterm");
        let (mut reader, mut seen, mut buffer) =
            (pair.master.try_clone_reader()?, String::new(), [0; 1 << 16]);
        let start = Instant::now();
        let mut child = pair.slave.spawn_command(command)?;
        // The footer is drawn last, and says this only when a catalog is open.
        while !seen.contains("export") {
            let read = reader.read(&mut buffer)?;
            ensure!(read > 0, "the explorer ended");
            seen += &String::from_utf8_lossy(&buffer[..read]);
        }
        times.push(start.elapsed().as_secs_f64() * 1000.0);
        if round == 0 {
            let process = child.process_id().context("no process id")?;
            std::thread::sleep(Duration::from_millis(200));
            let before = wake_ups(process)?;
            std::thread::sleep(Duration::from_secs(5));
            println!(
                "Idle for 5 s: {} wake-ups of any thread",
                wake_ups(process)? - before
            );
        }
        child.kill()?;
        child.wait()?;
    }
    times.sort_by(f64::total_cmp);
    println!(
        "Sample, start to first full frame: median {:.0} ms, worst {:.0} ms",
        times[ROUNDS / 2],
        times[ROUNDS - 1]
    );
    Ok(())
}

fn wake_ups(process: u32) -> Result<u64> {
    let mut total = 0;
    for task in std::fs::read_dir(format!("/proc/{process}/task"))? {
        let status = std::fs::read_to_string(task?.path().join("status"))?;
        total += status
            .lines()
            .filter_map(|line| {
                line.split_once("ctxt_switches:")?
                    .1
                    .trim()
                    .parse::<u64>()
                    .ok()
            })
            .sum::<u64>();
    }
    Ok(total)
}

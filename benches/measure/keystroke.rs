//! From a key to the drawn frame, with all formularies in view.

use std::time::Instant;

use anyhow::Result;
use crossterm::event::{KeyCode, KeyModifiers};
use formulary::harness::Explorer;

use crate::{generate, names};

pub fn run() -> Result<()> {
    for (drugs, listings) in [(20_000, 100_000), (5_000, 1_000_000)] {
        let folder = generate::stu2(drugs, listings, 1)?.display().to_string();
        let mut explorer = Explorer::start(&[&folder], None, (140, 40))?;
        [KeyCode::F(2), KeyCode::Home, KeyCode::Enter]
            .into_iter()
            .try_for_each(|key| explorer.press(key, KeyModifiers::NONE))?;
        let mut times = Vec::new();
        for (at, drug) in names::drugs(300)?.iter().enumerate() {
            let mut query: Vec<char> = drug.name.to_lowercase().chars().take(24).collect();
            match at % 5 {
                0 if query.len() > 4 => query.swap(3, 4),
                1 => query.extend(" pa:no".chars()),
                _ => {}
            }
            for key in query.into_iter().map(KeyCode::Char).chain([
                KeyCode::Down,
                KeyCode::Backspace,
                KeyCode::Esc,
            ]) {
                let start = Instant::now();
                explorer.press(key, KeyModifiers::NONE)?;
                times.push(start.elapsed().as_secs_f64() * 1000.0);
            }
        }
        times.sort_by(f64::total_cmp);
        let [median, high, worst] =
            [50, 99, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
        println!(
            "{drugs} drugs, {listings} listings, {} keys: median {median:.2} ms, 99th percentile {high:.2} ms, worst {worst:.2} ms",
            times.len()
        );
    }
    Ok(())
}

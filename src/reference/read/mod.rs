//! The publishers' files to tables. Each file is known by its content, and read as a stream.

mod fda;
mod nadac;
mod rows;
mod rxnorm;

use anyhow::{Context, Result, bail};
use jiff::civil::Date;

use super::table::{Contents, tables_of};
use crate::drug::{Dataset, Release};
use crate::load::source::{
    self, Content, Decoder, Found, Input, LINES_HEAD_BYTES, Limits, Place, Progress, Walker,
};
use crate::model::text::{count, letters_and_digits};
use rows::Tally;

const WANTED: &str = "give RxNorm's RXNCONSO.RRF or RXNSAT.RRF, the FDA's product.txt, NADAC's CSV, or a zip or folder of them";

/// By these a table is known even after a spreadsheet has saved it in another form.
const TELLING_WORDS: [&str; 4] = [
    nadac::PRICE_COLUMN,
    "PRODUCTNDC",
    "RXNORM|SCD",
    "NDC|RXNORM",
];

/// What a file was good for.
enum Use {
    Table(Dataset, Tally),
    /// It comes with a source, but adds no rows. The text completes "it is …".
    Companion(&'static str),
    /// The text completes "it is …".
    Foreign(String),
}

#[derive(Default)]
struct Reader {
    rxnorm: rxnorm::RxNorm,
    fda: fda::Directory,
    nadac: nadac::Nadac,
    datasets: Vec<Dataset>,
    /// Why each file that gave no rows gave none.
    unused: Vec<String>,
    notes: Vec<String>,
}

/// The tables, and what the user should be told. One bad input fails all.
pub fn read(inputs: &[Input], today: Date, progress: &Progress) -> Result<(Contents, Vec<String>)> {
    let mut reader = Reader::default();
    for (number, input) in inputs.iter().enumerate() {
        reader.read_input(input, number, progress)?;
    }
    if reader.datasets.is_empty() {
        bail!("{}; {WANTED}.", reader.unused.join("; "));
    }
    Ok(reader.finish(today))
}

impl Reader {
    fn read_input(&mut self, input: &Input, number: usize, progress: &Progress) -> Result<()> {
        let roots = source::roots(input, number)?;
        progress.expect(source::bytes_to_read(&roots));
        let mut uses = Vec::new();
        let mut visit = |place: &Place, found: Found| {
            uses.push((place.label.clone(), self.read_found(place, found)));
        };
        for root in roots {
            if let Some(found) = root.passed_over {
                visit(&root.place, found);
                continue;
            }
            let mut walker = Walker {
                limits: Limits::default(),
                progress,
                visit: &mut visit,
            };
            walker.walk(&root.place);
        }
        self.judge(input, uses)
    }

    fn judge(&mut self, input: &Input, uses: Vec<(String, Result<Use>)>) -> Result<()> {
        let files = uses.len();
        let mut foreign = Vec::new();
        for (label, result) in uses {
            match result.with_context(|| label.clone())? {
                Use::Table(dataset, tally) => {
                    self.notes.extend(tally.verdict(&label)?);
                    self.datasets.push(dataset);
                }
                Use::Companion(reason) => self.unused.push(format!("{label} is {reason}")),
                Use::Foreign(reason) => foreign.push(format!("{label} is {reason}")),
            }
        }
        match foreign.as_slice() {
            [only] if files == 1 => bail!("{only}; {WANTED}."),
            all if all.len() == files => {
                bail!("{} holds no reference data; {WANTED}.", input.label())
            }
            [] => {}
            [first, ..] => {
                let files = count(foreign.len(), "file");
                self.notes
                    .push(format!("Passed over {files}. The first: {first}."));
            }
        }
        Ok(())
    }

    fn read_found(&mut self, place: &Place, found: Found) -> Result<Use> {
        Ok(match found {
            Found::Text(Content::Lines, text) => self.read_text(place, text)?,
            Found::Text(..) => Use::Foreign("not a table".into()),
            Found::Pdf(_) => Use::Foreign("a PDF".into()),
            Found::Workbook(_) => Use::Foreign("a workbook, which must be saved as CSV".into()),
            Found::Skipped(reason) => Use::Foreign(reason),
            Found::Ignored(reason) => Use::Companion(reason),
            Found::Damaged(cause) => bail!("{cause}"),
        })
    }

    fn read_text(&mut self, place: &Place, text: &mut Decoder) -> Result<Use> {
        let first_line = text.first_line()?;
        let first_line = first_line.trim_end();
        if let Some(used) = self.rxnorm.read(first_line, text)? {
            return Ok(used);
        }
        if let Some(used) = self.fda.read(first_line, text, place)? {
            return Ok(used);
        }
        if let Some(used) = self.nadac.read(first_line, text)? {
            return Ok(used);
        }
        let head = letters_and_digits(&String::from_utf8_lossy(text.head(LINES_HEAD_BYTES)?));
        let mut signs = TELLING_WORDS.iter().map(|it| letters_and_digits(it));
        Ok(Use::Foreign(if signs.any(|sign| head.contains(&sign)) {
            "like a reference table, but with another separator or lines above its first; it must be as it was published".into()
        } else {
            "not a table of RxNorm, the FDA NDC directory or NADAC".into()
        }))
    }

    fn finish(mut self, today: Date) -> (Contents, Vec<String>) {
        self.datasets.sort_unstable();
        self.datasets.dedup();
        let mut contents = Contents::default();
        for dataset in self.datasets {
            let released = match dataset {
                Dataset::RxNormNames => self.rxnorm.finish_names(&mut contents),
                Dataset::RxNormNdcs => self.rxnorm.finish_ndcs(&mut contents),
                Dataset::FdaDirectory => self.fda.finish(&mut contents),
                Dataset::Nadac => self.nadac.finish(&mut contents),
            };
            contents.releases.push(Release {
                dataset,
                released,
                installed: today,
                entries: contents.rows(tables_of(dataset)[0]).len(),
            });
        }
        (contents, self.notes)
    }
}

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressStyle};

use super::Outcome;
use super::open::Common;
use super::output::{Output, warn};
use super::paths::inputs_of;
use super::progress::with_progress;
use crate::drug::Official;
use crate::fetch::{FileDownload, Patience};
use crate::load::Input;
use crate::reference::{self, Installer, Publisher, Reference};
use crate::report::reference::Status;
use crate::settings::Store;

const TIMEOUT: Duration = Duration::from_secs(60);
const DEFAULT_RETRIES: u32 = 4;

/// Install official drug data: names for codes, classes and prices
///
/// The data is RxNorm's prescribable content, the FDA's NDC directory and NADAC. All are free.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  formulary reference install
  formulary reference install RxNorm_full_prescribe_current.zip
  formulary reference status")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Download the data, or read it from files; other installed sources are kept
    Install(Install),
    /// Say what is installed, and of what date
    Status(Output),
    /// Delete the installed data
    Remove(Output),
}

#[derive(clap::Args)]
struct Install {
    /// Zips, folders or single tables to read in place of downloading
    #[arg(value_name = "FILE", conflicts_with_all = ["only", "rxnorm_url", "fda_url", "nadac_url"])]
    files: Vec<PathBuf>,
    /// Download only this source; may be repeated
    #[arg(long, value_enum, value_name = "SOURCE", value_delimiter = ',')]
    only: Vec<Publisher>,
    /// Where RxNorm's zip is (or set FORMULARY_RXNORM_URL)
    #[arg(long, value_name = "URL")]
    rxnorm_url: Option<String>,
    /// Where the NDC directory's zip is (or set FORMULARY_FDA_URL)
    #[arg(long, value_name = "URL")]
    fda_url: Option<String>,
    /// Where NADAC's CSV is, or the metastore that lists it (or set FORMULARY_NADAC_URL)
    #[arg(long, value_name = "URL")]
    nadac_url: Option<String>,
    /// Try a failed download again this many times
    #[arg(long, value_name = "N", default_value_t = DEFAULT_RETRIES)]
    retries: u32,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: Arguments, common: &Common) -> Result<Outcome> {
    let store = Store::of_user();
    let path = store
        .reference()
        .context("There is no home folder to keep reference data in; set FORMULARY_HOME.")?;
    match arguments.action {
        Action::Install(install) => {
            let notes = install.run(path, common).context("Nothing was installed")?;
            for note in notes {
                warn(&note);
            }
            print_status(path, &install.output)?;
        }
        Action::Status(output) => print_status(path, &output)?,
        Action::Remove(output) => remove(path, &output)?,
    }
    Ok(Outcome::Done)
}

impl Install {
    fn run(&self, path: &Path, common: &Common) -> Result<Vec<String>> {
        let mut inputs = Vec::new();
        for file in &self.files {
            if file.to_string_lossy().contains("://") {
                bail!("FILE cannot be an address; use --rxnorm-url, --fda-url or --nadac-url.");
            }
            inputs.extend(inputs_of(file)?);
        }
        let installer = Installer::new(path)?;
        if inputs.is_empty() {
            let folder = installer.download_folder()?;
            for publisher in Publisher::ALL {
                if self.only.is_empty() || self.only.contains(&publisher) {
                    inputs.push(Input::Path(self.download(publisher, &folder)?));
                }
            }
        }
        with_progress(|progress| installer.install(&inputs, common.today(), progress))
    }

    fn download(&self, publisher: Publisher, folder: &Path) -> Result<PathBuf> {
        let name = publisher.name();
        warn(&format!("Downloading {name}."));
        let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}")?;
        let bar = ProgressBar::no_length().with_style(style);
        let how = FileDownload {
            patience: Patience {
                timeout: TIMEOUT,
                retries: self.retries,
            },
            notice: warn,
            progress: &|done, total| {
                bar.set_length(total.unwrap_or(done));
                bar.set_position(done);
            },
        };
        let save = |address: &str, path: &Path| how.save(address, path);
        let file = reference::download(publisher, &self.address(publisher), folder, &save);
        bar.finish_and_clear();
        file.or_else(|error| {
            bail!("cannot download {name}: {error:#}. Choose the other sources with --only, or download it yourself and give it as a FILE.")
        })
    }

    fn address(&self, publisher: Publisher) -> String {
        let (flag, variable) = match publisher {
            Publisher::Rxnorm => (&self.rxnorm_url, "FORMULARY_RXNORM_URL"),
            Publisher::Fda => (&self.fda_url, "FORMULARY_FDA_URL"),
            Publisher::Nadac => (&self.nadac_url, "FORMULARY_NADAC_URL"),
        };
        flag.clone()
            .or_else(|| std::env::var(variable).ok())
            .unwrap_or_else(|| publisher.address().to_owned())
    }
}

fn print_status(path: &Path, output: &Output) -> Result<()> {
    let reference = Reference::open(path);
    if let Some(reference) = &reference {
        reference.verify();
        if let Some(trouble) = reference.trouble() {
            bail!(trouble);
        }
    }
    let status = Status {
        path,
        releases: reference.as_ref().map_or(&[], Reference::releases),
    };
    output.print(status.sources(), Some((status.head(), "sources")), |page| {
        status.write_text(page)
    })
}

fn remove(path: &Path, output: &Output) -> Result<()> {
    let was_installed = reference::remove(path)?;
    let status = Status {
        path,
        releases: &[],
    };
    let mut head = status.head();
    head.0.push(("removed", was_installed.into()));
    output.print(status.sources(), Some((head, "sources")), |page| {
        if was_installed {
            page.line(&format!("Removed {}.", path.display()))
        } else {
            page.line("No reference data was installed.")
        }
    })
}

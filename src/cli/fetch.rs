use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::open::Common;
use super::output::{Output, warn};
use super::{EXIT_TROUBLE, Outcome};
use crate::fetch::{
    ClientCredentials, Credentials, Event, Fetched, Fetcher, Listed, Method, Patience, Selection,
};
use crate::model::text::{count, line};
use crate::report::sheet::Sheet;

const DEFAULT_RETRIES: u32 = 4;
const DEFAULT_TIMEOUT_SECONDS: u64 = 60;
const LONGEST_TIMEOUT_SECONDS: u64 = 24 * 60 * 60;
const SPIN_EVERY: Duration = Duration::from_millis(150);
const LOOK_FOR_INTERRUPT_EVERY: Duration = Duration::from_millis(50);
const KIND_WIDTH: usize = 11;

/// Download a formulary from a payer's FHIR server
///
/// Tries bulk export, then searches. --plan or --formulary takes an id from --list.
///
/// To sign in with OAuth, set FORMULARY_CLIENT_ID and FORMULARY_CLIENT_SECRET; or put a bearer
/// token in FORMULARY_TOKEN. HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY work as in curl.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  formulary fetch https://payer.example/fhir --list
  formulary fetch https://payer.example/fhir --plan gold-ppo -o gold/
  formulary fetch https://payer.example/fhir --scope 'system/*.read' -o all/")]
pub struct Arguments {
    /// The server's FHIR base address
    url: String,
    /// The folder to download into
    #[arg(
        short = 'o',
        long = "output",
        value_name = "DIR",
        required_unless_present = "list"
    )]
    folder: Option<PathBuf>,
    /// Only print the server's plans and formularies
    #[arg(long)]
    list: bool,
    /// Use only this way of downloading
    #[arg(long, value_parser = ["bulk", "search"])]
    method: Option<String>,
    /// Send a header, such as "X-Api-Key: …"; may be repeated
    #[arg(long, value_name = "NAME: VALUE")]
    header: Vec<String>,
    /// The OAuth token endpoint, in place of the one that the server names
    #[arg(long, value_name = "URL")]
    token_url: Option<String>,
    /// The OAuth scopes to ask for, with spaces between
    #[arg(long)]
    scope: Option<String>,
    /// Give up on an answer after this long without a byte
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_TIMEOUT_SECONDS, value_parser = clap::value_parser!(u64).range(1..=LONGEST_TIMEOUT_SECONDS))]
    timeout: u64,
    /// Try a failed request again this many times
    #[arg(long, value_name = "N", default_value_t = DEFAULT_RETRIES)]
    retries: u32,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: Arguments, common: &Common) -> Result<Outcome> {
    let selection = match (common.plan.clone(), common.formulary.clone()) {
        (None, None) => Selection::All,
        (Some(plan), None) => Selection::Plan(plan),
        (None, Some(formulary)) => Selection::Formulary(formulary),
        _ => bail!("Give --plan or --formulary, not both."),
    };
    let credentials = credentials(&arguments)?;
    let patience = Patience {
        timeout: Duration::from_secs(arguments.timeout),
        retries: arguments.retries,
    };
    let spinner = ProgressBar::new_spinner()
        .with_style(ProgressStyle::with_template("{spinner} {wide_msg}")?);
    let fetcher = Arc::new(Fetcher::new(
        &arguments.url,
        credentials,
        patience,
        reporter(spinner.clone()),
    )?);
    let Some(folder) = arguments.folder.filter(|_| !arguments.list) else {
        let listed = fetcher.list();
        spinner.finish_and_clear();
        let (listed, loss) = listed?;
        print_list(&listed, &arguments.output)?;
        if let Some(loss) = loss {
            bail!("This list is not complete: {loss}.");
        }
        return Ok(Outcome::Done);
    };
    let method = arguments.method.map(|name| {
        if name == "bulk" {
            Method::Bulk
        } else {
            Method::Search
        }
    });
    let fetched = until_interrupted(&fetcher, folder.clone(), selection, method);
    spinner.finish_and_clear();
    let Fetched { records, method } = fetched?;
    let way = match method {
        Method::Bulk => "bulk export",
        Method::Search => "search",
    };
    warn(&format!(
        "Fetched {} by {way}. Open them with `formulary {}`.",
        count(records as usize, "record"),
        folder.display()
    ));
    Ok(Outcome::Done)
}

fn credentials(arguments: &Arguments) -> Result<Credentials> {
    let token = variable("FORMULARY_TOKEN");
    let mut credentials = Credentials::new(token.as_deref(), &arguments.header)?;
    let id = variable("FORMULARY_CLIENT_ID");
    let secret = variable("FORMULARY_CLIENT_SECRET");
    let has_flag = arguments.token_url.is_some() || arguments.scope.is_some();
    match (id, secret) {
        (None, None) if !has_flag => {}
        _ if credentials.has_authorization() => {
            warn("Not signing in, since FORMULARY_TOKEN or --header gives a token.");
        }
        (Some(id), Some(secret)) => credentials.sign_in_with(ClientCredentials {
            id,
            secret,
            token_url: arguments.token_url.clone(),
            scope: arguments.scope.clone(),
        }),
        _ => bail!("To sign in, set both FORMULARY_CLIENT_ID and FORMULARY_CLIENT_SECRET."),
    }
    Ok(credentials)
}

/// A value that was pasted or read from a file often ends in a line break.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok()?;
    Some(value.trim().to_owned()).filter(|value| !value.is_empty())
}

fn print_list(listed: &[Listed], output: &Output) -> Result<()> {
    let rows = listed.iter().map(|entry| {
        vec![
            entry.kind.into(),
            line(&entry.id).into(),
            line(&entry.name).into(),
        ]
    });
    let sheet = Sheet::without_widths("Plans", &["kind", "id", "name"], rows);
    output.print(sheet, None, |page| {
        for entry in listed {
            // An id is for copying, so it is never shortened.
            let lead = format!("{:<KIND_WIDTH$}{}  ", entry.kind, line(&entry.id));
            page.hanging(&lead, &line(&entry.name))?;
        }
        Ok(())
    })
}

fn reporter(spinner: ProgressBar) -> impl Fn(Event) + Send + Sync {
    let last_wait = Mutex::new(String::new());
    move |event| match event {
        Event::Notice(text) => spinner.suspend(|| warn(&line(&text))),
        Event::Status(text) => {
            spinner.set_message(line(&text));
            spinner.tick();
        }
        Event::Waiting(text, wait) if std::io::stderr().is_terminal() => {
            spinner.set_message(format!(
                "{}; asking again in {:.0} s",
                line(&text),
                wait.as_secs_f32().ceil()
            ));
            spinner.enable_steady_tick(SPIN_EVERY);
        }
        // A log gets each new word from the server once, so that a long silence has a reason.
        Event::Waiting(text, _) => {
            if let Ok(mut last) = last_wait.lock()
                && *last != text
            {
                last.clone_from(&text);
                warn(&line(&text));
            }
        }
    }
}

/// The download runs on its own thread, so that Ctrl-C is answered even while it waits on the network.
fn until_interrupted(
    fetcher: &Arc<Fetcher>,
    folder: PathBuf,
    selection: Selection,
    method: Option<Method>,
) -> Result<Fetched> {
    let is_interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // A second Ctrl-C does not wait for the server.
        signal_hook::flag::register_conditional_shutdown(
            signal,
            EXIT_TROUBLE.into(),
            is_interrupted.clone(),
        )?;
        signal_hook::flag::register(signal, is_interrupted.clone())?;
    }
    let (sender, outcome) = crossbeam_channel::bounded(1);
    let worker = fetcher.clone();
    std::thread::spawn(move || {
        sender
            .send(worker.download(&folder, &selection, method))
            .is_ok()
    });
    while !is_interrupted.load(Relaxed) {
        match outcome.recv_timeout(LOOK_FOR_INTERRUPT_EVERY) {
            Err(error) if error.is_timeout() => {}
            outcome => return outcome?,
        }
    }
    if let Err(error) = fetcher.cancel() {
        warn(&format!(
            "The server's export could not be cancelled: {error:#}"
        ));
    }
    bail!(
        "The download was stopped, and is marked as not complete; run the same command to resume."
    )
}

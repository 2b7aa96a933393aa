//! Opens a PDF and reads its pages on all cores, within limits, whatever the file holds.

mod crowding;
mod encrypted;
mod inspector;
pub mod limits;
mod unpack;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::object::Dict;
use hayro_interpret::hayro_syntax::page::Page as PdfPage;
use hayro_interpret::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use hayro_interpret::kurbo::Rect;
use hayro_interpret::{Context, InterpreterCache, InterpreterSettings, TransformExt, interpret};
use memchr::memmem;

use super::compose::compose;
use super::ink::{END_TAG, Ink, MOST_MARKS};
use super::page::Page;
use super::refusal::Refusal;
use crate::load::panics::catch;
use crate::load::source::Progress;
use crate::model::text::thousands;
use inspector::Inspector;
use limits::{MOST_LETTERS, MOST_PAGES, PATIENCE};
use unpack::Fault;

const CANCEL_CHECK: Duration = Duration::from_millis(100);
/// The interpreter recurses into a file's objects.
const STACK_BYTES: usize = 32 << 20;

pub struct Document {
    /// In order. A damaged page is here, and is empty.
    pub pages: Vec<Page>,
    pub damaged: Vec<(u32, Damage)>,
    /// Why there may have been more pages than these.
    pub loss: Option<String>,
}

/// Why a page gave nothing.
#[derive(Clone, Copy)]
pub enum Damage {
    Broken,
    Overfull,
}

impl Damage {
    pub fn words(self) -> String {
        match self {
            Damage::Broken => "the page is damaged".into(),
            Damage::Overfull => format!(
                "the page has more than the limit of {} letters or lines",
                thousands(MOST_MARKS)
            ),
        }
    }
}

enum Message {
    Opened(Arc<Opened>),
    Read(Page),
    Damaged(u32, Damage),
    Refused(Refusal),
}

struct Opened {
    pdf: Pdf,
    inspector: Inspector,
    loss: Option<String>,
}

pub fn read(bytes: Vec<u8>, threads: usize, progress: &Progress) -> Result<Document, Refusal> {
    let size = bytes.len();
    let (sender, receiver) = crossbeam_channel::unbounded();
    let opener = sender.clone();
    spawn(move || {
        let opened = catch(|| open(bytes)).unwrap_or(Err(Refusal::Damaged));
        _ = opener.send(opened.map_or_else(Message::Refused, Message::Opened));
    })?;
    let opened = match wait(&receiver, progress) {
        Some(Message::Opened(opened)) => opened,
        Some(Message::Refused(refusal)) => return Err(refusal),
        _ => return Err(Refusal::Stalled),
    };
    let count = opened.pdf.pages().len();
    let next = Arc::new(AtomicUsize::new(0));
    for _ in 0..threads.min(count) {
        let (opened, next, sender) = (opened.clone(), next.clone(), sender.clone());
        spawn(move || read_pages(&opened, &next, &sender))?;
    }
    drop(sender);

    // The file's bytes were counted as they were read, which took next to no time.
    progress.take_back(size);
    let mut document = Document {
        pages: Vec::new(),
        damaged: Vec::new(),
        loss: opened.loss.clone(),
    };
    let mut letters = 0;
    while document.pages.len() < count {
        match wait(&receiver, progress).ok_or(Refusal::Stalled)? {
            Message::Read(page) => {
                let phrases = page.lines.iter().flat_map(|line| &line.phrases);
                letters += phrases.map(|it| it.text.len()).sum::<usize>();
                if letters > MOST_LETTERS {
                    return Err(Refusal::TooMuchText);
                }
                document.pages.push(page);
            }
            Message::Refused(refusal) => return Err(refusal),
            Message::Damaged(number, damage) => {
                document.damaged.push((number, damage));
                document.pages.push(Page {
                    number,
                    ..Page::default()
                });
            }
            Message::Opened(_) => {}
        }
        _ = progress.advance(size / count);
    }
    document.pages.sort_by_key(|page| page.number);
    document.damaged.sort_by_key(|(number, _)| *number);
    Ok(document)
}

/// The thread is never joined, so that one which hangs cannot hang us.
fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Refusal> {
    let builder = thread::Builder::new().name("pdf".into());
    let spawned = builder.stack_size(STACK_BYTES).spawn(work);
    spawned.map(drop).map_err(|_| Refusal::NoThread)
}

fn wait(receiver: &Receiver<Message>, progress: &Progress) -> Option<Message> {
    let start = Instant::now();
    while !progress.is_cancelled() && start.elapsed() < PATIENCE {
        match receiver.recv_timeout(CANCEL_CHECK) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => return outcome.ok(),
        }
    }
    None
}

fn open(bytes: Vec<u8>) -> Result<Arc<Opened>, Refusal> {
    let inspector = Inspector::default();
    match inspector.check_structure(&bytes) {
        Ok(()) => {}
        Err(Fault::Broken | Fault::Overfull) => return Err(Refusal::Damaged),
        Err(Fault::TooLarge) => return Err(Refusal::TooLargeUnpacked),
    }
    let is_cut = memmem::rfind(&bytes, b"%%EOF") <= memmem::rfind(&bytes, b"endobj");
    let pdf = Pdf::new(bytes).map_err(|error| match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Refusal::Password,
        LoadPdfError::Decryption(_) => Refusal::Encrypted,
        LoadPdfError::Invalid => Refusal::Damaged,
    })?;
    let found = pdf.pages().len();
    if found == 0 {
        return Err(Refusal::Damaged);
    }
    if found > MOST_PAGES {
        return Err(Refusal::TooManyPages);
    }
    let loss = match stated_pages(&pdf) {
        Some(stated) if stated > found => Some(format!(
            "only {found} of the PDF's {stated} pages were found"
        )),
        None => Some("the PDF's list of its pages is damaged".into()),
        Some(_) => is_cut.then(|| "the PDF ends early".into()),
    };
    Ok(Arc::new(Opened {
        pdf,
        inspector,
        loss,
    }))
}

fn stated_pages(pdf: &Pdf) -> Option<usize> {
    let catalog: Dict = pdf.xref().get(pdf.xref().root_id())?;
    catalog.get::<Dict>("Pages")?.get("Count")
}

fn read_pages(opened: &Opened, next: &AtomicUsize, sender: &Sender<Message>) {
    let mut cache = InterpreterCache::new();
    loop {
        let index = next.fetch_add(1, Relaxed);
        let Some(page) = opened.pdf.pages().get(index) else {
            return;
        };
        let number = index as u32 + 1;
        let read = || read_page(number, page, &opened.inspector, &cache);
        let message = match catch(read) {
            Some(Ok(page)) => Message::Read(page),
            Some(Err(Fault::Overfull)) => Message::Damaged(number, Damage::Overfull),
            Some(Err(Fault::Broken)) => Message::Damaged(number, Damage::Broken),
            Some(Err(Fault::TooLarge)) => {
                _ = sender.send(Message::Refused(Refusal::TooLargeUnpacked));
                return;
            }
            None => {
                cache = InterpreterCache::new();
                Message::Damaged(number, Damage::Broken)
            }
        };
        if sender.send(message).is_err() {
            return;
        }
    }
}

/// A page is read whole or not at all, since half a row could lack its restrictions.
fn read_page<'a>(
    number: u32,
    page: &PdfPage<'a>,
    inspector: &Inspector,
    cache: &InterpreterCache<'a>,
) -> Result<Page, Fault> {
    let mut content = inspector.content_of(page)?;
    crowding::check(&content)?;
    // The interpreter stops without a word at what it cannot parse, and then misses this tag.
    content.extend(format!("n /{END_TAG} BMC EMC").bytes());
    let (width, height) = page.render_dimensions();
    let mut context = Context::new(
        page.initial_transform(true).to_kurbo(),
        Rect::new(0.0, 0.0, width.into(), height.into()),
        cache,
        page.xref(),
        InterpreterSettings::default(),
    );
    let mut ink = Ink::default();
    interpret(
        TypedIter::new(&content),
        page.resources(),
        &mut context,
        &mut ink,
    );
    if ink.is_overfull() {
        return Err(Fault::Overfull);
    }
    if !ink.has_ended {
        return Err(Fault::Broken);
    }
    Ok(compose(number, ink))
}

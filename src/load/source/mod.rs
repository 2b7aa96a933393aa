//! Finds, unpacks, decodes and recognises input, so that every reader gets plain UTF-8.

mod archive;
mod code_page;
mod decode;
mod gzip;
mod lines;
mod roots;
mod sample;
mod sniff;
mod tarball;
mod walk;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::SystemTime;

pub use archive::unpacked_size;
pub use code_page::OTHER_CODE_PAGE;
pub use decode::{Decoder, LINES_HEAD_BYTES};
pub use lines::{LONGEST_LINE, each_line};
pub use roots::{Root, bytes_to_read, roots};
pub use sample::SAMPLE;
pub use sniff::Content;
pub use walk::Walker;

/// One thing that the user asked to open.
#[derive(Clone, Debug)]
pub enum Input {
    Path(PathBuf),
    Stdin,
    /// Named files inside the program.
    BuiltIn(&'static [(&'static str, &'static [u8])]),
}

impl Input {
    /// The path, if it will still hold the same thing later. A pipe will not.
    pub fn lasting_path(&self) -> Option<&std::path::Path> {
        let Input::Path(path) = self else { return None };
        path.metadata()
            .map_or(true, |it| it.is_file() || it.is_dir())
            .then_some(path)
    }

    pub fn can_be_read_again(&self) -> bool {
        self.lasting_path().is_some() || matches!(self, Input::BuiltIn(_))
    }

    pub fn label(&self) -> String {
        match self {
            Input::Path(path) => path.display().to_string(),
            Input::Stdin => "standard input".into(),
            Input::BuiltIn(_) => "the sample".into(),
        }
    }
}

/// Bounds on what is accepted, each well above real use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub record_bytes: usize,
    /// In one JSON or XML record.
    pub record_values: usize,
    /// What the rows of one file may take in memory.
    pub table_bytes: usize,
    pub nesting: usize,
    pub archive_depth: usize,
    /// A file may always unpack to this much.
    pub unpacked_floor: u64,
    /// Past the floor, it may unpack to this many times its size.
    pub unpacked_ratio: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            record_bytes: 32 << 20,
            record_values: 1_000_000,
            table_bytes: 768 << 20,
            nesting: 64,
            archive_depth: 5,
            unpacked_floor: 256 << 20,
            unpacked_ratio: 300,
        }
    }
}

/// An error that names a limit and says what to do. Its kind tells it from damage.
pub fn past_limit(message: String) -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::FileTooLarge, message)
}

/// A size as a message about a limit gives it.
pub fn size_in_words(bytes: usize) -> String {
    if bytes.is_multiple_of(1 << 20) {
        format!("{} MiB", bytes >> 20)
    } else {
        format!("{} KiB", bytes >> 10)
    }
}

/// Shared between a load and whoever watches or cancels it.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// Bytes read, and bytes in all.
    pub fn bytes(&self) -> (u64, u64) {
        let total = self.total.load(Relaxed);
        (self.done.load(Relaxed).min(total), total)
    }

    pub fn expect(&self, bytes: u64) {
        self.total.fetch_add(bytes, Relaxed);
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// For a file whose reading proper begins once its bytes are in memory.
    pub fn take_back(&self, bytes: usize) {
        let less = |done: u64| Some(done.saturating_sub(bytes as u64));
        _ = self.done.fetch_update(Relaxed, Relaxed, less);
    }

    pub fn advance(&self, bytes: usize) -> io::Result<usize> {
        self.done.fetch_add(bytes as u64, Relaxed);
        if self.is_cancelled() {
            Err(io::Error::other("cancelled"))
        } else {
            Ok(bytes)
        }
    }
}

/// A file as it lies on disk or in memory, or a member within one. Enough to open it again.
#[derive(Clone, Debug)]
pub struct Place {
    pub label: String,
    pub path_number: usize,
    /// The user named this very file, not a folder or archive around it.
    pub was_named: bool,
    pub size: u64,
    store: Store,
    /// The way down through nested archives.
    members: Vec<usize>,
}

#[derive(Clone, Debug)]
enum Store {
    Disk {
        path: PathBuf,
        modified: Option<SystemTime>,
    },
    /// A copy of a pipe, which cannot be read twice.
    Spool(Arc<tempfile::TempPath>),
    Memory(&'static [u8]),
}

impl Place {
    /// The last part of the label, in lower case.
    pub fn file_name(&self) -> String {
        self.label
            .rsplit(['/', '\\', '!'])
            .next()
            .unwrap_or_default()
            .to_lowercase()
    }

    pub fn path(&self) -> Option<&std::path::Path> {
        match &self.store {
            Store::Disk { path, .. } => Some(path),
            _ => None,
        }
    }

    fn open(&self) -> io::Result<Box<dyn ReadSeek>> {
        Ok(match &self.store {
            Store::Disk { path, .. } => Box::new(File::open(path)?),
            Store::Spool(path) => Box::new(File::open(&**path)?),
            Store::Memory(bytes) => Box::new(Cursor::new(*bytes)),
        })
    }

    pub fn has_changed(&self) -> bool {
        let Store::Disk { path, modified } = &self.store else {
            return false;
        };
        !path
            .metadata()
            .is_ok_and(|now| now.len() == self.size && now.modified().ok() == *modified)
    }
}

pub trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

/// What a place turned out to hold.
pub enum Found<'a, 'r> {
    Text(Content, &'a mut Decoder<'r>),
    Workbook(&'a mut dyn ReadSeek),
    Pdf(&'a mut dyn Read),
    /// Not for us. The text completes "it is …".
    Skipped(String),
    /// Litter or a bulky table that is left out on purpose.
    Ignored(&'static str),
    /// It may hold formulary data that cannot be reached.
    Damaged(String),
}

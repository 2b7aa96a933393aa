//! From the user's paths down to each text or workbook, through folders, gzip and zip.

use std::cell::Cell;
use std::io::{self, BufReader, Cursor, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail};
use flate2::bufread::MultiGzDecoder;
use walkdir::WalkDir;

use super::{Decoder, Found, Input, Limits, Place, Progress, ReadSeek, Store, archive, sniff};

/// A file to read, or one that is passed over.
pub type Root = (Place, Option<Found<'static, 'static>>);

/// Lists the files of one input, in a fixed order.
pub fn roots(input: &Input, path_number: usize) -> anyhow::Result<Vec<Root>> {
    let place = |label, size, store| Place {
        label,
        path_number,
        was_named: true,
        size,
        store,
        members: Vec::new(),
    };
    let spooled = |mut pipe: &mut dyn Read| {
        let mut copy = tempfile::NamedTempFile::new()
            .context("Cannot make a temporary file for piped input")?;
        let size = io::copy(&mut pipe, &mut copy)
            .with_context(|| format!("Cannot read {}", input.label()))?;
        anyhow::Ok(vec![(
            place(
                input.label(),
                size,
                Store::Spool(Arc::new(copy.into_temp_path())),
            ),
            None,
        )])
    };
    let path = match input {
        Input::Path(path) => path,
        Input::Stdin if io::stdin().is_terminal() => {
            bail!("`-` reads standard input, but nothing is piped in.")
        }
        Input::Stdin => return spooled(&mut io::stdin().lock()),
        Input::BuiltIn(files) => {
            let each = files.iter().map(|(name, bytes)| {
                place((*name).into(), bytes.len() as u64, Store::Memory(bytes))
            });
            return Ok(each.map(|place| (place, None)).collect());
        }
    };
    let metadata = path
        .metadata()
        .with_context(|| format!("Cannot open {}", path.display()))?;
    if !metadata.is_dir() && !metadata.is_file() {
        return spooled(
            &mut std::fs::File::open(path)
                .with_context(|| format!("Cannot open {}", path.display()))?,
        );
    }
    let on_disk = |file: &Path| {
        let metadata = file.metadata().ok();
        let store = Store::Disk {
            path: file.to_owned(),
            modified: metadata.as_ref().and_then(|it| it.modified().ok()),
        };
        Place {
            was_named: file == path,
            ..place(
                file.display().to_string(),
                metadata.map_or(0, |it| it.len()),
                store,
            )
        }
    };
    Ok(list_folder(path, on_disk))
}

/// The size on disk of the files that will be opened.
pub fn bytes_to_read(roots: &[Root]) -> u64 {
    let opened = roots
        .iter()
        .filter(|(_, passed_over)| passed_over.is_none());
    opened.map(|(place, _)| place.size).sum()
}

fn list_folder(folder: &Path, on_disk: impl Fn(&Path) -> Place) -> Vec<Root> {
    let mut roots = Vec::new();
    let mut seen = foldhash::HashSet::default();
    let mut entries = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                let path = error.path().unwrap_or(folder);
                let found = match error.io_error() {
                    Some(_) if path.is_symlink() => {
                        Found::Skipped("a link that leads nowhere".into())
                    }
                    Some(cause) => Found::Damaged(format!("cannot be opened: {cause}")),
                    None => Found::Ignored("a link back to a folder above it"),
                };
                roots.push((on_disk(path), Some(found)));
                continue;
            }
        };
        let kind = entry.file_type();
        let passed_over = match sniff::litter(&entry.file_name().to_string_lossy()) {
            Some(reason) if entry.depth() > 0 => Some(reason),
            _ if entry
                .path()
                .canonicalize()
                .is_ok_and(|real| !seen.insert(real)) =>
            {
                Some("already read by another name")
            }
            _ if kind.is_dir() => continue,
            _ => (!kind.is_file()).then_some("not a regular file"),
        };
        if kind.is_dir() {
            entries.skip_current_dir();
        }
        roots.push((on_disk(entry.path()), passed_over.map(Found::Ignored)));
    }
    roots
}

/// Unpacks one file and hands over each thing in it.
pub struct Walker<'a> {
    pub limits: Limits,
    pub progress: &'a Progress,
    pub visit: &'a mut dyn FnMut(&Place, Found),
}

/// The state of unpacking one file on disk.
#[derive(Clone, Copy)]
struct Descent<'a> {
    depth: usize,
    /// Bytes that may still be unpacked.
    allowance: &'a Cell<u64>,
    /// Only members on this way are opened.
    wanted: &'a [usize],
}

impl Walker<'_> {
    /// Visits everything in a file, or only the member that `place` names.
    pub fn walk(&mut self, place: &Place) {
        let allowance = place
            .size
            .saturating_mul(self.limits.unpacked_ratio)
            .max(self.limits.unpacked_floor);
        let descent = Descent {
            depth: 0,
            allowance: &Cell::new(allowance),
            wanted: &place.members,
        };
        let root = Place {
            members: Vec::new(),
            ..place.clone()
        };
        let progress = self.progress;
        let result = place.open().and_then(|file| {
            let mut file = Counted {
                inner: file,
                progress,
            };
            let is_zip = read_head(&mut file, 4)? == archive::MAGIC;
            file.rewind()?;
            if is_zip {
                self.zip(&root, &mut file, descent)
            } else {
                self.stream(&root, &mut file, descent)
            }
        });
        self.report(&root, result);
    }

    fn report(&mut self, place: &Place, result: io::Result<()>) {
        if let Err(error) = result {
            (self.visit)(place, Found::Damaged(format!("cannot be read: {error}")));
        }
    }

    fn deeper<'d>(&self, descent: Descent<'d>) -> io::Result<Descent<'d>> {
        match self.limits.archive_depth {
            most if descent.depth >= most => Err(io::Error::other(format!(
                "archives nest more than {most} deep"
            ))),
            _ => Ok(Descent {
                depth: descent.depth + 1,
                ..descent
            }),
        }
    }

    fn stream(&mut self, place: &Place, reader: &mut dyn Read, descent: Descent) -> io::Result<()> {
        let head = read_head(reader, 4)?;
        let mut whole = Cursor::new(head.clone()).chain(reader);
        if head.starts_with(&[0x1f, 0x8b]) {
            let inner = MultiGzDecoder::new(BufReader::with_capacity(1 << 16, whole));
            return self.stream(
                place,
                &mut Bounded {
                    inner,
                    allowance: descent.allowance,
                },
                self.deeper(descent)?,
            );
        }
        if head == archive::MAGIC {
            // A zip is read from its end, so one inside another needs a copy. The copy has no name.
            let mut copy = tempfile::tempfile()?;
            let copied = io::copy(&mut whole, &mut copy).map(drop);
            self.report(place, copied);
            return self.zip(place, &mut copy, descent);
        }
        let mut text = Decoder::new(&mut whole);
        match sniff::recognise(&mut text)? {
            Ok(content) => (self.visit)(place, Found::Text(content, &mut text)),
            Err(reason) => (self.visit)(place, Found::Skipped(reason.into())),
        }
        Ok(())
    }

    fn zip(&mut self, place: &Place, file: &mut dyn ReadSeek, descent: Descent) -> io::Result<()> {
        let descent = self.deeper(descent)?;
        match archive::office_kind(file) {
            Some(archive::Office::Workbook { unpacked }) if unpacked > descent.allowance.get() => {
                return Err(too_large());
            }
            Some(archive::Office::Workbook { .. }) => (self.visit)(place, Found::Workbook(file)),
            Some(archive::Office::Other) => (self.visit)(
                place,
                Found::Skipped("an Office document, not an xlsx workbook".into()),
            ),
            None => archive::each_member(file, &mut |index, name, reader| {
                self.member(place, index, name, reader, descent)
            })?,
        }
        Ok(())
    }

    fn member(
        &mut self,
        outer: &Place,
        index: usize,
        name: &str,
        reader: io::Result<&mut dyn Read>,
        descent: Descent,
    ) {
        let elsewhere = descent
            .wanted
            .get(outer.members.len())
            .is_some_and(|wanted| *wanted != index);
        if elsewhere || descent.allowance.get() == 0 || self.progress.is_cancelled() {
            return;
        }
        let mut place = Place {
            label: format!("{}!{name}", outer.label),
            was_named: false,
            ..outer.clone()
        };
        place.members.push(index);
        if let Some(reason) = name.split(['/', '\\']).find_map(sniff::litter) {
            return (self.visit)(&place, Found::Ignored(reason));
        }
        let result = reader.and_then(|inner| {
            self.stream(
                &place,
                &mut Bounded {
                    inner,
                    allowance: descent.allowance,
                },
                descent,
            )
        });
        self.report(&place, result);
    }
}

fn read_head(reader: &mut dyn Read, len: u64) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(len).read_to_end(&mut head)?;
    Ok(head)
}

fn too_large() -> io::Error {
    io::Error::other(
        "it unpacks to more than the limit for an archive of its size; unpack it yourself if you trust it",
    )
}

struct Bounded<'a, R> {
    inner: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Bounded<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.allowance
            .set(self.allowance.get().saturating_sub(read as u64));
        if self.allowance.get() == 0 {
            Err(too_large())
        } else {
            Ok(read)
        }
    }
}

struct Counted<'a> {
    inner: Box<dyn ReadSeek>,
    progress: &'a Progress,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.advance(self.inner.read(buffer)?)
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

//! From one file down to each text or workbook in it, through gzip, zip and tar.

use std::cell::Cell;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};

use super::gzip::{self, Gunzip};
use super::{
    Decoder, Found, Limits, Place, Progress, ReadSeek, archive, past_limit, size_in_words, sniff,
    tarball,
};

const GZIP_BUFFER_BYTES: usize = 64 << 10;
/// An xls file is held in memory whole.
const MOST_OLD_OFFICE_BYTES: usize = 256 << 20;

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
            let is_zip = read_magic(&mut file)? == archive::MAGIC;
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
            let cause = match error.kind() {
                io::ErrorKind::FileTooLarge => error.to_string(),
                _ => format!("cannot be read: {error}"),
            };
            (self.visit)(place, Found::Damaged(cause));
        }
    }

    fn deeper<'d>(&self, descent: Descent<'d>) -> io::Result<Descent<'d>> {
        let most = self.limits.archive_depth;
        if descent.depth >= most {
            return Err(past_limit(format!(
                "archives nest more than {most} deep, which is the limit; unpack the outer ones"
            )));
        }
        Ok(Descent {
            depth: descent.depth + 1,
            ..descent
        })
    }

    fn stream(&mut self, place: &Place, reader: &mut dyn Read, descent: Descent) -> io::Result<()> {
        let mut head = Vec::new();
        let failure = reader
            .take(tarball::HEADER_BYTES as u64)
            .read_to_end(&mut head)
            .err();
        let mut whole = Cursor::new(&head).chain(Deferred(failure)).chain(reader);
        if head.starts_with(gzip::MAGIC) {
            let inner = Gunzip::new(BufReader::with_capacity(GZIP_BUFFER_BYTES, whole));
            return self.stream(
                place,
                &mut Bounded {
                    inner,
                    allowance: descent.allowance,
                    limits: self.limits,
                },
                self.deeper(descent)?,
            );
        }
        if tarball::is_header(&head) {
            let descent = self.deeper(descent)?;
            return tarball::each_member(&mut whole, &mut |index, name, reader| {
                self.member(place, index, name, reader, descent)
            });
        }
        if head.starts_with(archive::MAGIC) {
            // A zip is read from its end, so one inside another needs a copy. The copy has no name.
            let mut copy = tempfile::tempfile()?;
            let copied = io::copy(&mut whole, &mut copy).map(drop);
            self.report(place, copied);
            return self.zip(place, &mut copy, descent);
        }
        if head.starts_with(sniff::OLD_OFFICE_MAGIC) {
            return self.old_office(place, &mut whole);
        }
        if sniff::is_pdf(&head) {
            (self.visit)(place, Found::Pdf(&mut whole));
            return Ok(());
        }
        let mut text = Decoder::new(&mut whole);
        match sniff::recognise(&mut text)? {
            Ok(content) => (self.visit)(place, Found::Text(content, &mut text)),
            Err(reason) => (self.visit)(place, Found::Skipped(reason.into())),
        }
        Ok(())
    }

    fn old_office(&mut self, place: &Place, reader: &mut dyn Read) -> io::Result<()> {
        let mut bytes = Vec::new();
        let most = MOST_OLD_OFFICE_BYTES;
        if reader.take(most as u64).read_to_end(&mut bytes)? == most {
            let most = size_in_words(most);
            let reason = format!("an old Office file over the limit of {most}; save it as .csv");
            (self.visit)(place, Found::Skipped(reason));
        } else if let Some(reason) = sniff::old_office_refusal(&bytes) {
            (self.visit)(place, Found::Skipped(reason.into()));
        } else {
            (self.visit)(place, Found::Workbook(&mut Cursor::new(bytes)));
        }
        Ok(())
    }

    fn zip(&mut self, place: &Place, file: &mut dyn ReadSeek, descent: Descent) -> io::Result<()> {
        let descent = self.deeper(descent)?;
        match archive::office_kind(file) {
            Some(archive::Office::Workbook { unpacked }) if unpacked > descent.allowance.get() => {
                return Err(too_large(self.limits));
            }
            Some(archive::Office::Workbook { .. }) => (self.visit)(place, Found::Workbook(file)),
            Some(archive::Office::Other) => (self.visit)(
                place,
                Found::Skipped("an Office document, not a workbook".into()),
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
                    limits: self.limits,
                },
                descent,
            )
        });
        self.report(&place, result);
    }
}

/// The first bytes: enough to tell a zip.
fn read_magic(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader
        .take(archive::MAGIC.len() as u64)
        .read_to_end(&mut head)?;
    Ok(head)
}

fn too_large(limits: Limits) -> io::Error {
    past_limit(format!(
        "it unpacks to more than the limit of {} times its size, and more than {}; unpack it yourself if you trust it",
        limits.unpacked_ratio,
        size_in_words(limits.unpacked_floor as usize)
    ))
}

/// Holds an error that was met while looking ahead, until the bytes before it have been read.
struct Deferred(Option<io::Error>);

impl Read for Deferred {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

/// Fails once an archive has unpacked to more than it may.
struct Bounded<'a, R> {
    inner: R,
    allowance: &'a Cell<u64>,
    limits: Limits,
}

impl<R: Read> Read for Bounded<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.allowance
            .set(self.allowance.get().saturating_sub(read as u64));
        if self.allowance.get() == 0 {
            Err(too_large(self.limits))
        } else {
            Ok(read)
        }
    }
}

/// Reports progress, and fails once the load is cancelled.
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

//! A reading thread: takes batches of JSON records and gives each to the reader of its format.

use crate::load::Checks;
use crate::load::draft::Draft;
use crate::load::formats::fhir::{self, Context};
use crate::load::formats::json::{Batch, Cursor, Error, FileInfo, Item, Role, unquote};
use crate::load::formats::rules::UNREADABLE_RECORD;
use crate::load::formats::table::export;
use crate::load::formats::{json, marketplace};
use crate::model::{Gap, Origin};

pub struct Worker {
    pub draft: Draft,
    fhir: fhir::Reader,
    marketplace: marketplace::Reader,
}

/// Gives the place in the file of each part of one item, in rising order.
struct Origins<'a> {
    bytes: &'a [u8],
    file: &'a FileInfo,
    item: Origin,
    counted_to: usize,
    line: u32,
}

impl Origins<'_> {
    fn of(&mut self, start: usize, end: usize) -> Origin {
        if self.file.translated {
            return self.item;
        }
        if start > self.counted_to {
            self.line +=
                memchr::memchr_iter(b'\n', &self.bytes[self.counted_to..start]).count() as u32;
            self.counted_to = start;
        }
        Origin {
            file: self.item.file,
            line: self.line,
            offset: self.item.offset + start as u64,
            len: (end - start) as u32,
        }
    }
}

impl Worker {
    pub fn new(checks: Checks) -> Worker {
        Worker {
            draft: Draft::default(),
            fhir: fhir::Reader::new(checks),
            marketplace: marketplace::Reader::default(),
        }
    }

    pub fn read(&mut self, batch: &Batch) {
        for item in &batch.items {
            let bytes = &batch.bytes[item.range.clone()];
            if item.role != Role::Record {
                self.read_item(bytes, item, &batch.file);
            } else if !self.fhir.read_alike(bytes, item.origin, &mut self.draft) {
                self.read_item(bytes, item, &batch.file);
                self.fhir.learn_pattern(bytes, item.origin.file);
            }
        }
    }

    fn read_item(&mut self, bytes: &[u8], item: &Item, file: &FileInfo) {
        let mut origins = Origins {
            bytes,
            file,
            item: item.origin,
            counted_to: 0,
            line: item.origin.line,
        };
        let mut cursor = Cursor::checking_all(bytes);
        while let Ok(byte) = cursor.peek() {
            if byte == b',' {
                cursor.at += 1;
                continue;
            }
            let start = cursor.at;
            let result = match item.role {
                Role::Record => self.record(&mut cursor, &mut origins),
                Role::Entry { bundle } => self.entry(&mut cursor, &mut origins, bundle),
            };
            if let Err(error) = result {
                cursor.at = start;
                if cursor.peek().is_ok_and(|byte| byte != b'{') || cursor.skip().is_err() {
                    cursor.at = next_object(bytes, start);
                }
                self.draft.findings.add(
                    UNREADABLE_RECORD
                        .found(origins.of(start, cursor.at), error.to_string())
                        .leaving(Gap::Record),
                );
            }
        }
    }

    fn record(&mut self, cursor: &mut Cursor, origins: &mut Origins) -> Result<(), Error> {
        let start = cursor.at;
        let resource = self.fhir.parse(cursor, origins.file)?;
        let context = Context {
            file: origins.file,
            origin: origins.of(start, cursor.at),
            full_url: None,
            container: None,
        };
        if resource.kind.is_none() {
            if export::is_export(resource.body.iter().map(|(name, _)| &**name)) {
                export::read_object(
                    &json::to_value(&resource.body)?,
                    context.origin,
                    &mut self.draft,
                );
                return Ok(());
            } else if let Some(result) =
                self.marketplace
                    .read(&resource.body, context.origin, &mut self.draft)
            {
                return result;
            }
        }
        self.fhir.read(&resource, context, &mut self.draft)
    }

    fn entry(
        &mut self,
        cursor: &mut Cursor,
        origins: &mut Origins,
        bundle: u64,
    ) -> Result<(), Error> {
        let entry = fhir::Entry::parse(cursor, &mut self.fhir, origins.file)?;
        *self
            .draft
            .page_sizes
            .entry((origins.file.id, bundle))
            .or_default() += usize::from(entry.is_result);
        let Some((resource, span)) = entry.resource else {
            self.draft
                .skip(origins.file.id, "Bundle entry without a resource");
            return Ok(());
        };
        let full_url = entry.full_url.and_then(unquote);
        let context = Context {
            file: origins.file,
            origin: origins.of(span.start, span.end),
            full_url: full_url.as_deref(),
            container: None,
        };
        self.fhir.read(&resource, context, &mut self.draft)
    }
}

/// Where the next object starts on a damaged line: at a `{` that follows a `}`.
fn next_object(bytes: &[u8], damaged: usize) -> usize {
    let mut opens = memchr::memchr_iter(b'{', &bytes[damaged..]).map(|at| damaged + at);
    opens
        .find(|at| bytes[damaged..*at].trim_ascii_end().ends_with(b"}"))
        .unwrap_or(bytes.len())
}

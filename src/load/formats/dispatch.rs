//! The thread that opens each file and starts the right reader on it.

use std::io::Read;

use foldhash::HashMap;
use serde_json::Value;

use super::framing::Framer;
use super::json::FileInfo;
use super::json::value::text;
use super::rules::{CUT_FILE, NOT_UTF_8, UNFINISHED_DOWNLOAD};
use super::table::rows::Workbook;
use super::threads::Queue;
use super::trouble::Trouble;
use super::{Gathered, fhir, part_d, rxnorm, skipped, table};
use crate::load::Options;
use crate::load::draft::{Draft, NamedFormulary};
use crate::load::source::{Content, Decoder, Found, Place, Progress, ReadSeek, Root, Walker};
use crate::model::text::line;
use crate::model::{Download, FileId, Gap, Inventory, Origin, Skipped, SourceFile};

pub struct Dispatcher<'a> {
    options: &'a Options,
    queue: &'a mut Queue,
    draft: Draft,
    part_d: part_d::Reader,
    /// The label of the spreadsheet that has each formulary id.
    list_names: HashMap<String, String>,
    inventory: Inventory,
    /// One for each of the inventory's files.
    places: Vec<Place>,
}

impl<'a> Dispatcher<'a> {
    pub fn new(options: &'a Options, queue: &'a mut Queue) -> Dispatcher<'a> {
        Dispatcher {
            options,
            queue,
            draft: Draft::default(),
            part_d: Default::default(),
            list_names: Default::default(),
            inventory: Inventory::default(),
            places: Vec::new(),
        }
    }

    pub fn run(mut self, roots: Vec<Root>, progress: &Progress) -> Gathered {
        for (place, passed_over) in roots {
            match passed_over {
                _ if progress.is_cancelled() => break,
                Some(found) => self.visit(&place, found),
                None => Walker {
                    limits: self.options.limits,
                    progress,
                    visit: &mut |place, found| self.visit(place, found),
                }
                .walk(&place),
            }
        }
        self.part_d.finish(&mut self.draft);
        Gathered {
            draft: self.draft,
            inventory: self.inventory,
            places: self.places,
        }
    }

    fn register(&mut self, place: &Place, label: &str, within: Option<FileId>) -> FileId {
        let file = FileId::at(self.places.len());
        self.inventory.files.push(SourceFile {
            label: line(label),
            path_number: place.path_number,
            document: within.unwrap_or(file),
            ..SourceFile::default()
        });
        self.places.push(place.clone());
        file
    }

    fn visit(&mut self, place: &Place, found: Found) {
        if let Found::Ignored(reason) = found {
            return self.inventory.skipped_files.push(Skipped {
                label: line(&place.label),
                reason: reason.into(),
                was_named: false,
            });
        }
        let file = self.register(place, &place.label, None);
        let outcome = match found {
            Found::Text(content, text) => self.text(content, text, place, file),
            Found::Workbook(reader) => self.workbook(reader, place, file),
            Found::Skipped(reason) => Err(Trouble::Unwanted(reason)),
            Found::Damaged(cause) => Err(Trouble::Damaged(cause)),
            Found::Ignored(_) => Ok(()),
        };
        self.settle(outcome, place, file);
    }

    fn settle(&mut self, outcome: Result<(), Trouble>, place: &Place, file: FileId) {
        match outcome {
            Ok(()) => {}
            Err(Trouble::Unwanted(reason)) => {
                skipped::skip(&mut self.draft, &mut self.inventory, place, file, reason)
            }
            Err(Trouble::Damaged(cause)) => self.draft.findings.add(
                CUT_FILE
                    .found(Origin::start_of(file), line(&cause))
                    .leaving(Gap::Missing),
            ),
        }
    }

    fn text(
        &mut self,
        content: Content,
        text: &mut Decoder,
        place: &Place,
        file: FileId,
    ) -> Result<(), Trouble> {
        let info = FileInfo {
            id: file,
            path_number: place.path_number,
            name: place.file_name(),
            translated: false,
        };
        let limits = self.options.limits;
        match content {
            Content::Lines => return self.lines(text, place, file),
            Content::OtherJson if !fhir::is_named_for_a_type(&info.name) => {
                return self.other_json(text, file);
            }
            Content::Json | Content::OtherJson => {
                Framer::new(text, info, limits, self.queue, &mut self.draft).run()?
            }
            Content::Xml => fhir::xml::read(text, info, limits, self.queue, &mut self.draft)?,
        }
        if let Some(encoding) = text.other_encoding() {
            self.draft
                .findings
                .add(NOT_UTF_8.found(Origin::start_of(file), format!("the file is in {encoding}")));
        }
        Ok(())
    }

    fn lines(&mut self, text: &mut Decoder, place: &Place, file: FileId) -> Result<(), Trouble> {
        let head = text.head(64 << 10)?;
        let first_line = String::from_utf8_lossy(
            head.trim_ascii_start()
                .split(|byte| *byte == b'\n')
                .next()
                .unwrap_or_default(),
        )
        .into_owned();
        if rxnorm::is_rxnorm(first_line.trim_end()) {
            return Ok(rxnorm::read(text, file, &mut self.draft)?);
        } else if let Some(table) = part_d::recognise(&first_line) {
            let table = table.map_err(|reason| Trouble::Unwanted(reason.into()))?;
            return Ok(self.part_d.read(table, text, file, &mut self.draft)?);
        }
        let mut reader = table::Reader::new(&self.options.columns);
        let separator = reader.separator(head, self.options.limits);
        let outcome = reader.text(text, separator, file, self.options.limits, &mut self.draft);
        self.finish_list(reader, place);
        outcome
    }

    /// Each sheet counts as a file, so that a finding can name it.
    fn workbook(
        &mut self,
        bytes: &mut dyn ReadSeek,
        place: &Place,
        whole: FileId,
    ) -> Result<(), Trouble> {
        let mut workbook = Workbook::open(bytes)?;
        let mut reader = table::Reader::new(&self.options.columns);
        let mut outcomes = Vec::new();
        for (number, name) in workbook.sheet_names().iter().enumerate() {
            let file = self.register(place, &format!("{}!{name}", place.label), Some(whole));
            let outcome = match workbook.is_hidden(number) {
                true => Err(Trouble::Unwanted("a hidden sheet".into())),
                false => {
                    workbook.with_rows(number, file, |rows| reader.sheet(rows, &mut self.draft))
                }
            };
            outcomes.push((file, outcome));
        }
        let refusal = reader.refusal();
        for (file, outcome) in outcomes
            .into_iter()
            .filter(|(_, outcome)| refusal.is_none() || matches!(outcome, Err(Trouble::Damaged(_))))
        {
            self.settle(outcome, place, file);
        }
        self.finish_list(reader, place);
        refusal.map_or(Ok(()), |reason| Err(Trouble::Unwanted(reason)))
    }

    /// A list is named for its file, or for its whole path when another file has that name.
    fn finish_list(&mut self, reader: table::Reader, place: &Place) {
        if reader.refusal().is_some() {
            return;
        }
        let label = line(&place.label);
        let file_name = label
            .rsplit(['/', '\\', '!'])
            .next()
            .unwrap_or_default()
            .trim_end_matches(".gz");
        let stem = file_name
            .rsplit_once('.')
            .map_or(file_name, |(stem, _)| stem);
        let is_first = *self
            .list_names
            .entry(stem.to_owned())
            .or_insert_with(|| label.clone())
            == label;
        reader.finish(
            &NamedFormulary::with_id(if is_first { stem } else { &label }),
            &mut self.draft,
            &mut self.inventory,
        );
    }

    fn other_json(&mut self, text: &mut Decoder, file: FileId) -> Result<(), Trouble> {
        let value: Value = serde_json::from_reader(text.take(4 << 20)).unwrap_or_default();
        if value.get("formulary_fetch").is_some() {
            self.download(&value, file);
            return Ok(());
        }
        let is_manifest =
            value.get("transactionTime").is_some() || value.get("requiresAccessToken").is_some();
        Err(Trouble::Unwanted(match is_manifest {
            true => "a bulk export manifest, which only lists files; download those, or use `formulary fetch`".into(),
            false => "JSON, but not FHIR or marketplace data".into(),
        }))
    }

    /// Reads the record that `formulary fetch` leaves in its folder.
    fn download(&mut self, record: &Value, file: FileId) {
        let field = |name: &str| text(&record[name]).unwrap_or_default();
        let complete = record["complete"] == true;
        if !complete {
            let cause = text(&record["problem"]).unwrap_or_else(|| "it was stopped".into());
            let message = format!("the download is not complete: {cause}");
            self.draft.findings.add(
                UNFINISHED_DOWNLOAD
                    .found(Origin::start_of(file), message)
                    .leaving(Gap::Missing),
            );
        }
        self.inventory.downloads.push(Download {
            url: field("url"),
            time: field("time"),
            complete,
        });
    }
}

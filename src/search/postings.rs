//! Which documents have each word of one field.

use std::sync::Arc;

use anyhow::{Context, Result};
use tantivy::directory::RamDirectory;
use tantivy::postings::TermInfo;
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{InvertedIndexReader, SegmentReader, TantivyDocument};

/// How many searches an index is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Searches {
    One,
    Many,
}

/// A visitor may be called twice with the same word and document.
pub enum Postings {
    /// Each document's words. To read them all once is far quicker than to invert them.
    Listed(Texts),
    /// In memory and written just now, so reading it does not fail.
    Inverted(Arc<InvertedIndexReader>),
}

/// One field's text for each document: its words, between spaces.
#[derive(Default)]
pub struct Texts {
    joined: String,
    /// Where each document's text ends.
    ends: Vec<usize>,
}

impl Texts {
    /// `write` adds the next document's words to a string. Returns what it added.
    pub fn add(&mut self, write: impl FnOnce(&mut String)) -> &str {
        let start = self.joined.len();
        write(&mut self.joined);
        self.ends.push(self.joined.len());
        &self.joined[start..]
    }

    fn of(&self, doc: usize) -> &str {
        let start = doc.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.joined[start..self.ends[doc]]
    }
}

impl Postings {
    /// One for each field.
    pub fn of<const N: usize>(fields: [Texts; N], searches: Searches) -> Result<[Postings; N]> {
        let documents = fields.first().map_or(0, |texts| texts.ends.len());
        if searches == Searches::Many && documents > 0 {
            let fields = invert(&fields, documents)?.try_into().ok();
            return fields.context("the search index lacks a field");
        }
        Ok(fields.map(Postings::Listed))
    }

    /// Calls `visit` with each document that has exactly this word.
    pub fn having(&self, word: &str, mut visit: impl FnMut(usize)) {
        match self {
            Postings::Listed(texts) => {
                for (_, doc) in listed(texts, word).filter(|(own, _)| *own == word) {
                    visit(doc);
                }
            }
            Postings::Inverted(reader) => {
                if let Ok(Some(info)) = reader.terms().get(word) {
                    documents(reader, &info, visit);
                }
            }
        }
    }

    /// Calls `visit` with each word, at least once.
    pub fn words(&self, mut visit: impl FnMut(&str)) {
        match self {
            Postings::Listed(texts) => {
                for (word, _) in listed(texts, "") {
                    visit(word);
                }
            }
            Postings::Inverted(reader) => walk(reader, "", |word, _| visit(word)),
        }
    }

    /// Calls `visit` with each word that starts with `prefix` and each document that has it.
    pub fn starting_with(&self, prefix: &str, mut visit: impl FnMut(&str, usize)) {
        match self {
            Postings::Listed(texts) => {
                for (word, doc) in listed(texts, prefix) {
                    visit(word, doc);
                }
            }
            Postings::Inverted(reader) => walk(reader, prefix, |word, info| {
                documents(reader, info, |doc| visit(word, doc))
            }),
        }
    }
}

/// What tantivy may use while it writes a segment.
const WRITER_BYTES: usize = 4 << 20;

/// All fields share one index, since each index takes milliseconds to start however little it holds.
fn invert<const N: usize>(texts: &[Texts; N], documents: usize) -> Result<Vec<Postings>> {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer("whitespace")
        .set_index_option(IndexRecordOption::Basic)
        .set_fieldnorms(false);
    let mut schema = Schema::builder();
    let fields: [_; N] = std::array::from_fn(|at| {
        schema.add_text_field(
            &format!("words{at}"),
            TextOptions::default().set_indexing_options(indexing.clone()),
        )
    });
    let mut writer = tantivy::Index::builder()
        .schema(schema.build())
        .single_segment_index_writer(RamDirectory::create(), WRITER_BYTES)?;
    for doc in 0..documents {
        let mut document = TantivyDocument::new();
        for (field, texts) in fields.iter().zip(texts) {
            if !texts.of(doc).is_empty() {
                document.add_text(*field, texts.of(doc));
            }
        }
        writer.add_document(document)?;
    }
    let segments = writer.finalize()?.searchable_segments()?;
    let reader = SegmentReader::open(segments.first().context("the search index is empty")?)?;
    fields
        .iter()
        .map(|field| Ok(Postings::Inverted(reader.inverted_index(*field)?)))
        .collect()
}

fn listed<'a>(texts: &'a Texts, prefix: &'a str) -> impl Iterator<Item = (&'a str, usize)> {
    (0..texts.ends.len())
        .map(|doc| (doc, texts.of(doc)))
        .filter(move |(_, text)| text.contains(prefix))
        .flat_map(move |(doc, text)| {
            text.split_ascii_whitespace()
                .filter(move |word| word.starts_with(prefix))
                .map(move |word| (word, doc))
        })
}

fn walk(reader: &InvertedIndexReader, prefix: &str, mut visit: impl FnMut(&str, &TermInfo)) {
    let Ok(mut terms) = reader.terms().range().ge(prefix).into_stream() else {
        return;
    };
    while let Some((term, info)) = terms
        .next()
        .filter(|(term, _)| term.starts_with(prefix.as_bytes()))
    {
        if let Ok(word) = std::str::from_utf8(term) {
            visit(word, info);
        }
    }
}

fn documents(reader: &InvertedIndexReader, info: &TermInfo, mut visit: impl FnMut(usize)) {
    let Ok(mut postings) = reader.read_block_postings_from_terminfo(info, IndexRecordOption::Basic)
    else {
        return;
    };
    while !postings.docs().is_empty() {
        for doc in postings.docs() {
            visit(*doc as usize);
        }
        postings.advance();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn both_kinds_find_the_same() {
        let texts = || {
            let mut texts = Texts::default();
            let kinds = ["met metformin  met", "", "é amet", "metoprolol er"];
            for text in kinds.iter().cycle().take(400) {
                texts.add(|words| words.push_str(text));
            }
            [texts]
        };
        for typed in ["", "m", "met", "metf", "é", "er", "x"] {
            let [one, many] = [Searches::One, Searches::Many].map(|searches| {
                let [postings] = Postings::of(texts(), searches).unwrap();
                let mut starting = BTreeSet::new();
                let mut having = BTreeSet::new();
                postings.starting_with(typed, |word, doc| {
                    _ = starting.insert((word.to_owned(), doc))
                });
                postings.having(typed, |doc| _ = having.insert(doc));
                (starting, having)
            });
            assert_eq!(one, many, "{typed}");
            assert_eq!(one.0.is_empty(), typed == "x");
        }
    }
}

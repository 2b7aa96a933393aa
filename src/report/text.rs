//! Plain text that fits a terminal, and is never cut when piped.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::shorten;
use crate::drug::Label;
use crate::model::text::printable;

/// The spaces between two columns.
pub const GAP: usize = 2;
/// However long its lead, text gets this many columns to wrap in.
const NARROWEST_TEXT: usize = 12;
const NARROWEST_COLUMN: usize = 2;
/// One long pack must not push every row of a piped table apart.
const WIDEST_PADDING: usize = 100;
/// As good as no limit, and small enough for the wrapper's arithmetic.
const WIDEST_LINE: usize = 1 << 20;
/// When columns give way, that of drugs' names counts for only this much of its width.
const NAMES_WEIGHT_PERCENT: usize = 40;

/// All text output goes through here, so that no control character gets out.
pub struct Page<'a> {
    out: &'a mut dyn Write,
    /// `None` when the output is not a terminal.
    width: Option<usize>,
}

impl<'a> Page<'a> {
    pub fn new(out: &'a mut dyn Write, width: Option<usize>) -> Page<'a> {
        Page { out, width }
    }

    pub fn line(&mut self, text: &str) -> io::Result<()> {
        let body = text.trim_start_matches(' ');
        self.hanging(&text[..text.len() - body.len()], body)
    }

    /// `text` after `lead`, with its later lines under its first.
    pub fn hanging(&mut self, lead: &str, text: &str) -> io::Result<()> {
        let room = self.width.map_or(usize::MAX, |width| {
            width.saturating_sub(lead.width()).max(NARROWEST_TEXT)
        });
        let indent = " ".repeat(lead.width());
        for (at, line) in wrap(text, room).iter().enumerate() {
            self.raw(&[if at == 0 { lead } else { &indent }, line].concat())?;
        }
        Ok(())
    }

    fn raw(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.out, "{}", printable(line.trim_end()))
    }

    /// Columns under the first row's headings. On a terminal the widest give way. Where the first
    /// column holds drugs, `labels` has one for each row, which knows how to be shortened.
    pub fn table(
        &mut self,
        indent: usize,
        rows: &[Vec<String>],
        labels: Option<&[Label]>,
    ) -> io::Result<()> {
        let widths = self.column_widths(indent, rows, labels.map(|_| 0));
        for (number, row) in rows.iter().enumerate() {
            let label = labels.and_then(|labels| labels.get(number));
            let mut line = " ".repeat(indent);
            for (at, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                let shown = match (self.width, label) {
                    (None, _) => cell,
                    (Some(_), Some(label)) if at == 0 => &label.fit(width),
                    (Some(_), _) => &shorten::middle(cell, width),
                };
                line.push_str(&pad(shown, width + GAP));
                // A piped cell is never cut, so it may run past its column.
                if self.width.is_none() && cell.width() > width {
                    line.push_str(&" ".repeat(GAP));
                }
            }
            self.raw(&line)?;
        }
        Ok(())
    }

    fn column_widths(
        &self,
        indent: usize,
        rows: &[Vec<String>],
        names: Option<usize>,
    ) -> Vec<usize> {
        let columns = rows.first().map_or(0, Vec::len);
        let mut widths = Vec::new();
        for at in 0..columns {
            let widest = rows.iter().map(|row| row[at].width()).max().unwrap_or(0);
            widths.push(widest.min(self.width.unwrap_or(WIDEST_PADDING)));
        }
        let Some(room) = self.width else {
            return widths;
        };
        let gaps = GAP * columns.saturating_sub(1);
        while indent + widths.iter().sum::<usize>() + gaps > room {
            let weight = |&at: &usize| {
                if Some(at) == names {
                    widths[at] * NAMES_WEIGHT_PERCENT / 100
                } else {
                    widths[at]
                }
            };
            match (0..columns).max_by_key(weight) {
                Some(widest) if widths[widest] > NARROWEST_COLUMN => widths[widest] -= 1,
                _ => break,
            }
        }
        widths
    }
}

pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width.clamp(1, WIDEST_LINE))
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text), options)
        .into_iter()
        .map(String::from)
        .collect()
}

pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

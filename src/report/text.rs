//! Plain text that fits a terminal, and is never cut when piped.

use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::shorten;
use crate::model::text::printable;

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
            width.saturating_sub(lead.width()).max(12)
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

    /// Columns under the first row's headings. On a terminal the widest give way, and the one at
    /// `names` is shortened as a drug's name.
    pub fn table(
        &mut self,
        indent: usize,
        rows: &[Vec<String>],
        names: Option<usize>,
    ) -> io::Result<()> {
        // One long pack must not push every row apart.
        const WIDEST_PADDING: usize = 100;
        let columns = rows.first().map_or(0, Vec::len);
        let widest = |at: usize| rows.iter().map(|row| row[at].width()).max().unwrap_or(0);
        let mut widths: Vec<usize> = (0..columns)
            .map(|at| widest(at).min(self.width.unwrap_or(WIDEST_PADDING)))
            .collect();
        while let Some(width) = self
            .width
            .filter(|width| indent + widths.iter().map(|it| it + 2).sum::<usize>() > width + 2)
        {
            let claim = |(at, own): &(usize, &mut usize)| {
                if Some(*at) == names {
                    **own * 2 / 5
                } else {
                    **own
                }
            };
            match widths.iter_mut().enumerate().max_by_key(claim) {
                Some((_, widest)) if *widest > 2 && width > 0 => *widest -= 1,
                _ => break,
            }
        }
        for row in rows {
            let cells = row
                .iter()
                .zip(&widths)
                .enumerate()
                .map(|(at, (cell, width))| match self.width {
                    None => pad(cell, *width + 2) + if cell.width() > *width { "  " } else { "" },
                    Some(_) if Some(at) == names => {
                        pad(&crate::drug::shorten(cell, *width), *width + 2)
                    }
                    Some(_) => pad(&shorten::middle(cell, *width), *width + 2),
                });
            let line = " ".repeat(indent) + &cells.collect::<String>();
            self.raw(&line)?;
        }
        Ok(())
    }
}

pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width.clamp(1, 1 << 20))
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text), options)
        .into_iter()
        .map(String::from)
        .collect()
}

pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// As many of `chars` as fit in `width` columns.
pub fn fitting(chars: impl Iterator<Item = char>, width: usize) -> Vec<char> {
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(1);
        used <= width
    };
    chars.take_while(fits).collect()
}

//! What a PDF's first page says of the whole list: its name, and the day from which it holds.

use jiff::civil::Date;

use super::page::{Line, Page, UNKNOWN_CHARACTER};
use crate::model::Day;

const LONGEST_TITLE: usize = 120;
/// A title's lines are at least this share of the size of its largest.
const TITLE_SIZE: f32 = 0.6;
/// On a page with more lines, a title is larger than most of them by this factor.
const MOST_LINES_OF_A_BARE_COVER: usize = 10;
const ABOVE_BODY_SIZE: f32 = 1.15;
const DATE_FORMATS: [&str; 5] = ["%B %d %Y", "%b %d %Y", "%m/%d/%y", "%m/%d/%Y", "%m-%d-%Y"];
const MOST_WORDS_BEFORE_DATE: usize = 3;
/// "1/1/26" is one word, and "January 1 2026" is three.
const WORDS_IN_A_DATE: [usize; 2] = [1, 3];

/// The text that stands out on the page, or else a first line that calls itself a list.
pub fn title(cover: &Page) -> Option<String> {
    let mut sizes: Vec<f32> = cover.lines.iter().map(|line| line.size).collect();
    sizes.sort_by(f32::total_cmp);
    let mut least = TITLE_SIZE * sizes.last()?;
    if sizes.len() > MOST_LINES_OF_A_BARE_COVER {
        least = least.max(ABOVE_BODY_SIZE * sizes[sizes.len() / 2]);
    }
    let large = cover.lines.iter().filter(|line| line.size >= least);
    let mut title = String::new();
    for line in large.map(without_date).filter(|it| !it.is_empty()) {
        if title.len() + line.len() > LONGEST_TITLE {
            break;
        }
        title = format!("{title} {line}").trim().to_owned();
    }
    if title.is_empty() {
        let first = without_date(cover.lines.first()?);
        title = Some(first).filter(|it| it.ends_with("List") || it.ends_with("Formulary"))?;
    }
    let is_a_name =
        title.contains(char::is_alphabetic) && !title.contains([UNKNOWN_CHARACTER, '?']);
    is_a_name.then_some(title)
}

fn without_date(line: &Line) -> String {
    let mut text = line.text();
    if effective_in(&text).is_some() {
        text.truncate(text.to_ascii_lowercase().rfind("eff").unwrap_or(0));
    }
    text.trim_end_matches([' ', '(', '-', '–', ',']).to_owned()
}

pub fn effective_day(cover: &Page) -> Option<Day> {
    let lines: Vec<String> = cover.lines.iter().map(Line::text).collect();
    let date = effective_in(&lines.join(" "))?;
    Some(Day {
        first: date,
        last: date,
    })
}

/// "Effective as of January 1, 2026", or "eff. 1/1/26".
fn effective_in(text: &str) -> Option<Date> {
    let words = text.split_whitespace();
    let words: Vec<&str> = words
        .map(|it| it.trim_matches([',', '.', ':', '(', ')']))
        .collect();
    let is_cue = |at: &usize| ["effective", "eff"].contains(&words[*at].to_lowercase().as_str());
    let starts = (0..words.len()).filter(is_cue);
    let mut starts = starts.flat_map(|cue| cue + 1..=cue + 1 + MOST_WORDS_BEFORE_DATE);
    starts.find_map(|start| {
        let texts = WORDS_IN_A_DATE.map(|len| words.get(start..start + len).map(|it| it.join(" ")));
        texts.iter().flatten().find_map(|text| {
            let mut formats = DATE_FORMATS.iter();
            formats.find_map(|format| Date::strptime(format, text).ok())
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_effective_date_is_taken() {
        let cases = [
            ("Effective September 1, 2025", Some("2025-09-01")),
            ("(effective as of Jan 15, 2026)", Some("2026-01-15")),
            ("Core eff 04/01/2022", Some("2022-04-01")),
            ("Effective date: 5/1/22.", Some("2022-05-01")),
            ("Updated April 1, 2022", None),
            ("safe and effective drugs", None),
        ];
        for (text, date) in cases {
            let found = effective_in(text).map(|it| it.to_string());
            assert_eq!(found.as_deref(), date, "{text}");
        }
    }
}

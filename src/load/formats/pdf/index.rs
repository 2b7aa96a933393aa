//! The index at the back, which lists no drug but names those that the table should have.

use super::page::Line;

const FEWEST_ENTRIES: usize = 8;
const TITLES: [&str; 4] = [
    "index",
    "index of drugs",
    "drug index",
    "alphabetical index",
];
/// A page's number, unlike a tier, is mostly higher than this.
const HIGHEST_TIER: u32 = 7;
const HIGHEST_PAGE: u32 = 998;

/// The lines above an index's title, if there is one.
pub fn before_its_title(lines: &[Line]) -> &[Line] {
    let is_title = |line: &Line| {
        let [only] = &line.phrases[..] else {
            return false;
        };
        TITLES.iter().any(|it| it.eq_ignore_ascii_case(&only.text))
    };
    &lines[..lines.iter().position(is_title).unwrap_or(lines.len())]
}

pub fn is_index(lines: &[Line]) -> bool {
    let entries = entries(lines).len();
    entries >= FEWEST_ENTRIES && 2 * entries >= lines.len()
}

/// The text before each page number. Of a name that wrapped, that is the last line.
pub fn entries(lines: &[Line]) -> Vec<String> {
    let mut entries = Vec::new();
    for line in lines {
        let mut before: Option<&str> = None;
        for phrase in &line.phrases {
            let text = phrase.text.as_str();
            let is_leader = |it: char| matches!(it, '.' | '…' | '_' | ' ');
            let name =
                text.trim_end_matches(|it: char| it.is_ascii_digit() || it == ',' || it == ' ');
            let pages = &text[name.len()..];
            let has_leaders = name.ends_with("..") || name.ends_with(". .") || name.ends_with('…');
            let name = name.trim_matches(is_leader);
            if is_a_page(pages, has_leaders) && (has_leaders || name.is_empty()) {
                let name = Some(name).filter(|it| !it.is_empty()).or(before.take());
                entries.extend(name.map(str::to_owned));
            } else if !name.is_empty() {
                before = Some(text.trim_matches(is_leader));
            }
        }
    }
    entries
}

fn is_a_page(pages: &str, has_leaders: bool) -> bool {
    let first = pages.split(',').next().unwrap_or_default().trim();
    let is_in_range = |page: u32| (has_leaders || page > HIGHEST_TIER) && page <= HIGHEST_PAGE;
    first.parse().is_ok_and(is_in_range)
}

//! Knows the lines that stand on page after page: running titles, footers and page numbers.

use foldhash::HashMap;

use super::page::{Line, Page};
use crate::drug::Glance;

/// A footer may stand this much higher or lower on another page.
const DRIFT: f32 = 2.0;
/// A text as long as this is a footer even where it follows the table up and down.
const SHORTEST_FLOATING_TEXT: usize = 40;
/// A page number, or a footer that moves, is on at least one page in this many.
const PAGES_TO_A_REPEAT: usize = 3;
/// The same for words that keep their place, such as the title of one section.
const PAGES_TO_A_FIXED_REPEAT: usize = 8;
const FEWEST_REPEATS: usize = 2;

pub struct Furniture {
    /// The page and baseline of each line, by its text with the digits left out.
    places: HashMap<String, Vec<(u32, f32)>>,
    pages: usize,
}

impl Furniture {
    pub fn of(pages: &[Page]) -> Furniture {
        let mut places: HashMap<String, Vec<(u32, f32)>> = HashMap::default();
        for page in pages {
            for line in &page.lines {
                let place = (page.number, line.baseline);
                places.entry(pattern_of(line)).or_default().push(place);
            }
        }
        Furniture {
            places,
            pages: pages.len(),
        }
    }

    /// How many of these lines are furniture, before the first that is not.
    pub fn count<'a>(&self, lines: impl Iterator<Item = &'a Line>) -> usize {
        lines.take_while(|line| self.has(line)).count()
    }

    fn has(&self, line: &Line) -> bool {
        let pattern = pattern_of(line);
        let Some(places) = self.places.get(&pattern) else {
            return false;
        };
        let is_level = |(_, baseline): &&(u32, f32)| (baseline - line.baseline).abs() <= DRIFT;
        let level = places.iter().filter(is_level).count();
        let on_many_pages = (self.pages / PAGES_TO_A_REPEAT).max(FEWEST_REPEATS);
        let on_some_pages = (self.pages / PAGES_TO_A_FIXED_REPEAT).max(FEWEST_REPEATS);
        if !pattern.contains(char::is_alphabetic) {
            return level >= on_many_pages;
        }
        // "QL (30 per 30 days)" may end many pages too, but it stands all over them as well.
        let stays_put = level >= on_some_pages && 2 * level >= places.len();
        let floats = pattern.len() >= SHORTEST_FLOATING_TEXT
            && places.len() >= on_many_pages
            && places.windows(2).all(|pair| pair[0].0 != pair[1].0);
        (stays_put || floats) && !Glance::at(&line.phrases[0].text).opens_with_drug
    }
}

fn pattern_of(line: &Line) -> String {
    let characters = line.phrases.iter().flat_map(|phrase| phrase.text.chars());
    characters
        .filter(|it| !it.is_ascii_digit() && *it != ' ')
        .collect()
}

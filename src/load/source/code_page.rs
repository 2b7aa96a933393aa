//! Notices text that was read as Windows-1252, but was written in another code page.

/// What to tell the user of such a text.
pub const OTHER_CODE_PAGE: &str = "its text seems to be in a Cyrillic, Greek or Asian code page, \
    whose letters are shown garbled; save it as UTF-8";

/// Western text has an accent here and there, and other scripts make whole words of such bytes.
const SHORTEST_RUN: usize = 4;
/// A row of bullets or dashes has none.
const FEWEST_LETTERS: usize = 2;

/// Follows the characters that were not UTF-8.
#[derive(Default)]
pub struct ScriptDetector {
    run: usize,
    letters: usize,
    has_seen_other_script: bool,
}

impl ScriptDetector {
    /// The second byte of an Asian character may be ASCII, so one such byte ends no run.
    pub fn note_valid(&mut self, text: &str) {
        let ends_run = text.bytes().filter(u8::is_ascii).nth(1).is_some()
            || text.contains(|c: char| c.is_ascii() && c < '@');
        if ends_run {
            self.run = 0;
            self.letters = 0;
        }
    }

    pub fn note_guessed(&mut self, text: &str) {
        for character in text.chars() {
            self.run += 1;
            self.letters += usize::from(character.is_alphabetic() || character.is_control());
        }
        self.has_seen_other_script |= self.run >= SHORTEST_RUN && self.letters >= FEWEST_LETTERS;
    }

    pub fn has_seen_other_script(&self) -> bool {
        self.has_seen_other_script
    }
}

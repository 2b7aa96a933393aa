//! Makes a label fit a column. What says least goes first, and no number is ever cut.

use unicode_width::UnicodeWidthStr;

use super::{Label, spaced, strength_list};

const ABBREVIATIONS: [(&str, &str); 13] = [
    ("tablet", "tab"),
    ("capsule", "cap"),
    ("solution", "soln"),
    ("suspension", "susp"),
    ("injection", "inj"),
    ("inhalation", "inh"),
    ("syringe", "syrg"),
    ("ointment", "oint"),
    ("suppository", "supp"),
    ("chewable", "chew"),
    ("sublingual", "SL"),
    ("powder inhaler", "DPI"),
    ("starter pack", "starter"),
];
/// A word that is cut to this many letters is still easily known.
const READABLE_WORD: usize = 11;
const SHORTEST_WORD: usize = 5;
const CUT: &str = "…";

/// The order in which whole parts go, when cutting words is not enough.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Worth {
    Remark,
    Form,
    LaterWord,
    Distinction,
    Number,
    Release,
    FirstWord,
}

impl Label {
    pub fn fit(&self, width: usize) -> String {
        self.fit_showing(width, |_| false)
    }

    /// Of a row's many strengths, one whose text `is_asked` stays in sight.
    pub fn fit_showing(&self, width: usize, is_asked: impl Fn(&str) -> bool) -> String {
        let whole = self.to_string();
        if whole.width() <= width {
            return whole;
        }
        let mut short = Shortened {
            label: self.clone(),
            strengths: strength_list(&self.strengths),
            width,
        };
        short.abbreviate_form();
        if !short.fits() && !self.brand.is_empty() {
            short.label.name = std::mem::take(&mut short.label.brand);
            short.label.form.clone_from(&self.form);
            short.abbreviate_form();
        }
        short.cut_words(READABLE_WORD);
        short.drop_strengths(is_asked);
        short.cut_words(SHORTEST_WORD);
        short.drop_parts()
    }
}

/// A label on its way to a width. Each step does nothing once it fits.
struct Shortened {
    label: Label,
    strengths: String,
    width: usize,
}

impl Shortened {
    fn parts(&self) -> Vec<(String, Worth)> {
        let label = &self.label;
        let mut parts: Vec<(String, Worth)> = Vec::new();
        for word in label.title().split(' ') {
            let follows_a_number = parts
                .last()
                .is_some_and(|(it, _)| it.parse::<f64>().is_ok());
            match parts.last_mut() {
                None => parts.push((word.to_owned(), Worth::FirstWord)),
                Some((number, _)) if follows_a_number => *number = spaced([number, word]),
                Some(_) if has_digit(word) => parts.push((word.to_owned(), Worth::Number)),
                Some(_) if is_release(word) => parts.push((word.to_owned(), Worth::Release)),
                Some(_) => parts.push((word.to_owned(), Worth::LaterWord)),
            }
        }
        parts.push((self.strengths.clone(), Worth::Number));
        parts.push((label.release.clone(), Worth::Release));
        parts.push((label.form.clone(), Worth::Form));
        parts.push((label.remarks.clone(), Worth::Remark));
        if !label.distinction.is_empty() {
            parts.push((format!("· {}", label.distinction), Worth::Distinction));
        }
        parts.retain(|(text, _)| !text.is_empty());
        parts
    }

    fn excess(&self) -> usize {
        joined(&self.parts()).width().saturating_sub(self.width)
    }

    fn fits(&self) -> bool {
        self.excess() == 0
    }

    fn abbreviate_form(&mut self) {
        for (long, short) in ABBREVIATIONS {
            if self.label.form.contains(long) && !self.fits() {
                self.label.form = self.label.form.replace(long, short);
            }
        }
    }

    /// Takes letters from the longest word of the name, so that every ingredient stays in sight.
    fn cut_words(&mut self, shortest: usize) {
        let is_break = |c: char| !c.is_alphabetic() && !CUT.contains(c);
        let letters = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count();
        let mut excess = self.excess();
        let mut pieces: Vec<String> = self
            .label
            .name
            .split_inclusive(is_break)
            .map(String::from)
            .collect();
        while excess > 0 {
            let longest = pieces.iter_mut().max_by_key(|piece| letters(piece));
            // The mark of a cut takes a column itself, so the first cut must save two letters.
            let can_lose =
                |piece: &str| letters(piece) > shortest + usize::from(!piece.contains(CUT));
            let Some(piece) = longest.filter(|piece| can_lose(piece)) else {
                break;
            };
            let ending = &piece[piece.trim_end_matches(is_break).len()..];
            let kept: String = piece.chars().take(letters(piece) - 1).collect();
            let cut = format!("{kept}{CUT}{ending}");
            excess = (excess + cut.width()).saturating_sub(piece.width());
            *piece = cut;
        }
        self.label.name = pieces.concat();
    }

    /// Drops the last strengths, but never the first that was asked for.
    fn drop_strengths(&mut self, is_asked: impl Fn(&str) -> bool) {
        while self.label.strengths.len() > 1 && !self.fits() {
            let strengths = &mut self.label.strengths;
            let last = strengths.len() - 1;
            let asked = strengths.iter().position(|it| is_asked(&it.to_string()));
            strengths.remove(if asked == Some(last) { last - 1 } else { last });
            self.strengths = format!("{}{CUT}", strength_list(strengths));
        }
    }

    fn drop_parts(self) -> String {
        let mut parts = self.parts();
        let mut text = joined(&parts);
        while text.width() > self.width && parts.len() > 1 {
            let least = parts.iter().enumerate().rev().min_by_key(|(_, it)| it.1);
            parts.remove(least.map_or(0, |(at, _)| at));
            text = joined(&parts);
            if !text.ends_with(CUT) {
                text.push_str(CUT);
            }
        }
        if text.width() <= self.width {
            return text;
        }
        while text.width() >= self.width && text.pop().is_some() {}
        let text = text.trim_end_matches(|c: char| c.is_ascii_digit() || ".…".contains(c));
        if self.width == 0 {
            String::new()
        } else {
            format!("{text}{CUT}")
        }
    }
}

fn joined(parts: &[(String, Worth)]) -> String {
    spaced(parts.iter().map(|(text, _)| text))
}

fn has_digit(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_digit())
}

/// A brand or the payer's own words may hold the release: "Toprol XL".
fn is_release(word: &str) -> bool {
    let shape = crate::drug::vocabulary::shape_of(&word.to_lowercase());
    shape.is_some_and(|it| !it.releases.is_all())
}

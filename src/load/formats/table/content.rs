//! What a column holds, judged from a sample of its cells.

use foldhash::HashSet;

use super::flags::plain_flag;
use super::preference::Preference;
use super::requirements::looks_like_codes;
use super::rows::Row;
use crate::drug::Glance;
use crate::model::Tier;
use crate::model::text::is_digits;

const FEWEST_CODED_CELLS: usize = 2;
const SAMPLE_SIZE: usize = 40;
/// Longer cells are prose, whatever drugs they mention.
const LONGEST_NAME: usize = 200;
const LONGEST_TIER: usize = 40;
const HIGHEST_TIER: u32 = 7;
const NDC_DIGITS: std::ops::RangeInclusive<usize> = 10..=11;
const RXCUI_DIGITS: std::ops::RangeInclusive<usize> = 4..=7;

/// Our tables lack some of any list's drugs, and headings stand among them.
const SHARE_OF_DRUGS: f64 = 0.4;
const SHARE_OF_CODES: f64 = 0.5;
const SHARE_OF_CLASSES: f64 = 0.5;
const MOST: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Empty,
    Preferences,
    Flags,
    Tiers,
    Codes,
    Ndcs,
    Rxcuis,
    Drugs,
    Strengths,
    Forms,
    Classes,
    Other,
}

/// Cells from all the way down a column.
pub struct Sample<'a> {
    cells: Vec<&'a str>,
}

impl<'a> Sample<'a> {
    pub fn of(rows: impl IntoIterator<Item = &'a Row>, column: usize) -> Sample<'a> {
        let cells = rows.into_iter().map(|row| row.cell(column));
        let filled: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
        let step = filled.len().div_ceil(SAMPLE_SIZE).max(1);
        Sample {
            cells: filled.into_iter().step_by(step).collect(),
        }
    }

    /// Whether more than half of the cells pass a test.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells.iter().filter(|cell| test(cell)).count() > self.cells.len()
    }

    pub fn share(&self, test: impl Fn(&str) -> bool) -> f64 {
        let passed = self.cells.iter().filter(|cell| test(cell)).count();
        passed as f64 / self.cells.len().max(1) as f64
    }

    /// A column of products varies more, and says more, than one of their ingredients.
    pub fn detail(&self) -> (usize, usize) {
        let distinct: HashSet<&str> = self.cells.iter().copied().collect();
        let has_details = |cell: &&&str| Glance::at(cell).has_details();
        let detailed = self.cells.iter().filter(has_details).count();
        (distinct.len() + detailed, detailed)
    }

    pub fn has_any_code(&self) -> bool {
        self.cells.iter().any(|cell| looks_like_codes(cell))
    }

    pub fn is_mostly_codes(&self) -> bool {
        self.share(looks_like_codes) >= SHARE_OF_CODES
    }

    /// One stray `PA` among notes is not enough to take each blank for a no.
    pub fn states_requirements(&self) -> bool {
        self.is_mostly_codes() && self.cells.len() >= FEWEST_CODED_CELLS
    }

    pub fn content(&self) -> Content {
        if self.cells.is_empty() {
            return Content::Empty;
        }
        if self.share(|cell| Preference::of_status(cell).is_some()) >= MOST {
            return Content::Preferences;
        }
        let flags = self.share(|cell| plain_flag(cell).is_some());
        let tiers = self.share(is_tier);
        if flags >= MOST && flags >= tiers {
            return Content::Flags;
        }
        if tiers >= MOST {
            return Content::Tiers;
        }
        if self.share(is_ndc) >= MOST {
            return Content::Ndcs;
        }
        if self.share(|cell| is_digits(cell) && RXCUI_DIGITS.contains(&cell.len())) >= MOST {
            return Content::Rxcuis;
        }
        if self.is_mostly_codes() {
            return Content::Codes;
        }
        self.content_of_words()
    }

    fn content_of_words(&self) -> Content {
        let short = self.cells.iter().filter(|cell| cell.len() <= LONGEST_NAME);
        let glances: Vec<Glance> = short.map(|cell| Glance::at(cell)).collect();
        let share = |test: fn(&Glance) -> bool| {
            glances.iter().filter(|it| test(it)).count() as f64 / self.cells.len() as f64
        };
        let is_drug = |it: &Glance| {
            (it.opens_with_drug && !it.sounds_like_class) || (it.names_drug && it.has_details())
        };
        if share(is_drug) >= SHARE_OF_DRUGS {
            Content::Drugs
        } else if share(|it| it.opens_with_detail && it.has_strength) >= MOST {
            Content::Strengths
        } else if share(|it| it.opens_with_detail && it.has_form) >= MOST {
            Content::Forms
        } else if share(|it| it.sounds_like_class) >= SHARE_OF_CLASSES {
            Content::Classes
        } else {
            Content::Other
        }
    }
}

/// `2`, `Tier 2`, `1 or 1b*`, `Preferred brand`, `NF`.
pub fn is_tier(cell: &str) -> bool {
    if cell.is_empty() || cell.len() > LONGEST_TIER {
        return false;
    }
    if is_ndc(cell) {
        return false;
    }
    if is_digits(cell) {
        return cell.parse().is_ok_and(|tier: u32| tier <= HIGHEST_TIER);
    }
    let code = cell.split(';').next().unwrap_or_default();
    let tier = Tier::new(code, None);
    let is_low = |level: usize| level <= HIGHEST_TIER as usize;
    // A strength or a limit may start as a tier does.
    let is_a_strength =
        || code.starts_with(|c: char| c.is_ascii_digit()) && Glance::at(code).has_details();
    let has_level = tier.level().is_some_and(is_low) && !is_a_strength();
    has_level || tier.is_exclusion() || Preference::of_status(code).is_some()
}

pub fn is_ndc(cell: &str) -> bool {
    let digits = cell.replace('-', "");
    is_digits(&digits) && NDC_DIGITS.contains(&digits.len())
}

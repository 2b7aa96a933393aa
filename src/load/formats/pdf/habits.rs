//! How one table is printed, learnt from all its pages: which columns hold names, which start a
//! row, what its rows look like, and whether lines part them.

use foldhash::{HashMap, HashSet};

use super::columns::Columns;
use super::gaps::Sample;
use super::page::{Edge, Edges, Line, Phrase, Span, Style, text_of, within};
use super::spacing::Spacing;
use crate::drug::Glance;
use crate::load::formats::table::content::is_tier;
use crate::load::formats::table::flags::plain_flag;
use crate::load::formats::table::headers::{Role, role_of, side_of};

const SAMPLE_SIZE: usize = 60;
const MOST_LINES_MEASURED: usize = 1000;
/// Wrapped lines and headings stand among the names, and our tables lack some drugs.
const LEAST_SHARE_OF_DRUGS: f32 = 0.2;
const WIDEST_SPACE: f32 = 0.5;
const MOST: f32 = 0.8;
const NEARLY_ALL: f32 = 0.95;
/// Two lines of one cell are never this close, as a share of the font's size.
const HALF_LEADING: f32 = 0.9;
const LONGEST_KEY: usize = 14;
/// A tier that we do not know is still one if it stands this often.
const FEWEST_USES: usize = 3;
/// In a ruled table, few rows have more lines than this in the column that starts them.
const MOST_KEY_LINES: usize = 3;
/// Keys stand at the middle of their rows if more than one in this many is between two lines.
const KEYS_TO_A_CENTRED_ONE: usize = 50;

pub struct Habits {
    pub names: Vec<usize>,
    /// The columns of which each row fills one, once: the tier, as a rule. There may be none.
    pub keys: Vec<usize>,
    /// The key is a tier or a status, so a strange one is a misreading.
    pub keys_are_tiers: bool,
    /// The names stand under "Preferred" and "Non-preferred".
    pub has_sides: bool,
    /// The sides have no columns of their own, so each is a list that runs down beside the other.
    pub has_lists: bool,
    pub has_class_column: bool,
    pub is_ruled: bool,
    pub alignment: Alignment,
    /// Baselines that lie further apart are of two rows. `None` where the spacing does not tell.
    pub row_gap: Option<f32>,
    key_uses: HashMap<String, usize>,
    /// The first lines of tiers that wrap, such as the "Preferred" of "Preferred brand".
    cut_keys: HashSet<String>,
    /// By column, the length of the longest name that stays inside it.
    pub name_widths: Vec<f32>,
    /// The styles of drugs' rows, each with its column.
    styles: HashSet<(usize, Style)>,
}

/// Where a row's key stands, when the row has several lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Top,
    Middle,
    Bottom,
}

/// A line's phrases, column by column.
pub type Cells<'a> = Vec<Vec<&'a Phrase>>;

impl Habits {
    /// `None` when no column holds drugs.
    pub fn learn(headers: &[String], parts: &[(&Columns, Sample)]) -> Option<Habits> {
        let mut lines: Vec<Cells> = Vec::new();
        for (columns, (own, _)) in parts {
            lines.extend(own.iter().map(|line| columns.split(line)));
        }
        let names = name_columns(headers, &lines);
        if names.is_empty() {
            return None;
        }
        let has_sides = names.iter().any(|it| side_of(&headers[*it]).is_some());
        let tiers = tier_columns(headers, &names, &lines);
        let keys_are_tiers = !has_sides && !tiers.is_empty();
        let keys = if has_sides {
            Vec::new()
        } else if keys_are_tiers {
            tiers
        } else {
            other_key_column(&names, &lines).into_iter().collect()
        };
        let mut habits = Habits {
            keys_are_tiers,
            keys,
            has_lists: has_sides && names.windows(2).all(|pair| pair[0] + 1 == pair[1]),
            has_class_column: names[0] > 0,
            names,
            has_sides,
            is_ruled: false,
            alignment: Alignment::Top,
            row_gap: None,
            key_uses: HashMap::default(),
            cut_keys: HashSet::default(),
            name_widths: name_widths(headers.len(), parts),
            styles: HashSet::default(),
        };
        for cells in &lines {
            for key in habits.keys_of(cells) {
                *habits.key_uses.entry(key).or_default() += 1;
            }
        }
        habits.cut_keys = habits.cut_keys_of(&lines);
        habits.styles = habits.styles_of_rows(&lines);
        habits.is_ruled = habits.are_rows_ruled(parts);
        habits.alignment = habits.alignment_of(&lines);
        if !habits.is_ruled && !has_sides && habits.alignment == Alignment::Top {
            habits.row_gap = habits.spacing_of(parts).row_gap();
        }
        Some(habits)
    }

    pub fn keys_of(&self, cells: &Cells) -> Vec<String> {
        let filled = self.keys.iter().map(|it| &cells[*it]);
        let filled = filled.filter(|cell| !cell.is_empty());
        filled.map(|cell| text_of(cell.iter().copied())).collect()
    }

    pub fn name_of(&self, cells: &Cells) -> String {
        let mut filled = self.names.iter().map(|it| &cells[*it]);
        let first = filled.find(|cell| !cell.is_empty());
        text_of(first.into_iter().flatten().copied())
    }

    pub fn has_name(&self, cells: &Cells) -> bool {
        self.names.iter().any(|it| !cells[*it].is_empty())
    }

    pub fn has_key(&self, cells: &Cells) -> bool {
        self.keys.iter().any(|it| !cells[*it].is_empty())
    }

    pub fn is_known_key(&self, key: &str) -> bool {
        let is_common = self.key_uses.get(key).is_some_and(|it| *it >= FEWEST_USES);
        is_common || plain_flag(key).is_some() || is_tier(key)
    }

    /// Whether a key is the next line of the one before it.
    pub fn is_rest_of_key(&self, before: &str, key: &str) -> bool {
        key.starts_with('(') || (self.cut_keys.contains(before) && make_one_tier(before, key))
    }

    /// "Preferred" above "Specialty" may be two tiers. It is one if "Preferred" never stands alone.
    fn cut_keys_of(&self, lines: &[Cells]) -> HashSet<String> {
        let keys: Vec<String> = lines.iter().flat_map(|it| self.keys_of(it)).collect();
        let mut pairs: HashMap<&[String], usize> = HashMap::default();
        for pair in keys.windows(2) {
            *pairs.entry(pair).or_default() += 1;
        }
        let mut cuts: HashMap<&String, usize> = HashMap::default();
        for (pair, count) in pairs {
            if make_one_tier(&pair[0], &pair[1]) {
                *cuts.entry(&pair[0]).or_default() += count;
            }
        }
        let is_always_cut = |(key, count): &(&String, usize)| {
            *count >= FEWEST_USES && *count as f32 >= NEARLY_ALL * self.key_uses[*key] as f32
        };
        let cut = cuts.into_iter().filter(is_always_cut);
        cut.map(|(key, _)| key.clone()).collect()
    }

    /// Whether a line is beyond doubt a drug's.
    pub fn is_sure(&self, cells: &Cells) -> bool {
        if self.keys.is_empty() {
            let glance = Glance::at(&self.name_of(cells));
            return glance.opens_with_drug && !glance.sounds_like_class;
        }
        let is_known = |key: &String| {
            if runs_into_key(cells, &self.keys) {
                is_tier(key) || plain_flag(key).is_some()
            } else {
                self.is_known_key(key)
            }
        };
        self.has_name(cells) && self.keys_of(cells).iter().any(is_known)
    }

    pub fn is_in_style(&self, column: usize, phrase: &Phrase) -> bool {
        self.styles.contains(&(column, phrase.style))
    }

    /// Whether one of these edges runs between two lines, from the names to the keys.
    pub fn are_parted(&self, edges: &[Edge], columns: &Columns, lines: [&Line; 2]) -> bool {
        let needed = [self.names.first(), self.keys.first()];
        let is_across = |edge: &Edge| {
            let mut needed = needed.iter().flatten();
            needed.all(|column| edge.span.contains(columns.inside(**column)))
        };
        let between = Span::new(lines[0].middle(), lines[1].middle());
        within(edges, between).iter().any(is_across)
    }

    /// The runs of lines that no rule parts.
    pub fn bands<'a>(
        &'a self,
        lines: &'a [Line],
        columns: &'a Columns,
        edges: &'a Edges,
    ) -> impl Iterator<Item = &'a [Line]> {
        lines.chunk_by(|upper, lower| !self.are_parted(&edges.rules, columns, [upper, lower]))
    }

    fn styles_of_rows(&self, lines: &[Cells]) -> HashSet<(usize, Style)> {
        let mut styles = HashSet::default();
        for cells in lines {
            let mut own = Vec::new();
            for (column, cell) in cells.iter().enumerate() {
                own.extend(cell.iter().map(|phrase| (column, phrase.style)));
            }
            if own.iter().any(|it| !styles.contains(it)) && self.is_sure(cells) {
                styles.extend(own);
            }
        }
        if self.keys.is_empty() {
            styles.retain(|(column, style)| !self.is_of_headings(lines, *column, *style));
        }
        styles
    }

    /// With no tier beside it, one heading such as "Insulin mixtures" passes for a drug.
    fn is_of_headings(&self, lines: &[Cells], column: usize, style: Style) -> bool {
        let firsts = lines.iter().filter_map(|cells| cells[column].first());
        let own = firsts.filter(|it| it.style == style).take(SAMPLE_SIZE);
        let glances: Vec<Glance> = own.map(|it| Glance::at(&it.text)).collect();
        let classes = glances.iter().filter(|it| it.sounds_like_class).count();
        self.names.contains(&column) && classes >= FEWEST_USES && 2 * classes > glances.len()
    }

    fn are_rows_ruled(&self, parts: &[(&Columns, Sample)]) -> bool {
        let mut in_thin_bands = 0;
        let mut all = 0;
        for (columns, (lines, edges)) in parts {
            for band in self.bands(lines, columns, edges) {
                let starts_row = |cells: &Cells| {
                    self.has_key(cells) || (self.keys.is_empty() && self.has_name(cells))
                };
                let cells = band.iter().map(|line| columns.split(line));
                let starts = cells.filter(starts_row).count();
                all += starts;
                if starts <= MOST_KEY_LINES {
                    in_thin_bands += starts;
                }
            }
        }
        in_thin_bands as f32 >= MOST * all as f32
    }

    fn spacing_of(&self, parts: &[(&Columns, Sample)]) -> Spacing {
        let mut spacing = Spacing::default();
        let pairs = parts
            .iter()
            .flat_map(|(columns, (lines, _))| lines.windows(2).map(move |pair| (columns, pair)));
        for (columns, pair) in pairs.take(MOST_LINES_MEASURED) {
            let cells = columns.split(&pair[1]);
            if !self.has_name(&cells) {
                continue;
            }
            let gap = pair[1].baseline - pair[0].baseline;
            let glance = || Glance::at(&self.name_of(&cells));
            if self.has_key(&cells) || (self.keys.is_empty() && glance().opens_with_drug) {
                spacing.before_rows.push(gap);
                spacing.size = pair[1].size;
            } else if glance().opens_with_detail {
                spacing.before_wraps.push(gap);
            }
        }
        spacing
    }

    /// A name that wraps shows it: its first line is the one that opens with a drug.
    fn alignment_of(&self, lines: &[Cells]) -> Alignment {
        let keyed = || lines.iter().filter(|it| self.has_key(it));
        let is_between_lines = |pair: &&[Cells]| {
            let is_bare_key = |cells: &Cells| self.has_key(cells) && !self.has_name(cells);
            let upper = pair[0].iter().flatten().next();
            let lower = pair[1].iter().flatten().next();
            let is_half_off = |(upper, lower): (&&Phrase, &&Phrase)| {
                (lower.baseline - upper.baseline).abs() < HALF_LEADING * upper.size
            };
            pair.iter().any(is_bare_key) && upper.zip(lower).is_some_and(is_half_off)
        };
        let between_lines = lines.windows(2).filter(is_between_lines).count();
        let opens = |cells: &Cells| Glance::at(&self.name_of(cells)).opens_with_drug;
        let mut tops = 0;
        let mut bottoms = 0;
        let is_wrapped = |pair: &&[Cells]| {
            self.has_key(&pair[0]) != self.has_key(&pair[1])
                && pair.iter().all(|cells| self.has_name(cells))
        };
        for pair in lines.windows(2).filter(is_wrapped).take(SAMPLE_SIZE) {
            if opens(&pair[0]) && !opens(&pair[1]) {
                if self.has_key(&pair[0]) {
                    tops += 1;
                } else {
                    bottoms += 1;
                }
            }
        }
        if KEYS_TO_A_CENTRED_ONE * between_lines > keyed().count() {
            Alignment::Middle
        } else if bottoms > tops {
            Alignment::Bottom
        } else {
            Alignment::Top
        }
    }
}

pub fn is_numbered(key: &str) -> bool {
    key.contains(char::is_numeric) && is_tier(key)
}

fn make_one_tier(before: &str, key: &str) -> bool {
    !(is_numbered(before) && is_numbered(key)) && is_tier(&format!("{before} {key}"))
}

fn name_widths(width: usize, parts: &[(&Columns, Sample)]) -> Vec<f32> {
    let mut widths = vec![0.0_f32; width];
    for (columns, (lines, _)) in parts {
        let phrases = lines.iter().flat_map(|line| &line.phrases);
        for phrase in phrases.filter(|it| !columns.are_overrun_by(it)) {
            let widest = &mut widths[columns.of(phrase)];
            *widest = widest.max(phrase.span.len());
        }
    }
    widths
}

/// Whether the text in a key's column only goes on from the left, as a long heading does.
fn runs_into_key(cells: &Cells, keys: &[usize]) -> bool {
    keys.iter().any(|key| {
        let before = cells[..*key].iter().flatten().next_back();
        let pair = before.zip(cells[*key].first());
        pair.is_some_and(|(left, own)| own.span.start - left.span.end < WIDEST_SPACE * own.size)
    })
}

/// The share of a column's texts that pass a test, in a sample from all the way down.
fn share(lines: &[Cells], column: usize, test: impl Fn(&str) -> bool) -> f32 {
    let filled = || lines.iter().filter(|cells| !cells[column].is_empty());
    let step = filled().count().div_ceil(SAMPLE_SIZE).max(1);
    let sample = filled().step_by(step);
    let texts: Vec<String> = sample
        .map(|it| text_of(it[column].iter().copied()))
        .collect();
    texts.iter().filter(|text| test(text)).count() as f32 / texts.len().max(1) as f32
}

fn name_columns(headers: &[String], lines: &[Cells]) -> Vec<usize> {
    let holds_drugs = |column: &usize| {
        share(lines, *column, |text| Glance::at(text).names_drug) >= LEAST_SHARE_OF_DRUGS
    };
    let all = || 0..headers.len();
    let is_headed =
        |it: &usize| matches!(role_of(&headers[*it]), Some(Role::Drug | Role::OtherName));
    let is_side = |it: &usize| side_of(&headers[*it]).is_some();
    let sides: Vec<usize> = all().filter(is_side).filter(holds_drugs).collect();
    let headed: Vec<usize> = all().filter(is_headed).filter(holds_drugs).collect();
    if sides.len() > 1 || (headed.is_empty() && !sides.is_empty()) {
        return sides;
    }
    if !headed.is_empty() {
        return headed;
    }
    let unheaded = all().filter(|it| role_of(&headers[*it]).is_none());
    unheaded.filter(holds_drugs).take(1).collect()
}

fn tier_columns(headers: &[String], names: &[usize], lines: &[Cells]) -> Vec<usize> {
    let is_of_tiers = |column: &usize| match role_of(&headers[*column]) {
        _ if side_of(&headers[*column]).is_some() => true,
        Some(Role::Tier | Role::Preferred) => true,
        Some(Role::Status) | None => share(lines, *column, is_tier) >= MOST,
        Some(_) => false,
    };
    let others = (0..headers.len()).filter(|column| !names.contains(column));
    let is_filled = |column: &usize| lines.iter().any(|cells| !cells[*column].is_empty());
    others.filter(is_filled).filter(is_of_tiers).collect()
}

/// With no tiers, the column of short values that is filled most often, if most names have one.
fn other_key_column(names: &[usize], lines: &[Cells]) -> Option<usize> {
    let filled = |column: &usize| lines.iter().filter(|it| !it[*column].is_empty()).count();
    let is_short = |column: &usize| share(lines, *column, |it| it.len() <= LONGEST_KEY) >= MOST;
    let width = lines.first()?.len();
    let others = (0..width).filter(|column| !names.contains(column));
    let fullest = others.filter(is_short).max_by_key(filled)?;
    (filled(&fullest) as f32 >= MOST * filled(names.first()?) as f32).then_some(fullest)
}

//! In a table with no rules, rows often stand a little further apart than the lines of one cell.

const FEWEST_GAPS: usize = 5;
/// Assumed where too few names wrap, as a share of the font's size.
const USUAL_LEADING: f32 = 1.3;
/// Rows must stand this many times as far apart as wrapped lines do.
const LEAST_RATIO: f32 = 1.1;
/// In tenths. A few gaps of either kind may have been taken for the other, so neither the
/// narrowest before a row nor the widest before a wrapped line counts.
const NARROW_DECILE: usize = 1;
const WIDE_DECILE: usize = 8;

/// The distances between a table's baselines.
#[derive(Default)]
pub struct Spacing {
    pub before_rows: Vec<f32>,
    pub before_wraps: Vec<f32>,
    /// The font's size in the rows.
    pub size: f32,
}

impl Spacing {
    /// A distance between baselines that is more than a wrapped name's, and less than a new row's.
    pub fn row_gap(self) -> Option<f32> {
        let row = decile(self.before_rows, NARROW_DECILE)?;
        let wrap = decile(self.before_wraps, WIDE_DECILE).unwrap_or(USUAL_LEADING * self.size);
        (row > LEAST_RATIO * wrap).then(|| row.midpoint(wrap))
    }
}

/// The gap that so many tenths of them are shorter than.
fn decile(mut gaps: Vec<f32>, tenths: usize) -> Option<f32> {
    gaps.sort_by(f32::total_cmp);
    (gaps.len() >= FEWEST_GAPS).then(|| gaps[gaps.len() * tenths / 10])
}

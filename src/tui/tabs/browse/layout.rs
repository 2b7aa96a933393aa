//! Where Browse's panes go at each size. Room goes to what has content.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use crate::tui::pane::Pane;
use crate::tui::widgets::BORDERS;

const SIDE_WIDTH: u16 = 34;
/// From this width on, the side pane is open beside a long list.
const WIDE: u16 = 120;
/// A shorter list is quicker to read than its counts.
const FEWEST_ROWS_FOR_SIDE: u16 = 6;
/// A long list shows at least this many rows where the screen allows.
const WANTED_ROWS: u16 = 10;
/// The lower panes get this much before the list gets more than [`WANTED_ROWS`].
const WANTED_LOWER_HEIGHT: u16 = 16;
const LEAST_PANE_HEIGHT: u16 = 3;
const LEAST_LOWER_HEIGHT: u16 = 4;
/// With less room than this, only one of the lower panes is shown.
const LEAST_WIDTH_FOR_TWO: u16 = 70;
/// Enough for "Step therapy   Not required" on one line.
const LEAST_COVERAGE_WIDTH: u16 = 32;
/// Beside Instead alone, Coverage takes one part in this many of the width.
const COVERAGE_SHARE: u16 = 3;
/// With less, Instead and Cost take turns in one place.
const LEAST_HEIGHT_FOR_BOTH: u16 = 9;

/// How many lines each pane has to show. One with none is left out.
pub struct Content<'a> {
    pub list: usize,
    pub has_coverage: bool,
    /// The lines of Cost in a given place.
    pub cost: Option<&'a dyn Fn(Rect) -> u16>,
    pub instead: usize,
    pub side: usize,
    /// The side pane then stays, since it shows the filters and takes them off.
    pub is_filtered: bool,
}

/// A pane that is `None` is not shown.
#[derive(Default)]
pub struct Panes {
    pub list: Rect,
    pub side: Option<Rect>,
    pub coverage: Option<Rect>,
    pub cost: Option<Rect>,
    pub instead: Option<Rect>,
}

pub fn arrange(area: Rect, focus: Pane, content: &Content) -> Panes {
    let rows = height_for(content.list);
    let is_long = rows >= FEWEST_ROWS_FOR_SIDE + BORDERS;
    // A narrow screen folds the side pane into the list's border until it has the focus.
    let shows_side = content.side > 0
        && (focus == Pane::Side || (area.width >= WIDE && (is_long || content.is_filtered)));
    let wanted = if shows_side {
        rows.max(height_for(content.side))
    } else {
        rows
    };
    let height = upper_height(area, wanted, focus, content);
    let [upper, lower] = Layout::vertical([Length(height), Fill(1)]).areas(area);
    let side_width = if shows_side { SIDE_WIDTH } else { 0 };
    let [side, list] = Layout::horizontal([Length(side_width), Fill(1)]).areas(upper);
    let mut panes = Panes {
        list,
        side: shows_side.then_some(side),
        ..Panes::default()
    };
    if content.has_coverage && lower.height >= LEAST_PANE_HEIGHT {
        arrange_lower(&mut panes, lower, focus, content);
    }
    panes
}

fn height_for(lines: usize) -> u16 {
    u16::try_from(lines)
        .unwrap_or(u16::MAX)
        .saturating_add(BORDERS)
}

fn upper_height(area: Rect, wanted: u16, focus: Pane, content: &Content) -> u16 {
    if !content.has_coverage {
        return wanted.min(area.height);
    }
    // A lower pane that has the focus is being read, so the list gives way to it.
    let is_reading = matches!(focus, Pane::Detail | Pane::Cost | Pane::Related);
    let roomy = area.height.saturating_sub(WANTED_LOWER_HEIGHT);
    if is_reading {
        return wanted
            .min(roomy.max(LEAST_PANE_HEIGHT))
            .min(area.height.saturating_sub(LEAST_PANE_HEIGHT));
    }
    let height = wanted.min(roomy.max(WANTED_ROWS + BORDERS));
    if area.height.saturating_sub(height) < LEAST_LOWER_HEIGHT {
        wanted.min(area.height)
    } else {
        height
    }
}

fn arrange_lower(panes: &mut Panes, lower: Rect, focus: Pane, content: &Content) {
    let has_instead = content.instead > 0;
    if lower.width < LEAST_WIDTH_FOR_TWO || (content.cost.is_none() && !has_instead) {
        match focus {
            Pane::Cost => panes.cost = Some(lower),
            Pane::Related => panes.instead = Some(lower),
            _ => panes.coverage = Some(lower),
        }
        return;
    }
    // Half of a narrow screen would cut the alternatives' names, so they go across it.
    let is_across = has_instead && lower.width < WIDE && lower.height >= LEAST_HEIGHT_FOR_BOTH;
    if is_across {
        let most = if focus == Pane::Related {
            lower.height - LEAST_LOWER_HEIGHT
        } else {
            lower.height / 2
        };
        let height = height_for(content.instead).min(most);
        let [above, instead] = Layout::vertical([Fill(1), Length(height)]).areas(lower);
        panes.instead = Some(instead);
        let rest = Content {
            instead: 0,
            ..*content
        };
        let focus = if focus == Pane::Related {
            Pane::Detail
        } else {
            focus
        };
        return arrange_lower(panes, above, focus, &rest);
    }
    let has_room_for_both = lower.height >= LEAST_HEIGHT_FOR_BOTH;
    // Coverage can wrap its lines, and a list of names cannot.
    let coverage_width = if has_instead && !has_room_for_both && focus != Pane::Cost {
        Length((lower.width / COVERAGE_SHARE).max(LEAST_COVERAGE_WIDTH))
    } else {
        Fill(1)
    };
    let [coverage, beside] = Layout::horizontal([coverage_width, Fill(1)]).areas(lower);
    panes.coverage = Some(coverage);
    let Some(cost_lines) = content.cost else {
        panes.instead = Some(beside);
        return;
    };
    let cost_height = cost_lines(beside).saturating_add(BORDERS);
    let least_instead = height_for(content.instead)
        .min(beside.height / 2)
        .max(LEAST_PANE_HEIGHT);
    if !has_instead || (!has_room_for_both && focus == Pane::Cost) {
        panes.cost = Some(beside);
    } else if !has_room_for_both {
        // The list already gives each drug's price.
        panes.instead = Some(beside);
    } else {
        let cost_height = cost_height.min(beside.height - least_instead);
        let [cost, instead] = Layout::vertical([Length(cost_height), Fill(1)]).areas(beside);
        panes.instead = Some(instead);
        panes.cost = Some(cost);
    }
}

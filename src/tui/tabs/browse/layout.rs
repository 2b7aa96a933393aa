//! Where Browse's panes go at each size.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use crate::tui::pane::Pane;
use crate::tui::widgets::BORDERS;

const SIDE_WIDTH: u16 = 32;
/// From this width on, the side pane is always open.
const WIDE: u16 = 120;
/// On a wide screen of this height, the three lower panes stand side by side.
const TALL: u16 = 28;
const ROOMY_LEAST_LIST_HEIGHT: u16 = 16;
const ROOMY_MOST_LOWER_HEIGHT: u16 = 20;

/// On a lower screen the list takes every row.
const LEAST_HEIGHT_TO_SPLIT: u16 = 10;
const MOST_LOWER_HEIGHT: u16 = 22;

/// With less room than this, only one of the lower panes is shown.
const LEAST_STACKED_WIDTH: u16 = 70;
const LEAST_STACKED_HEIGHT: u16 = 8;
const LEAST_COST_HEIGHT: u16 = 3;
const LEAST_RELATED_HEIGHT: u16 = 4;

/// A pane that is `None` is not shown.
#[derive(Default)]
pub struct Panes {
    pub list: Rect,
    pub side: Option<Rect>,
    pub coverage: Option<Rect>,
    pub cost: Option<Rect>,
    pub related: Option<Rect>,
    /// One of the lower panes has the focus and no room, so it lies over the list.
    pub is_list_covered: bool,
}

/// `cost_lines` says how many lines of text the Cost pane would have in a given place.
pub fn arrange(area: Rect, focus: Pane, cost_lines: impl Fn(Rect) -> u16) -> Panes {
    if area.width >= WIDE && area.height >= TALL {
        return roomy(area);
    }
    // A narrow screen folds the side pane into the list's border until it has the focus.
    let shows_side = area.width >= WIDE || focus == Pane::Side;
    let side_width = if shows_side { SIDE_WIDTH } else { 0 };
    let [side, rest] = Layout::horizontal([Length(side_width), Fill(1)]).areas(area);
    let [list, lower] = Layout::vertical([Fill(1), Length(lower_height(area))]).areas(rest);
    let mut panes = Panes {
        list,
        side: shows_side.then_some(side),
        ..Panes::default()
    };
    if rest.width >= LEAST_STACKED_WIDTH && lower.height >= LEAST_STACKED_HEIGHT {
        stack(&mut panes, lower, focus, cost_lines);
    } else {
        show_only_focused(&mut panes, lower, focus);
    }
    panes
}

fn roomy(area: Rect) -> Panes {
    let lower_height = (area.height / 2)
        .min(area.height - ROOMY_LEAST_LIST_HEIGHT)
        .min(ROOMY_MOST_LOWER_HEIGHT);
    let [upper, lower] = Layout::vertical([Fill(1), Length(lower_height)]).areas(area);
    let [side, list] = Layout::horizontal([Length(SIDE_WIDTH), Fill(1)]).areas(upper);
    let [coverage, cost, related] = Layout::horizontal([Fill(15), Fill(11), Fill(13)]).areas(lower);
    Panes {
        list,
        side: Some(side),
        coverage: Some(coverage),
        cost: Some(cost),
        related: Some(related),
        is_list_covered: false,
    }
}

fn lower_height(area: Rect) -> u16 {
    if area.height < LEAST_HEIGHT_TO_SPLIT {
        return 0;
    }
    let three_fifths = area.height.saturating_mul(3) / 5;
    three_fifths.min(MOST_LOWER_HEIGHT)
}

/// Cost stands over the related drugs, and takes the rows that it needs.
fn stack(panes: &mut Panes, lower: Rect, focus: Pane, cost_lines: impl Fn(Rect) -> u16) {
    let [coverage, beside] = Layout::horizontal([Fill(11), Fill(9)]).areas(lower);
    let third = beside.height / 3;
    let most = if focus == Pane::Related {
        third
    } else {
        beside.height - third.max(LEAST_RELATED_HEIGHT)
    };
    let wanted = cost_lines(beside).saturating_add(BORDERS);
    let cost_height = wanted.min(most).max(LEAST_COST_HEIGHT);
    let [cost, related] = Layout::vertical([Length(cost_height), Fill(1)]).areas(beside);
    panes.coverage = Some(coverage);
    panes.cost = Some(cost);
    panes.related = Some(related);
}

fn show_only_focused(panes: &mut Panes, lower: Rect, focus: Pane) {
    let is_lower_focused = matches!(focus, Pane::Detail | Pane::Cost | Pane::Related);
    panes.is_list_covered = lower.is_empty() && is_lower_focused;
    let place = if panes.is_list_covered {
        panes.list
    } else {
        lower
    };
    match focus {
        Pane::Cost => panes.cost = Some(place),
        Pane::Related => panes.related = Some(place),
        _ => panes.coverage = Some(place),
    }
}

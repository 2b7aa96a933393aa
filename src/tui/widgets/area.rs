//! Parts of a rectangle.

use ratatui::layout::{Margin, Rect};

/// What a box's two borders take of its width, and of its height.
pub const BORDERS: u16 = 2;
/// What the blank column on each side of a text takes of its width.
pub const MARGINS: u16 = 2;
/// The blank column at the end of each cell of a row.
pub const GAP: usize = 1;

/// Row `at` of an area. Empty if there is none.
pub fn row_of(area: Rect, at: usize) -> Rect {
    if at >= area.height.into() {
        return Rect { height: 0, ..area };
    }
    Rect {
        y: area.y + at as u16,
        height: 1,
        ..area
    }
}

/// An area less its first rows.
pub fn below(area: Rect, rows: usize) -> Rect {
    let rows = rows.min(area.height.into()) as u16;
    Rect {
        y: area.y + rows,
        height: area.height - rows,
        ..area
    }
}

pub fn within_borders(area: Rect) -> Rect {
    area.inner(Margin::new(1, 1))
}

pub fn within_margins(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

/// The bottom border of the box around `inside`, without its corners.
pub fn bottom_border(inside: Rect) -> Rect {
    Rect {
        y: inside.bottom(),
        height: 1,
        ..inside
    }
}

/// Rounded down.
pub fn percent_of(length: u16, percent: u16) -> u16 {
    (u32::from(length) * u32::from(percent) / 100) as u16
}

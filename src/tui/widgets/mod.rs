//! Things to draw with. Nothing here knows a tab, or the app.

pub mod answer;
mod area;
mod canvas;
pub mod cost;
pub mod coverage;
mod doc;
mod drawn;
pub mod facets;
pub mod items;
mod list;
mod names;
mod picker;
pub mod record;
mod row;
pub mod search_box;
pub mod word_filter;

pub use area::{BORDERS, GAP, MARGINS, below, percent_of, row_of, within_borders, within_margins};
pub use canvas::{Canvas, Focus};
pub use doc::Doc;
pub use drawn::{Drawn, Target};
pub use list::{Entry, POINTER_WIDTH, row_width};
pub use names::DrugNames;
pub use picker::{Item, Picker, PickerKind};
pub use row::{Row, TIER_DOT_WIDTH, tier_name, widest};

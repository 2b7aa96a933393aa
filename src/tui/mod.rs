//! The explorer: state, `update(state, action)`, one keymap, and a view with one file a pane.

mod action;
mod data;
mod files;
mod job;
mod keymap;
mod picker;
mod runtime;
mod session;
mod sort;
mod state;
mod terminal;
mod theme;
mod update;
mod view;

pub use data::Sources;
pub use runtime::{Headless, run};
pub use state::Launch;

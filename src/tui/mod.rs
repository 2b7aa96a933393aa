//! The explorer. Each part uses only those below it:
//!
//! - `runtime` and `headless` feed it events, and carry out its effects.
//! - `view` draws what surrounds a tab: the top bar, the footer and the overlays.
//! - `app` holds the state, and routes each action to a tab or handles it.
//! - `tabs` has a folder a tab, and `tab` says what a tab must do.
//! - `widgets` draws boxes, lists and text, and knows no tab.
//! - `session` is what the tabs share.

mod action;
mod app;
mod command;
mod data;
mod headless;
mod job;
mod keymap;
mod pane;
mod record;
mod runtime;
mod session;
mod tab;
mod tabs;
mod terminal;
mod theme;
mod view;
mod widgets;

pub use app::Launch;
pub use data::Sources;
pub use headless::Headless;
pub use runtime::run;

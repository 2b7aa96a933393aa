//! The `formulary` program. Its stable interface is the command line and its JSON; the only
//! library item that is kept from release to release is [`run`].

mod answer;
mod check;
mod cli;
mod clock;
mod diff;
mod drug;
mod fetch;
#[cfg(test)]
mod fuzz;
#[doc(hidden)]
pub mod harness;
mod load;
mod model;
mod reference;
mod report;
mod search;
mod settings;
mod tui;

pub use cli::run;

//! Official drug data: RxNorm, the FDA's NDC directory and NADAC.
//!
//! `download` brings the publishers' files, `read` turns them into sorted tables, `install` joins
//! those to what is already there, `store` keeps them in one file, and `lookup` answers from it.

mod block;
mod download;
mod install;
mod lookup;
mod price;
mod read;
mod store;
mod table;

pub use download::{Publisher, download};
pub use install::{Installer, remove};
pub use lookup::Reference;

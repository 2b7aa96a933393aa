//! Reads the built-in tables ahead of need.

use std::sync::{LazyLock, Once};

use super::class;
use super::tables::TABLES;

/// Starts on another thread, so that the tables are ready by the time the files have loaded.
pub fn prepare_tables() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        // If no thread can be had, each table is read at its first use.
        _ = std::thread::Builder::new().spawn(|| {
            LazyLock::force(&TABLES);
            LazyLock::force(&class::BY_KEY);
            TABLES.products.prepare();
        });
    });
}

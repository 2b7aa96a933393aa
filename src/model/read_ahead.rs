//! Reads drugs' names while their catalog is linked, which mostly takes one core.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use foldhash::HashMap;

use super::drug::Drug;
use crate::drug::{Knowledge, Product, read_label};

type ByName = HashMap<String, Box<Product>>;

#[derive(Debug, Default)]
pub struct ReadAhead {
    reader: Mutex<Option<JoinHandle<ByName>>>,
    is_stopped: Arc<AtomicBool>,
}

impl ReadAhead {
    /// If no thread can be had, the names are read when they are wanted.
    pub fn start(mut names: Vec<String>) -> ReadAhead {
        let is_stopped = Arc::new(AtomicBool::new(false));
        let stop = is_stopped.clone();
        let reader = thread::Builder::new().spawn(move || {
            // Names that are alike use the same rows of the tables, which then stay in the cache.
            names.sort_unstable();
            let knowledge = Knowledge::default();
            let mut by_name = ByName::default();
            by_name.reserve(names.len());
            for name in names.into_iter().take_while(|_| !stop.load(Relaxed)) {
                by_name
                    .entry(name)
                    .or_insert_with_key(|name| Box::new(read_label(name, &knowledge)));
            }
            by_name
        });
        ReadAhead {
            reader: Mutex::new(reader.ok()),
            is_stopped,
        }
    }

    /// Stops reading, and gives what has been read: one for each drug, in their order.
    pub(super) fn take(&self, drugs: &[Drug]) -> Vec<Option<Box<Product>>> {
        self.is_stopped.store(true, Relaxed);
        let reader = self.reader.lock().ok().and_then(|mut it| it.take());
        let mut by_name = reader.and_then(|it| it.join().ok()).unwrap_or_default();
        drugs.iter().map(|it| by_name.remove(&it.name)).collect()
    }
}

//! Reads drugs' names while their catalog is linked, which mostly takes one core.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use super::drug::Drug;
use crate::drug::{Knowledge, Product, read_label};

/// Neighbours use the same rows of the tables, which then stay in the core's cache.
const NAMES_AT_ONCE: usize = 32;

#[derive(Debug, Default)]
pub struct ReadAhead {
    work: Arc<Work>,
    reader: Mutex<Option<JoinHandle<Products>>>,
}

/// Any number of threads may share it.
#[derive(Debug, Default)]
struct Work {
    /// Sorted, and each only once.
    names: Vec<String>,
    /// The place of the first name that no thread has taken.
    next: AtomicUsize,
}

/// Each after the place of its name.
type Products = Vec<(usize, Box<Product>)>;

impl ReadAhead {
    /// If no thread can be had, the names are read when they are wanted.
    pub fn start(mut names: Vec<String>) -> ReadAhead {
        names.sort_unstable();
        names.dedup();
        let next = AtomicUsize::new(0);
        let work = Arc::new(Work { names, next });
        let reader = Mutex::new(start_reader(&work));
        ReadAhead { work, reader }
    }

    /// Reads the rest on all cores, and gives a product for each drug, in their order. A drug has
    /// none if it was named later, or if one before it has the same name.
    pub(super) fn finish(&self, drugs: &[Drug]) -> Vec<Option<Box<Product>>> {
        let first = self.reader.lock().ok().and_then(|mut it| it.take());
        let mut readers = Vec::from_iter(first);
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        // This thread is one of them.
        for _ in readers.len() + 1..cores {
            readers.extend(start_reader(&self.work));
        }
        let mut products = self.work.read();
        for reader in readers {
            products.extend(reader.join().unwrap_or_default());
        }
        let names = &self.work.names;
        let mut by_name = vec![None; names.len()];
        for (place, product) in products {
            by_name[place] = Some(product);
        }
        let take = |drug: &Drug| by_name[names.binary_search(&drug.name).ok()?].take();
        drugs.iter().map(take).collect()
    }
}

fn start_reader(work: &Arc<Work>) -> Option<JoinHandle<Products>> {
    let work = work.clone();
    thread::Builder::new().spawn(move || work.read()).ok()
}

impl Work {
    /// Reads names until none is left.
    fn read(&self) -> Products {
        let knowledge = Knowledge::default();
        let mut products = Vec::new();
        loop {
            let start = self.next.fetch_add(NAMES_AT_ONCE, Relaxed);
            if start >= self.names.len() {
                return products;
            }
            for place in start..self.names.len().min(start + NAMES_AT_ONCE) {
                let product = read_label(&self.names[place], &knowledge);
                products.push((place, Box::new(product)));
            }
        }
    }
}

//! Keeps the exit quick after a large catalog.

use std::ops::Deref;

/// Owns a value that is slow to free piece by piece, and frees it on another thread.
/// The program's exit does not wait for that thread.
pub struct QuickDrop<T: Send + 'static>(Option<T>);

impl<T: Send + 'static> QuickDrop<T> {
    pub fn new(value: T) -> QuickDrop<T> {
        QuickDrop(Some(value))
    }
}

impl<T: Send + 'static> Deref for QuickDrop<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only `drop` takes the value")
    }
}

impl<T: Send + 'static> Drop for QuickDrop<T> {
    fn drop(&mut self) {
        let value = self.0.take();
        // If no thread can be started, the value is freed here instead.
        let _ = std::thread::Builder::new().spawn(move || drop(value));
    }
}

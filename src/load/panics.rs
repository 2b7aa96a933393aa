//! The crates that read PDFs and workbooks panic on some damaged files. Here that becomes damage.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// `None` if `work` panics.
pub fn catch<T>(work: impl FnOnce() -> T) -> Option<T> {
    silence_caught_panics();
    let before = IS_CATCHING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(before);
    outcome.ok()
}

/// Tells a panic hook that this panic will be reported as damage.
pub fn is_panic_caught() -> bool {
    IS_CATCHING.get()
}

/// A panic's own message would only alarm.
fn silence_caught_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !is_panic_caught() {
                report(panic);
            }
        }));
    });
}

//! A progress bar on standard error, where that is a terminal.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::load::Progress;

const REDRAW_EVERY: Duration = Duration::from_millis(200);

/// Does some reading under a progress bar.
pub fn with_progress<T>(read: impl FnOnce(&Progress) -> T) -> T {
    let progress = Progress::default();
    let (finished, watching) = crossbeam_channel::bounded::<()>(0);
    std::thread::scope(|scope| {
        if std::io::stderr().is_terminal() {
            scope.spawn(|| draw_progress(&progress, &watching));
        }
        // Dropping the sender, when reading ends, is what stops the bar.
        let _finished = finished;
        read(&progress)
    })
}

fn draw_progress(progress: &Progress, finished: &crossbeam_channel::Receiver<()>) {
    let style = ProgressStyle::with_template("Reading {wide_bar} {bytes} of {total_bytes}");
    let bar =
        ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    while finished
        .recv_timeout(REDRAW_EVERY)
        .is_err_and(|error| error.is_timeout())
    {
        let (done, total) = progress.bytes();
        bar.set_length(total);
        bar.set_position(done);
    }
    bar.finish_and_clear();
}

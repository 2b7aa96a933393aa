//! Shares batches of records among the reading threads.

mod worker;

use std::num::NonZero;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use crate::load::Checks;
use crate::load::draft::Draft;
use crate::load::formats::json::{Batch, Sink};
use worker::Worker;

/// Enough that no thread runs dry, and few enough to keep memory small.
const WAITING_BATCHES_PER_THREAD: usize = 3;
/// How long the first reading thread stays awake for its next batch. One that sleeps between
/// batches is often woken on the sender's core, and the two then take turns while a core is idle.
const FIRST_THREADS_PATIENCE: Duration = Duration::from_millis(1);

pub struct Queue {
    batches: Sender<Batch>,
    waiting: Receiver<Batch>,
    returns: Sender<Vec<u8>>,
    spares: Receiver<Vec<u8>>,
    /// When the others have enough, the sending thread reads the batch, which is still in its cache.
    own: Worker,
}

impl Queue {
    /// Runs `feed` on this thread, which is one of `threads`, and returns what each thread read.
    pub fn run<T>(
        threads: NonZero<usize>,
        checks: Checks,
        feed: impl FnOnce(&mut Queue) -> T,
    ) -> (T, Vec<Draft>) {
        let others = threads.get() - 1;
        let (batches, waiting) =
            crossbeam_channel::bounded::<Batch>(WAITING_BATCHES_PER_THREAD * others);
        let (returns, spares) = crossbeam_channel::unbounded();
        let mut queue = Queue {
            batches,
            waiting: waiting.clone(),
            returns: returns.clone(),
            spares,
            own: Worker::new(checks),
        };
        let work = move |patience: Duration| {
            let mut worker = Worker::new(checks);
            while let Some(batch) = next_batch(&waiting, patience) {
                worker.read(&batch);
                let _ = returns.send(batch.bytes);
            }
            worker.draft
        };
        thread::scope(|scope| {
            let mut workers = Vec::new();
            for work in std::iter::repeat_n(work, others) {
                let patience = if workers.is_empty() {
                    FIRST_THREADS_PATIENCE
                } else {
                    Duration::ZERO
                };
                workers.push(scope.spawn(move || work(patience)));
            }
            let fed = feed(&mut queue);
            let own = queue.close();
            let mut drafts = Vec::new();
            for worker in workers {
                match worker.join() {
                    Ok(draft) => drafts.push(draft),
                    Err(panic) => std::panic::resume_unwind(panic),
                }
            }
            drafts.push(own);
            (fed, drafts)
        })
    }

    /// Helps with the batches that still wait. Dropping the sender then tells the other threads that
    /// no more will come.
    fn close(mut self) -> Draft {
        for batch in self.waiting.try_iter() {
            self.own.read(&batch);
        }
        self.own.draft
    }
}

/// `None` when no more will come.
fn next_batch(waiting: &Receiver<Batch>, patience: Duration) -> Option<Batch> {
    let start = Instant::now();
    while waiting.is_empty() && start.elapsed() < patience {
        thread::yield_now();
    }
    waiting.recv().ok()
}

impl Sink for Queue {
    fn send(&mut self, batch: Batch) {
        if let Err(refused) = self.batches.try_send(batch) {
            let batch = refused.into_inner();
            self.own.read(&batch);
            let _ = self.returns.send(batch.bytes);
        }
    }

    fn spare_buffer(&mut self) -> Vec<u8> {
        self.spares.try_recv().unwrap_or_default()
    }
}

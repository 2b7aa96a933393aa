//! Shares batches of records among the reading threads.

mod worker;

use std::num::NonZero;
use std::thread;

use crossbeam_channel::{Receiver, Sender};

use crate::load::draft::Draft;
use crate::load::formats::json::{Batch, Sink};
use worker::Worker;

/// Enough that no thread runs dry, and few enough to keep memory small.
const WAITING_BATCHES_PER_THREAD: usize = 3;

pub struct Queue {
    batches: Sender<Batch>,
    returns: Sender<Vec<u8>>,
    spares: Receiver<Vec<u8>>,
    /// When the others have enough, the sending thread reads the batch, which is still in its cache.
    own: Worker,
}

impl Queue {
    /// Runs `feed` on this thread, which is one of `threads`, and returns what each thread read.
    pub fn run<T>(threads: NonZero<usize>, feed: impl FnOnce(&mut Queue) -> T) -> (T, Vec<Draft>) {
        let others = threads.get() - 1;
        let (batches, waiting) =
            crossbeam_channel::bounded::<Batch>(WAITING_BATCHES_PER_THREAD * others);
        let (returns, spares) = crossbeam_channel::unbounded();
        let mut queue = Queue {
            batches,
            returns: returns.clone(),
            spares,
            own: Worker::default(),
        };
        let work = move || {
            let mut worker = Worker::default();
            for batch in &waiting {
                worker.read(&batch);
                let _ = returns.send(batch.bytes);
            }
            worker.draft
        };
        thread::scope(|scope| {
            let workers: Vec<_> = std::iter::repeat_n(work, others)
                .map(|work| scope.spawn(work))
                .collect();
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

    /// Drops the sender, which tells the other threads that no more will come.
    fn close(self) -> Draft {
        self.own.draft
    }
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

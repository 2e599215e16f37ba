//! Independent jobs on threads, while the calling thread reports progress and listens for Ctrl-C.

use crate::error::{Error, Result};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

const POLL_EVERY: Duration = Duration::from_millis(100);
/// The most jobs that a thread takes at a time.
const LONGEST_BATCH: usize = 64;

pub type Stream = Xoshiro256PlusPlus;

/// The random numbers of one job, the same on any number of threads.
pub fn stream(seed: u64, job: usize) -> Stream {
    Stream::seed_from_u64(seed.wrapping_add(job as u64))
}

/// What running jobs share with the calling thread.
#[derive(Default)]
pub struct Signals {
    stop: AtomicBool,
    done: AtomicUsize,
}

impl Signals {
    /// Counts one piece of work, and fails if the user has asked to stop.
    pub fn tick(&self) -> Result<()> {
        self.done.fetch_add(1, Ordering::Relaxed);
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.stop.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }
}

pub struct Workers<'a> {
    pub threads: usize,
    /// Called on the calling thread with the count of ticks; returns whether to go on.
    pub monitor: &'a dyn Fn(usize) -> bool,
}

impl Workers<'_> {
    /// The results of `job` for 0..`count`, in order.
    pub fn each<T: Send>(
        &self,
        count: usize,
        job: impl Fn(usize, &Signals) -> Result<T> + Send + Sync,
    ) -> Result<Vec<T>> {
        self.map(count, || Ok(()), |(), index, signals| job(index, signals))
    }

    /// As [`Self::each`], with working `memory` that the jobs of one thread reuse. It must not
    /// change their results.
    pub fn map<M, T: Send>(
        &self,
        count: usize,
        memory: impl Fn() -> Result<M> + Send + Sync,
        job: impl Fn(&mut M, usize, &Signals) -> Result<T> + Send + Sync,
    ) -> Result<Vec<T>> {
        Workers { threads: self.threads.min(count), ..*self }.run(|signals| {
            let size = (count / (8 * rayon::current_num_threads())).clamp(1, LONGEST_BATCH);
            let batches = in_parallel(count.div_ceil(size), |batch| {
                let mut memory = memory()?;
                let indices = batch * size..count.min((batch + 1) * size);
                indices.map(|index| job(&mut memory, index, signals)).collect::<Result<Vec<T>>>()
            });
            Ok(batches?.into_iter().flatten().collect())
        })
    }

    /// The result of `work`, in which [`in_parallel`] runs on this call's threads.
    pub fn run<T: Send>(&self, work: impl FnOnce(&Signals) -> Result<T> + Send) -> Result<T> {
        let mut result = Err(Error::Interrupted);
        self.watch(Box::new(|signals| result = work(signals)))?;
        result
    }

    fn watch(&self, work: Box<dyn FnOnce(&Signals) + Send + '_>) -> Result<()> {
        // The pool belongs to this call, because rayon's global one hangs after a fork.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.max(1)).build();
        let pool =
            pool.map_err(|error| Error::Other(format!("Threads could not be started: {error}.")))?;
        let (signals, (sender, receiver)) = (&Signals::default(), channel::<()>());
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                // The channel closes when the work ends, also in a panic, which the scope passes on.
                let _working = sender;
                work(signals);
            });
            while receiver.recv_timeout(POLL_EVERY) == Err(RecvTimeoutError::Timeout) {
                if signals.check().is_ok() && !(self.monitor)(signals.done.load(Ordering::Relaxed))
                {
                    signals.stop.store(true, Ordering::Relaxed);
                }
            }
        });
        signals.check()
    }
}

/// The results of `job` for 0..`count`, in order, on the threads of [`Workers::run`].
pub fn in_parallel<T: Send>(
    count: usize,
    job: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let slots: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    share_out(count, &|index| {
        let result = job(index)?;
        *slots[index].lock().expect("a slot has one writer") = Some(result);
        Ok(())
    })?;
    Ok(slots.into_iter().filter_map(|slot| slot.into_inner().ok().flatten()).collect())
}

/// Not generic, so that rayon is compiled once and not for each kind of job.
fn share_out(count: usize, job: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
    (0..count).into_par_iter().with_max_len(1).try_for_each(job)
}

//! Shares a list of long jobs among threads.

use anyhow::Result;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// Starts the jobs in order, and hands each result to `consume`, on the calling thread, as soon as it is ready.
/// No job starts after `consume` has failed.
pub fn as_completed<'a, Item: Sync, Output: Send>(
    items: &'a [Item],
    threads: usize,
    work: impl Fn(&'a Item) -> Output + Sync,
    mut consume: impl FnMut(usize, Output) -> Result<()>,
) -> Result<()> {
    if threads.min(items.len()) <= 1 {
        return items.iter().enumerate().try_for_each(|(index, item)| consume(index, work(item)));
    }
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        for _ in 0..threads.min(items.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if items.get(index).is_none_or(|item| sender.send((index, work(item))).is_err()) {
                        break;
                    }
                }
            });
        }
        drop(sender);
        let consumed = receiver.into_iter().try_for_each(|(index, output)| consume(index, output));
        next.store(items.len(), Ordering::Relaxed);
        consumed
    })
}

/// Like [`as_completed`], but the results come in the order of the items, whatever the number of threads.
pub fn in_order<'a, Item: Sync, Output: Send>(
    items: &'a [Item],
    threads: usize,
    work: impl Fn(&'a Item) -> Output + Sync,
    mut consume: impl FnMut(Output) -> Result<()>,
) -> Result<()> {
    let mut waiting = BTreeMap::new();
    let mut due = 0;
    as_completed(items, threads, work, |index, output| {
        waiting.insert(index, output);
        while let Some(output) = waiting.remove(&due) {
            consume(output)?;
            due += 1;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::sync::mpsc::channel;

    #[test]
    fn results_keep_their_order_when_the_first_job_ends_last() {
        let (finished, wait) = channel();
        let wait = Mutex::new(wait);
        let work = |&item: &usize| {
            match item {
                0 => wait.lock().unwrap().recv().unwrap(),
                3 => finished.send(()).unwrap(),
                _ => {}
            }
            item
        };
        let mut seen = Vec::new();
        super::in_order(&[0, 1, 2, 3], 2, work, |item| {
            seen.push(item);
            Ok(())
        })
        .unwrap();
        assert_eq!(seen, [0, 1, 2, 3]);
    }
}

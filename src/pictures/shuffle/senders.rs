//! Who wrote the rows of a shuffle.

use std::ops::Range;

use kindling_protocol::trace::{Key, MapOutput};

use super::Subject;

/// A map task, or together all those that the trace does not list.
pub struct Sender {
    pub tasks: Range<usize>,
    /// Each partition that it wrote to, in order, and the rows.
    pub rows: Vec<(usize, u64)>,
    /// Its rows with each of the shuffle's keys.
    pub by_key: Vec<u64>,
}

impl Sender {
    pub fn total(&self) -> u64 {
        self.rows.iter().map(|&(_, rows)| rows).sum()
    }

    pub fn rows_with(&self, key: usize) -> u64 {
        self.by_key.get(key).copied().unwrap_or(0)
    }
}

/// The unlisted tasks wrote exactly what the listed ones did not, so no flow is a guess.
pub fn senders(subject: Subject) -> Vec<Sender> {
    let shuffle = subject.shuffle;
    let listed = |(index, source): (usize, &MapOutput)| {
        let written = |key: &Key| key.by_source.get(index).copied().unwrap_or(0);
        Sender {
            tasks: source.task..source.task + 1,
            rows: source.rows.clone(),
            by_key: shuffle.keys.iter().map(written).collect(),
        }
    };
    let mut senders: Vec<_> = shuffle.sources.iter().enumerate().map(listed).collect();
    let tasks = senders.len()..subject.map_tasks();
    if !tasks.is_empty() {
        let mut left = shuffle.rows.clone();
        for &(partition, rows) in senders.iter().flat_map(|sender| &sender.rows) {
            if let Some(left) = left.get_mut(partition) {
                *left = left.saturating_sub(rows);
            }
        }
        let rows = left.into_iter().enumerate().filter(|&(_, rows)| rows > 0);
        let unlisted = |key: &Key| key.rows.saturating_sub(key.by_source.iter().sum());
        senders.push(Sender {
            tasks,
            rows: rows.collect(),
            by_key: shuffle.keys.iter().map(unlisted).collect(),
        });
    }
    senders
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::shuffle::samples::{shuffled, subject};

    #[test]
    fn the_unlisted_tasks_wrote_what_is_left() {
        let query = shuffled(40, 3, &[("a", 0, 2), ("b", 2, 1)]);
        let senders = senders(subject(&query));
        assert_eq!(senders.len(), 33);
        assert_eq!(senders[32].tasks, 32..40);
        assert_eq!(senders[32].rows, [(0, 16), (2, 8)]);
        assert_eq!(senders[32].by_key, [16, 8]);
        assert_eq!(senders.iter().map(Sender::total).sum::<u64>(), 120);
    }
}

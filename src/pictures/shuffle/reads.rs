//! Which tasks of the next stage read which partitions.

use std::ops::Range;

use super::Subject;

/// Several partitions were merged for one task, or one was given to several tasks, or neither.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Read {
    pub partitions: Range<usize>,
    pub tasks: Range<usize>,
}

impl Read {
    pub fn is_shared(&self) -> bool {
        self.tasks.len() > 1
    }
}

/// In order. There are none where the tasks do not read by partition.
pub fn reads(subject: Subject) -> Vec<Read> {
    let starts = &subject.shuffle.read_starts;
    let mut reads = Vec::new();
    let mut task = 0;
    for same in starts.chunk_by(|a, b| a == b) {
        let (start, next) = (same[0], task + same.len());
        let end = match same.len() {
            1 => starts.get(next).copied(),
            _ => Some(start + 1),
        };
        reads.push(Read {
            partitions: start..end.unwrap_or(subject.shuffle.rows.len()),
            tasks: task..next,
        });
        task = next;
    }
    reads
}

pub fn read_of(reads: &[Read], partition: usize) -> Option<&Read> {
    let read = reads.get(reads.partition_point(|read| read.partitions.end <= partition));
    read.filter(|read| read.partitions.contains(&partition))
}

/// Whether tasks read it back by map task, whatever the partition.
pub fn is_local(subject: Subject) -> bool {
    subject.shuffle.read_starts.is_empty() && subject.is_read("local")
}

/// Whether a partition with several readers was cut up among them. On the other side of a skewed
/// join, each of them reads it whole.
pub fn is_split(subject: Subject) -> bool {
    subject.is_read("skewed")
}

/// "task 3", "tasks 3 to 7".
pub fn named(noun: &str, range: &Range<usize>) -> String {
    match range.len() {
        0 | 1 => format!("{noun} {}", range.start),
        2 => format!("{noun}s {} and {}", range.start, range.end - 1),
        _ => format!("{noun}s {} to {}", range.start, range.end - 1),
    }
}

/// "3", "3–7".
pub fn numbered(range: &Range<usize>) -> String {
    match range.len() {
        0 | 1 => range.start.to_string(),
        _ => format!("{}–{}", range.start, range.end - 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::shuffle::samples::{sized, subject};

    #[test]
    fn a_start_that_repeats_is_one_partition_for_several_tasks() {
        let query = sized(&[1, 1, 90, 0, 1, 1], &[0, 2, 2, 2, 4]);
        let reads = reads(subject(&query));
        let tasks_of = |partition| read_of(&reads, partition).map(|read| read.tasks.clone());
        assert_eq!(
            [1, 2, 3, 5].map(tasks_of),
            [Some(0..1), Some(1..4), None, Some(4..5)]
        );
    }
}

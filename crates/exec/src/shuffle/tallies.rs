//! The commonest keys of an RDD's shuffle, from what each map task counted in Python.
//!
//! The other end is `pyspark/core/_tasks/tally.py`.

use std::cmp::Reverse;
use std::collections::HashMap;

use foldhash::fast::FixedState;
use kindling_protocol::trace::{Key, MAX_KEYS, MAX_SOURCES};

use super::MapOutput;
use crate::recorder::shortened;

/// The keys of one map task. Only its commonest are spelled out; the rest are known by their hash.
pub(super) struct Tally {
    /// The label, hash, partition and rows of each.
    labelled: Vec<(String, i64, usize, u64)>,
    /// How many of the other keys come with their rows. Those after them stand for one row each.
    counted: usize,
    /// Those rows and then all the hashes, each as eight bytes.
    others: Vec<u8>,
}

impl Tally {
    /// The first two fields are JSON, and a zero byte ends them.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (json, others) = bytes.split_at(bytes.iter().position(|byte| *byte == 0)?);
        let (labelled, counted) = serde_json::from_slice(json).ok()?;
        Some(Self {
            labelled,
            counted,
            others: others[1..].to_vec(),
        })
    }

    fn others(&self) -> impl Iterator<Item = (i64, u64)> {
        let words = self.others.as_chunks::<8>().0;
        let (rows, hashes) = words.split_at_checked(self.counted).unwrap_or_default();
        let rows = rows.iter().map(|rows| u64::from_le_bytes(*rows));
        let hashes = hashes.iter().map(|hash| i64::from_le_bytes(*hash));
        hashes.zip(rows.chain(std::iter::repeat(1)))
    }
}

/// Takes the tallies of the map tasks. There are no keys unless all of them made one.
pub(crate) fn tallied_keys(outputs: &mut [Option<MapOutput>]) -> Vec<Key> {
    let sources = outputs.len().min(MAX_SOURCES);
    let tallies = outputs.iter_mut().enumerate().filter_map(|(task, output)| {
        Some(output.as_mut()?.tally.take().map(|tally| (task, tally)))
    });
    let tallies: Option<Vec<_>> = tallies.collect::<Vec<_>>().into_iter().collect();
    let tallies = tallies.unwrap_or_default();
    let (mut keys, mut by_label) = (Vec::<Key>::new(), HashMap::new());
    let mut by_hash: HashMap<i64, Vec<usize>, FixedState> = HashMap::default();
    for (task, tally) in &tallies {
        for (label, hash, partition, rows) in &tally.labelled {
            let index = *by_label.entry((label, partition)).or_insert(keys.len());
            if index == keys.len() {
                by_hash.entry(*hash).or_default().push(index);
                keys.push(Key {
                    label: shortened(label),
                    partition: *partition,
                    rows: 0,
                    by_source: vec![0; sources],
                });
            }
            add(&mut keys[index], *task, *rows);
        }
    }
    let mut is_exact = vec![true; keys.len()];
    for (task, tally) in &tallies {
        for (hash, rows) in tally.others() {
            match by_hash.get(&hash).map_or(&[][..], Vec::as_slice) {
                [index] => add(&mut keys[*index], *task, rows),
                rivals => rivals.iter().for_each(|index| is_exact[*index] = false),
            }
        }
    }
    let mut is_exact = is_exact.into_iter();
    keys.retain(|_| is_exact.next() == Some(true));
    keys.sort_by_key(|key| Reverse(key.rows));
    keys.truncate(MAX_KEYS);
    keys
}

fn add(key: &mut Key, task: usize, rows: u64) {
    key.rows += rows;
    if let Some(own) = key.by_source.get_mut(task) {
        *own += rows;
    }
}

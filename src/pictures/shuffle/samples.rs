//! Shuffles for the tests.

use kindling_protocol::trace::{Key, MAX_KEYS, MAX_SOURCES, MapOutput, Query, Shuffle};

use super::Subject;
use crate::pictures::samples::query;

pub fn subject(query: &Query) -> Subject<'_> {
    Subject::of(query, 0).unwrap()
}

/// One for each letter.
pub fn keys(labels: &str) -> Vec<Key> {
    let key = |label: char| Key {
        label: label.to_string(),
        ..Key::default()
    };
    labels.chars().map(key).collect()
}

/// One without keys, from two map tasks that the trace does not list.
pub fn sized(rows: &[u64], read_starts: &[usize]) -> Query {
    let total = rows.iter().sum();
    let mut query = query(
        &[("Exchange", &[], 0, total), ("Sort", &[0], 1, total)],
        &[2, read_starts.len()],
    );
    query.shuffles.push(Shuffle {
        rows: rows.to_vec(),
        bytes: rows.iter().map(|rows| rows * 20).collect(),
        read_starts: read_starts.to_vec(),
        is_adjustable: true,
        ..Shuffle::default()
    });
    query
}

pub fn read_as(query: &mut Query, manner: &str) {
    query.nodes[1].name = "AQEShuffleRead".to_string();
    query.nodes[1].description = format!("AQEShuffleRead {manner}");
}

/// Each key is its label, its partition, and the rows with it that every map task writes.
pub fn shuffled(maps: usize, partitions: usize, keys: &[(&str, usize, u64)]) -> Query {
    let mut each = vec![0; partitions];
    for &(_, partition, rows) in keys {
        each[partition] += rows;
    }
    let rows = Vec::from_iter(each.iter().map(|rows| rows * maps as u64));
    let mut query = sized(&rows, &Vec::from_iter(0..partitions));
    (query.stages[0].task_count, query.stages[0].partitions) = (maps, maps);
    let listed = maps.min(MAX_SOURCES);
    let written = each.into_iter().enumerate().filter(|&(_, rows)| rows > 0);
    let source = |task| MapOutput {
        task,
        rows: written.clone().collect(),
    };
    let key = |&(label, partition, rows): &(&str, usize, u64)| Key {
        label: label.to_string(),
        partition,
        rows: rows * maps as u64,
        by_source: vec![rows; listed],
    };
    let shuffle = &mut query.shuffles[0];
    shuffle.sources = (0..listed).map(source).collect();
    shuffle.keys = keys.iter().take(MAX_KEYS).map(key).collect();
    shuffle.has_all_keys = keys.len() <= MAX_KEYS;
    query
}

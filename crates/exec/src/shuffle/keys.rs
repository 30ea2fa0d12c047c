//! The commonest keys of a shuffle, for the trace.
//!
//! Counting every key would cost as much as the query. So a sample names the candidates, and one
//! pass over the hashes that the map tasks made anyway counts those exactly.

use std::cmp::Reverse;

use arrow_array::UInt32Array;
use hashbrown::HashTable;
use kindling_functions::{Batch, TimeZone, XorShiftRandom};
use kindling_plan::Expr;
use kindling_plan::physical::{Partitioning, Physical};
use kindling_protocol::Result;
use kindling_protocol::trace::{Key, MAX_KEYS, MAX_SOURCES};
use rayon::prelude::*;

use super::MapOutput;
use super::equality::Equality;
use crate::recorder::cells;

/// A key with a share of one in 500 is all but sure to be among this many rows.
const SAMPLED_ROWS: usize = 4096;

/// Fewer rows are counted sooner than they are handed to another thread.
const PARALLEL_ROWS: usize = 50_000;

/// The keys of some rows, and the hash of each.
pub(super) struct Keyed {
    pub values: Batch,
    pub hashes: Vec<i32>,
}

/// The rows of a map task whose keys have yet to be counted.
struct Uncounted<'a> {
    task: usize,
    keyed: &'a Keyed,
    /// `None` for all.
    rows: Option<Vec<u32>>,
}

/// Takes the keys that the map tasks kept. There are none unless all of them did.
pub(crate) fn commonest_keys(
    exchange: &Physical,
    outputs: &mut [Option<MapOutput>],
    zone: TimeZone,
) -> Result<Vec<Key>> {
    let sources = outputs.len().min(MAX_SOURCES);
    let kept = outputs.iter_mut().enumerate().filter_map(|(task, output)| {
        let keyed = output.as_mut()?.keyed.take();
        Some(
            keyed
                .and_then(|keyed| keyed.get())
                .map(|keyed| (task, keyed)),
        )
    });
    let kept: Option<Vec<_>> = kept.collect::<Vec<_>>().into_iter().collect();
    let (
        Some(kept),
        Partitioning::Hash {
            keys: columns,
            partitions,
        },
    ) = (kept, &exchange.partitioning)
    else {
        return Ok(Vec::new());
    };
    let mut rest: Vec<_> = (kept.iter())
        .map(|(task, keyed)| Uncounted {
            task: *task,
            keyed,
            rows: None,
        })
        .collect();
    let mut keys = Vec::new();
    // Where there are few keys, later rounds find those that were too rare for the first sample.
    while keys.len() < MAX_KEYS {
        let Some(candidates) = commonest(sample(&rest)?, MAX_KEYS - keys.len())? else {
            break;
        };
        let first = keys.len();
        let labels = labels(&candidates.values, columns, zone);
        keys.extend(labels.zip(&candidates.hashes).map(|(label, hash)| Key {
            label,
            partition: hash.rem_euclid(*partitions as i32) as usize,
            rows: 0,
            by_source: vec![0; sources],
        }));
        for (task, counts) in count_all(&mut rest, &candidates, keys.len() < MAX_KEYS)? {
            for (key, rows) in keys[first..].iter_mut().zip(counts) {
                key.rows += rows;
                key.by_source
                    .get_mut(task)
                    .into_iter()
                    .for_each(|own| *own = rows);
            }
        }
    }
    keys.sort_by_key(|key| Reverse(key.rows));
    Ok(keys)
}

/// A row from each of many equal stretches: at even steps, it could miss a pattern that repeats.
fn sample(tasks: &[Uncounted]) -> Result<Option<Keyed>> {
    let total: usize = tasks.iter().map(Uncounted::len).sum();
    let (step, mut random) = (total.div_ceil(SAMPLED_ROWS).max(1), XorShiftRandom::new(0));
    let mut places = (0..total)
        .step_by(step)
        .map(|start| start + random.next_int(step.min(total - start) as i32) as usize)
        .peekable();
    let (mut parts, mut hashes, mut start) = (Vec::new(), Vec::new(), 0);
    for task in tasks {
        let own = std::iter::from_fn(|| places.next_if(|place| *place < start + task.len()));
        let rows = UInt32Array::from_iter_values(own.map(|place| task.row(place - start)));
        if !rows.is_empty() {
            hashes.extend(
                rows.values()
                    .iter()
                    .map(|row| task.keyed.hashes[*row as usize]),
            );
            parts.push(task.keyed.values.take(&rows)?);
        }
        start += task.len();
    }
    Ok(Batch::concat(&parts)?.map(|values| Keyed { values, hashes }))
}

/// At most `most` different keys. Of those that are equally common, the first seen are taken.
fn commonest(sample: Option<Keyed>, most: usize) -> Result<Option<Keyed>> {
    let Some(Keyed { values, hashes }) = sample else {
        return Ok(None);
    };
    let equality = Equality::new(&values, &values)?;
    let mut counts: HashTable<(usize, u32)> = HashTable::with_capacity(hashes.len());
    for (row, hash) in hashes.iter().enumerate() {
        let entry = counts.entry(
            spread(*hash),
            |(first, _)| equality.holds(*first, row),
            |(first, _)| spread(hashes[*first]),
        );
        entry.or_insert((row, 0)).get_mut().1 += 1;
    }
    let mut counts: Vec<_> = counts
        .into_iter()
        .map(|(row, count)| (Reverse(count), row))
        .collect();
    if counts.len() > most {
        counts.select_nth_unstable(most);
        counts.truncate(most);
    }
    counts.sort_unstable();
    let rows = counts.iter().map(|(_, row)| *row);
    Ok(Some(Keyed {
        hashes: rows.clone().map(|row| hashes[row]).collect(),
        values: values.take(&UInt32Array::from_iter_values(rows.map(|row| row as u32)))?,
    }))
}

/// For each task, how many rows have each candidate.
fn count_all(
    tasks: &mut [Uncounted],
    candidates: &Keyed,
    keeps_rest: bool,
) -> Result<Vec<(usize, Vec<u64>)>> {
    let mut table = HashTable::with_capacity(4 * candidates.hashes.len());
    for (index, hash) in candidates.hashes.iter().enumerate() {
        table.insert_unique(spread(*hash), (*hash, index), |(hash, _)| spread(*hash));
    }
    let count = |task: &mut Uncounted| {
        let equality = Equality::new(&task.keyed.values, &candidates.values)?;
        let (mut counts, mut rest) = (vec![0; table.len()], Vec::new());
        for row in (0..task.len()).map(|place| task.row(place)) {
            let hash = task.keyed.hashes[row as usize];
            let is_same =
                |(other, index): &_| *other == hash && equality.holds(row as usize, *index);
            match table.find(spread(hash), is_same) {
                Some((_, index)) => counts[*index] += 1,
                None if keeps_rest => rest.push(row),
                None => {}
            }
        }
        task.rows = Some(rest);
        Ok((task.task, counts))
    };
    match tasks.iter().map(Uncounted::len).sum::<usize>() < PARALLEL_ROWS {
        true => tasks.iter_mut().map(count).collect(),
        false => tasks.par_iter_mut().map(count).collect(),
    }
}

impl Uncounted<'_> {
    fn len(&self) -> usize {
        self.rows.as_ref().map_or(self.keyed.hashes.len(), Vec::len)
    }

    fn row(&self, place: usize) -> u32 {
        self.rows.as_ref().map_or(place as u32, |rows| rows[place])
    }
}

/// A table looks at both ends of a hash, and `usize` may have only 32 bits.
fn spread(hash: i32) -> u64 {
    u64::from(hash as u32) * 0x1_0000_0001
}

fn labels(keys: &Batch, columns: &[Expr], zone: TimeZone) -> impl Iterator<Item = String> + use<> {
    let columns: Vec<_> = (keys.columns.iter().zip(columns))
        .map(|(values, column)| cells(values, column.data_type(), zone))
        .collect();
    (0..keys.rows).map(move |row| {
        let texts = columns
            .iter()
            .map(|cells| cells[row].as_deref().unwrap_or("NULL"));
        texts.collect::<Vec<_>>().join(", ")
    })
}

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
use super::candidates::{Candidates, Keyed, MAX_CANDIDATES};
use super::equality::Equality;
use crate::recorder::cells;

/// A sample has one row in this many, within the bounds below.
const SAMPLE_SHARE: usize = 32;
const FEWEST_SAMPLED: usize = 512;
const MOST_SAMPLED: usize = 8192;

/// Fewer rows are counted sooner than they are handed to another thread.
const PARALLEL_ROWS: usize = 50_000;

/// The rows of a map task whose keys have yet to be counted.
type Uncounted = (usize, Keyed);

/// Takes the keys that the map tasks kept. There are none unless all of them did.
pub(crate) fn commonest_keys(
    exchange: &Physical,
    outputs: &mut [Option<MapOutput>],
    zone: TimeZone,
) -> Result<Vec<Key>> {
    let sources = outputs.len().min(MAX_SOURCES);
    let spares = outputs.iter_mut().enumerate();
    let spares =
        Vec::from_iter(spares.filter_map(|(task, own)| Some((task, own.as_mut()?.keyed.take()))));
    let kept = spares
        .iter()
        .map(|(task, keyed)| Some((*task, Keyed::clone(&*keyed.as_ref()?.get()?))));
    let (
        Some(mut rest),
        Partitioning::Hash {
            keys: columns,
            partitions,
        },
    ) = (kept.collect::<Option<Vec<_>>>(), &exchange.partitioning)
    else {
        return Ok(Vec::new());
    };
    let (mut keys, mut values) = (Vec::new(), Vec::new());
    // Where there are few keys, later rounds find those that were too rare for the first sample.
    while keys.len() < MAX_KEYS {
        let Some(sample) = sample(&rest)? else { break };
        let (found, first) = (commonest(&sample)?, keys.len());
        keys.extend(found.hashes.iter().map(|hash| Key {
            partition: hash.rem_euclid(*partitions as i32) as usize,
            by_source: vec![0; sources],
            ..Key::default()
        }));
        for (task, counts) in count(&mut rest, &found, keys.len() < MAX_KEYS)? {
            for (key, rows) in keys[first..].iter_mut().zip(counts) {
                key.rows += rows;
                if let Some(own) = key.by_source.get_mut(task) {
                    *own = rows;
                }
            }
        }
        values.push(found.values);
    }
    let Some(values) = Batch::concat(&values)? else {
        return Ok(Vec::new());
    };
    let mut ranked: Vec<(u32, Key)> = (0..).zip(keys).collect();
    ranked.sort_by_key(|(_, key)| Reverse(key.rows));
    let (rows, keys): (Vec<_>, Vec<_>) = ranked.into_iter().take(MAX_KEYS).unzip();
    let labels = labels(&values.take(&UInt32Array::from(rows))?, columns, zone);
    Ok((keys.into_iter().zip(labels))
        .map(|(key, label)| Key { label, ..key })
        .collect())
}

/// A row from each of many equal stretches: at even steps, it could miss a pattern that repeats.
fn sample(tasks: &[Uncounted]) -> Result<Option<Keyed>> {
    let total = rows_of(tasks);
    let wanted = (total / SAMPLE_SHARE).clamp(FEWEST_SAMPLED, MOST_SAMPLED);
    let (step, mut random) = (total.div_ceil(wanted).max(1), XorShiftRandom::new(0));
    let mut places = (0..total)
        .step_by(step)
        .map(|start| start + random.next_int(step.min(total - start) as i32) as usize)
        .peekable();
    let (mut parts, mut hashes, mut start) = (Vec::new(), Vec::new(), 0);
    for (_, keyed) in tasks {
        let end = start + keyed.hashes.len();
        let own = std::iter::from_fn(|| places.next_if(|place| *place < end));
        let rows: Vec<_> = own.map(|place| (place - start) as u32).collect();
        if !rows.is_empty() {
            let part = keyed.take(rows)?;
            hashes.extend_from_slice(&part.hashes);
            parts.push(part.values);
        }
        start = end;
    }
    let hashes = hashes.into();
    Ok(Batch::concat(&parts)?.map(|values| Keyed { values, hashes }))
}

/// Different keys. Of those that are equally common, the first seen come first.
fn commonest(sample: &Keyed) -> Result<Keyed> {
    let (equality, hashes) = (
        Equality::new(&sample.values, &sample.values)?,
        &sample.hashes,
    );
    // A table looks at both ends of a hash, and `usize` may have only 32 bits.
    let spread = |row: usize| u64::from(hashes[row] as u32) * 0x1_0000_0001;
    let mut counts: HashTable<(usize, u32)> = HashTable::with_capacity(hashes.len());
    for row in 0..hashes.len() {
        let is_same = |(first, _): &_| equality.holds(*first, row);
        let entry = counts.entry(spread(row), is_same, |(first, _)| spread(*first));
        entry.or_insert((row, 0)).get_mut().1 += 1;
    }
    let ranks = counts
        .into_iter()
        .map(|(row, count)| (Reverse(count), row as u32));
    let mut ranks: Vec<_> = ranks.collect();
    if ranks.len() > MAX_CANDIDATES {
        ranks.select_nth_unstable(MAX_CANDIDATES);
        ranks.truncate(MAX_CANDIDATES);
    }
    ranks.sort_unstable();
    sample.take(ranks.into_iter().map(|(_, row)| row).collect())
}

/// For each task, how many rows have each of `keys`. With `keeps_rest`, it is left the others.
fn count(
    tasks: &mut [Uncounted],
    keys: &Keyed,
    keeps_rest: bool,
) -> Result<Vec<(usize, Vec<u64>)>> {
    let candidates = Candidates::new(keys);
    let count = |(task, keyed): &mut Uncounted| {
        let (counts, rest) = candidates.count(keyed, keeps_rest)?;
        *keyed = keyed.take(rest)?;
        Ok((*task, counts))
    };
    match rows_of(tasks) < PARALLEL_ROWS {
        true => tasks.iter_mut().map(count).collect(),
        false => tasks.par_iter_mut().map(count).collect(),
    }
}

fn rows_of(tasks: &[Uncounted]) -> usize {
    tasks.iter().map(|(_, keyed)| keyed.hashes.len()).sum()
}

fn labels(keys: &Batch, columns: &[Expr], zone: TimeZone) -> Vec<String> {
    let columns: Vec<_> = (keys.columns.iter().zip(columns))
        .map(|(values, column)| cells(values, column.data_type(), zone))
        .collect();
    let label = |row: usize| {
        let texts = columns
            .iter()
            .map(|cells| cells[row].as_deref().unwrap_or("NULL"));
        texts.collect::<Vec<_>>().join(", ")
    };
    (0..keys.rows).map(label).collect()
}

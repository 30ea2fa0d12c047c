//! The first `k` rows in an order, in memory that depends on `k` alone.
//!
//! Which of several tied rows make the cut, and in what order, depends on the method. So this is
//! Spark's: gather up to `2k` rows that beat the worst one kept, then quickselect the best `k`.

use std::sync::Arc;

use arrow_array::Array;
use arrow_select::interleave::interleave;
use kindling_functions::{BATCH_ROWS, Batch, Batches, arrow_error};
use kindling_plan::{Attribute, Expr};
use kindling_protocol::Result;

use crate::memory::Memory;
use crate::pipeline::stream;
use crate::sort_keys::SortKeys;

pub(super) fn top_k(
    batches: Batches,
    k: usize,
    order: &[Expr],
    columns: &[Attribute],
    partition: usize,
    memory: &Arc<Memory>,
) -> Result<Batches> {
    let mut sort_keys = SortKeys::new(order, columns, partition)?;
    let mut reservation = memory.reserve("keep the first rows");
    let mut selection = Selection {
        k,
        candidates: Vec::new(),
        worst: Vec::new(),
    };
    let (mut sources, mut source_rows) = (Vec::new(), 0);
    for batch in batches {
        let batch = batch?;
        let mut used = false;
        for (row, key) in sort_keys.encode(&batch)?.iter().enumerate() {
            used |= selection.offer(key.data(), (sources.len(), row));
        }
        if used {
            source_rows += batch.rows;
            sources.push(reservation.hold(batch)?);
        }
        if source_rows / 4 > k.max(BATCH_ROWS) {
            let kept = selection.gather(&sources)?;
            reservation.resize(0)?;
            (source_rows, sources) = (kept.rows, vec![reservation.hold(kept)?]);
        }
    }
    selection.candidates.sort_by(|a, b| a.key.cmp(&b.key));
    selection.candidates.truncate(k);
    Ok(stream(
        (!sources.is_empty())
            .then(|| selection.gather(&sources))
            .transpose()?,
    ))
}

struct Candidate {
    key: Vec<u8>,
    /// A batch, and a row in it.
    place: (usize, usize),
}

struct Selection {
    k: usize,
    candidates: Vec<Candidate>,
    /// The key that a row must beat, once there are `k` candidates.
    worst: Vec<u8>,
}

impl Selection {
    /// Whether the row became a candidate.
    fn offer(&mut self, key: &[u8], place: (usize, usize)) -> bool {
        if self.candidates.len() >= self.k {
            if *key >= *self.worst {
                return false;
            }
        } else if *key > *self.worst {
            self.worst = key.to_vec();
        }
        self.candidates.push(Candidate {
            key: key.to_vec(),
            place,
        });
        if self.candidates.len() / 2 == self.k {
            self.keep_best();
        }
        true
    }

    fn keep_best(&mut self) {
        let (k, mut left, mut right) = (self.k, 0, self.candidates.len() - 1);
        let mut rounds_left = 3 * right.next_power_of_two().ilog2();
        while left < right {
            match self.partition(left, right) {
                pivot if pivot > k => right = pivot - 1,
                pivot if pivot < k => left = pivot.max(left + 1),
                _ => break,
            }
            rounds_left = rounds_left.saturating_sub(1);
            if rounds_left == 0 {
                self.candidates[left..=right].sort_by(|a, b| a.key.cmp(&b.key));
                break;
            }
        }
        self.candidates.truncate(k);
        self.worst = self
            .candidates
            .iter()
            .map(|candidate| &candidate.key)
            .max()
            .cloned()
            .unwrap_or_default();
    }

    /// Moves what is less than the middle candidate before it, and gives its new place.
    fn partition(&mut self, left: usize, right: usize) -> usize {
        let candidates = &mut self.candidates;
        candidates.swap((left + right).div_ceil(2), right);
        let mut boundary = left;
        for index in left..right {
            if candidates[index].key < candidates[right].key {
                candidates.swap(boundary, index);
                boundary += 1;
            }
        }
        candidates.swap(boundary, right);
        boundary
    }

    /// Copies the candidates into one batch, which becomes their place.
    fn gather(&mut self, sources: &[Batch]) -> Result<Batch> {
        let places: Vec<_> = self
            .candidates
            .iter()
            .map(|candidate| candidate.place)
            .collect();
        let column = |index: usize| {
            let parts: Vec<&dyn Array> =
                sources.iter().map(|batch| &*batch.columns[index]).collect();
            interleave(&parts, &places).map_err(arrow_error)
        };
        let width = sources.first().map_or(0, |batch| batch.columns.len());
        let columns = (0..width).map(column).collect::<Result<_>>()?;
        self.candidates
            .iter_mut()
            .enumerate()
            .for_each(|(row, candidate)| candidate.place = (0, row));
        Ok(Batch::new(columns, places.len()))
    }
}

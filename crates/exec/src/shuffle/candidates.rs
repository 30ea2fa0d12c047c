//! Counting how many rows have each of a few keys.

use arrow_array::UInt32Array;
use arrow_buffer::ScalarBuffer;
use kindling_functions::{BATCH_ROWS, Batch};
use kindling_protocol::Result;

use super::equality::Equality;

/// A candidate's number is a byte, and the last value stands for none.
pub(super) const MAX_CANDIDATES: usize = NONE as usize;
const NONE: u8 = u8::MAX;

/// So many that few candidates share one, and few other keys fall on theirs.
const SLOTS: usize = 1 << 14;

/// The keys of some rows, and the hash of each.
#[derive(Clone)]
pub(super) struct Keyed {
    pub values: Batch,
    pub hashes: ScalarBuffer<i32>,
}

pub(super) struct Candidates<'a> {
    keys: &'a Keyed,
    /// By the low bits of a hash, the first candidate that has them.
    slots: Box<[u8; SLOTS]>,
    /// For each candidate, the next in its slot.
    next: [u8; 256],
}

impl Keyed {
    pub fn take(&self, rows: Vec<u32>) -> Result<Self> {
        Ok(Self {
            hashes: rows.iter().map(|row| self.hashes[*row as usize]).collect(),
            values: self.values.take(&UInt32Array::from(rows))?,
        })
    }
}

impl<'a> Candidates<'a> {
    pub fn new(keys: &'a Keyed) -> Self {
        let (mut slots, mut next) = (Box::new([NONE; SLOTS]), [NONE; 256]);
        for (number, hash) in (0..NONE).zip(keys.hashes.iter()).rev() {
            next[usize::from(number)] = std::mem::replace(&mut slots[slot(*hash)], number);
        }
        Self { keys, slots, next }
    }

    /// How many rows have each key and, with `keeps_rest`, the rows that have none of them.
    pub fn count(&self, rows: &Keyed, keeps_rest: bool) -> Result<(Vec<u64>, Vec<u32>)> {
        let equality = Equality::new(&rows.values, &self.keys.values)?;
        let (mut counts, mut rest) = ([0; 256], Vec::new());
        let mut guesses = vec![(0, NONE); rows.hashes.len().min(BATCH_ROWS)];
        for (hashes, start) in rows
            .hashes
            .chunks(BATCH_ROWS)
            .zip((0..).step_by(BATCH_ROWS))
        {
            // No branch here, as whether a row has a candidate cannot be predicted.
            let mut guessed = 0;
            for (hash, row) in hashes.iter().zip(start..) {
                let first = self.slots[slot(*hash)];
                guesses[guessed] = (row, first);
                guessed += usize::from(first != NONE);
            }
            if keeps_rest && guessed < hashes.len() {
                let rows = hashes.iter().zip(start..);
                rest.extend(
                    rows.filter(|(hash, _)| self.slots[slot(**hash)] == NONE)
                        .map(|(_, row)| row),
                );
            }
            let guesses = &guesses[..guessed];
            if equality.holds_for_all(guesses) {
                guesses
                    .iter()
                    .for_each(|(_, first)| counts[usize::from(*first)] += 1);
                continue;
            }
            for &(row, first) in guesses {
                match self.find(first, rows.hashes[row as usize], |key| {
                    equality.holds(row as usize, key)
                }) {
                    Some(key) => counts[key] += 1,
                    None if keeps_rest => rest.push(row),
                    None => {}
                }
            }
        }
        Ok((counts[..self.keys.hashes.len()].to_vec(), rest))
    }

    fn find(&self, mut number: u8, hash: i32, is_equal: impl Fn(usize) -> bool) -> Option<usize> {
        while number != NONE {
            let key = usize::from(number);
            if self.keys.hashes[key] == hash && is_equal(key) {
                return Some(key);
            }
            number = self.next[key];
        }
        None
    }
}

fn slot(hash: i32) -> usize {
    hash as usize % SLOTS
}

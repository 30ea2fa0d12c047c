//! Numbers the different keys of an aggregation, in the order they first appear.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use kindling_functions::Batch;
use kindling_protocol::{DataType, Result};

use super::group_keys::KeyPacker;

pub(super) struct GroupTable {
    packer: KeyPacker,
    /// The packed key of each group, one after another.
    keys: Vec<u64>,
    /// Group numbers, found by the hash of their keys.
    index: HashTable<u32>,
}

pub(super) struct Assignment {
    /// The group of each row.
    pub groups: Vec<u32>,
    /// The rows that began a new group.
    pub first_rows: Vec<u32>,
}

impl GroupTable {
    pub fn new<'a>(key_types: impl Iterator<Item = &'a DataType>) -> Result<Self> {
        Ok(Self {
            packer: KeyPacker::new(key_types)?,
            keys: Vec::new(),
            index: HashTable::new(),
        })
    }

    /// The number of groups. With no keys there is one, even before any row.
    pub fn len(&self) -> usize {
        if self.packer.width() == 0 {
            1
        } else {
            self.index.len()
        }
    }

    pub fn memory_size(&self) -> usize {
        self.keys.capacity() * size_of::<u64>()
            + self.index.allocation_size()
            + self.packer.memory_size()
    }

    pub fn assign(&mut self, keys: &Batch) -> Result<Assignment> {
        let width = self.packer.width();
        let (index, known) = (&mut self.index, &mut self.keys);
        let packed = self.packer.pack(keys)?;
        // With the width a constant, hashing and comparing a key compile to straight-line code.
        Ok(match width {
            0 => Assignment {
                groups: vec![0; keys.rows],
                first_rows: Vec::new(),
            },
            2 => look_up(packed, 2, index, known),
            3 => look_up(packed, 3, index, known),
            4 => look_up(packed, 4, index, known),
            5 => look_up(packed, 5, index, known),
            _ => look_up(packed, width, index, known),
        })
    }
}

#[inline(always)]
fn look_up(
    packed: &[u64],
    width: usize,
    index: &mut HashTable<u32>,
    known: &mut Vec<u64>,
) -> Assignment {
    let mut groups = Vec::with_capacity(packed.len() / width);
    let mut first_rows = Vec::new();
    for (key, row) in packed.chunks_exact(width).zip(0..) {
        let key_hash = hash(key);
        let key_of = |group: &u32| &known[*group as usize * width..][..width];
        let is_same = |group: &u32| {
            key_of(group)
                .iter()
                .zip(key)
                .fold(0, |differ, (a, b)| differ | (a ^ b))
                == 0
        };
        groups.push(match index.find(key_hash, is_same) {
            Some(group) => *group,
            None => {
                let group = index.len() as u32;
                index.insert_unique(key_hash, group, |group| hash(key_of(group)));
                known.extend_from_slice(key);
                first_rows.push(row);
                group
            }
        });
    }
    Assignment { groups, first_rows }
}

#[inline(always)]
fn hash(key: &[u64]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    key.iter().for_each(|word| hasher.write_u64(*word));
    hasher.finish()
}

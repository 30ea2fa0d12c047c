//! The bytes of one stream, unpacked a chunk at a time.

use std::io;

use bytes::{Buf, Bytes};

use super::compression::Packing;
use crate::interchange::varint;

pub struct Input {
    packing: Packing,
    packed: Bytes,
    /// What is left of the latest chunk.
    chunk: Bytes,
}

impl Input {
    pub fn new(packed: Bytes, packing: Packing) -> Self {
        Self {
            packing,
            packed,
            chunk: Bytes::new(),
        }
    }

    pub fn byte(&mut self) -> io::Result<u8> {
        self.fill()?;
        Ok(self.chunk.get_u8())
    }

    /// The count may be damaged, so room is made only for bytes that are really there.
    pub fn bytes(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < count {
            self.fill()?;
            let part = self.chunk.len().min(count - bytes.len());
            bytes.extend_from_slice(&self.chunk.split_to(part));
        }
        Ok(bytes)
    }

    pub fn big_endian(&mut self, bytes: u8) -> io::Result<u64> {
        (0..bytes).try_fold(0, |number, _| Ok(number << 8 | u64::from(self.byte()?)))
    }

    pub fn varint(&mut self) -> io::Result<u128> {
        varint::read(|| self.byte())
    }

    /// Numbers of `width` bits each, up to 64, with nothing between them.
    pub fn bit_packed(&mut self, count: usize, width: u32) -> io::Result<Vec<u64>> {
        let (mut numbers, mut held, mut bits) = (Vec::with_capacity(count), 0_u128, 0);
        for _ in 0..count {
            while bits < width {
                held = held << 8 | u128::from(self.byte()?);
                bits += 8;
            }
            bits -= width;
            numbers.push((held >> bits) as u64);
            held &= (1 << bits) - 1;
        }
        Ok(numbers)
    }

    /// Leaves at least one byte in `chunk`.
    fn fill(&mut self) -> io::Result<()> {
        while self.chunk.is_empty() {
            if self.packed.is_empty() {
                return Err(io::Error::other("a stream ends too soon"));
            }
            self.chunk = self.packing.next_chunk(&mut self.packed)?;
        }
        Ok(())
    }
}

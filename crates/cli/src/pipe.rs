//! The messages between Python and the engine: an id and a length, each eight bytes with the
//! lowest first, and then that many bytes. The other end is `python/kindling/engine_process.py`.

use std::io::{self, Read, Write};

pub struct Message {
    /// Counts up from 1. A reply has the id of its request.
    pub id: u64,
    /// JSON, or nothing to cancel the request with this id.
    pub body: Vec<u8>,
}

impl Message {
    pub fn read(pipe: &mut impl Read) -> io::Result<Self> {
        let id = read_number(pipe)?;
        let length = read_number(pipe)?;
        let mut body = Vec::new();
        if pipe.take(length).read_to_end(&mut body)? as u64 != length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(Self { id, body })
    }

    pub fn write(&self, pipe: &mut impl Write) -> io::Result<()> {
        pipe.write_all(&self.id.to_le_bytes())?;
        pipe.write_all(&(self.body.len() as u64).to_le_bytes())?;
        pipe.write_all(&self.body)?;
        pipe.flush()
    }
}

fn read_number(pipe: &mut impl Read) -> io::Result<u64> {
    let mut bytes = [0; 8];
    pipe.read_exact(&mut bytes)?;
    Ok(u64::from_le_bytes(bytes))
}

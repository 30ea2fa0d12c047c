//! The messages between the engine and a worker. The other end is `_worker/messages.py`.
//!
//! A message is a list of parts: their number, the length of each, and then their bytes. Numbers
//! are four bytes, the lowest first. The first part is JSON, and says what the others are.

use kindling_protocol::{Error, Result, Schema, WorkerFailure};
use serde::{Deserialize, Serialize};

const NUMBER_BYTES: usize = size_of::<u32>();

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum ToWorker<'a> {
    /// Begins a task, and asks for its first batch. The parts are its functions.
    Start {
        runner: &'a str,
        details: &'a serde_json::Value,
        inputs: &'a [Schema],
        output: &'a Schema,
        partition: usize,
        partitions: usize,
        stage: u64,
        attempt: u64,
    },
    /// Asks for the next batch.
    Next,
    /// No more batches are wanted.
    Close,

    /// Some rows of an input. The parts are their columns.
    Batch { rows: usize },
    /// That input has no more.
    End,
    /// That input failed, and so the task does.
    Failed,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum FromWorker {
    Batch {
        rows: usize,
    },
    /// The task is done. If it added to accumulators, a part says what.
    End,
    Failed(WorkerFailure),
}

pub(super) fn write(head: &ToWorker, parts: &[impl AsRef<[u8]>]) -> Result<Vec<u8>> {
    let head = serde_json::to_vec(head).map_err(Error::bug)?;
    let all = || {
        [head.as_slice()]
            .into_iter()
            .chain(parts.iter().map(AsRef::as_ref))
    };
    let size: usize = all().map(|part| NUMBER_BYTES + part.len()).sum();
    if u32::try_from(size).is_err() {
        return Err(Error::unsupported("handing Python more than 4 GB at once"));
    }
    let mut message = Vec::with_capacity(NUMBER_BYTES + size);
    for number in [1 + parts.len()].into_iter().chain(all().map(<[u8]>::len)) {
        message.extend((number as u32).to_le_bytes());
    }
    all().for_each(|part| message.extend_from_slice(part));
    Ok(message)
}

/// A message of no other parts.
pub(super) fn bare(head: &ToWorker) -> Result<Vec<u8>> {
    write(head, &[] as &[&[u8]])
}

pub(super) fn read(message: &[u8]) -> Result<(FromWorker, Vec<&[u8]>)> {
    let parts = split(message).unwrap_or_default();
    let (head, parts) = parts.split_first().ok_or_else(garbled)?;
    let head = serde_json::from_slice(head).map_err(|_| garbled())?;
    Ok((head, parts.to_vec()))
}

pub(super) fn garbled() -> Error {
    Error::bug("a Python worker's answer could not be read")
}

fn split(message: &[u8]) -> Option<Vec<&[u8]>> {
    let (count, rest) = message.split_first_chunk()?;
    let count = u32::from_le_bytes(*count) as usize;
    let (lengths, mut rest) = rest.split_at_checked(count.checked_mul(NUMBER_BYTES)?)?;
    let lengths = lengths.as_chunks().0.iter();
    lengths
        .map(|length| rest.split_off(..u32::from_le_bytes(*length) as usize))
        .collect()
}

//! Damaged files give rows or an error. A panic or a huge allocation would end a browser's kernel.
//!
//! For a longer search, set `KINDLING_MUTATIONS` to the number of tries for each file.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use kindling_functions::Batch;
use kindling_protocol::{ErrorKind, Result, SaveMode, Schema};

use crate::workspace::{Workspace, target};

/// The files are a few kilobytes each.
const LARGEST_ALLOCATION: usize = 64 << 20;

#[test]
#[cfg(feature = "orc-avro")]
fn orc() {
    let written = ["none", "zlib", "snappy", "zstd", "lz4"].map(|codec| rewritten("orc", codec));
    mutate("orc", &[fixture("none.orc"), fixture("lzo.orc")], &written);
}

#[test]
fn parquet() {
    let written = ["none", "gzip", "snappy", "lz4"].map(|codec| rewritten("parquet", codec));
    let varied = ["v1.parquet", "v2.parquet", "arrow.parquet"].map(fixture);
    mutate("parquet", &varied, &written);
}

#[test]
#[cfg(feature = "orc-avro")]
fn avro() {
    let written = ["deflate", "snappy", "zstandard"].map(|codec| rewritten("avro", codec));
    mutate("avro", &[rewritten("avro", "uncompressed")], &written);
}

/// Damage reaches the most code in `varied` files, so those are tried more often.
fn mutate(format: &str, varied: &[Vec<u8>], others: &[Vec<u8>]) {
    let tries = std::env::var("KINDLING_MUTATIONS").map_or(400, |count| count.parse().unwrap());
    let (workspace, mut random) = (Workspace::default(), Random(7));
    let read = |bytes: &[u8]| {
        workspace.put("in", bytes);
        workspace.open(format, "in", "", &[])?.try_rows()
    };
    let expected = read(&varied[0]).unwrap();
    let files = varied.iter().map(|file| (file, tries));
    let files = files.chain(others.iter().map(|file| (file, tries / 8)));
    let (mut faults, mut refused) = (Vec::new(), 0);
    for (number, (whole, tries)) in files.enumerate() {
        assert_eq!(read(whole).unwrap(), expected, "file {number}");
        for attempt in 0..tries {
            LARGEST.set(0);
            let outcome = read(&damaged(whole, &mut random));
            refused += usize::from(outcome.is_err());
            faults
                .extend(fault(outcome).map(|what| format!("file {number}, try {attempt}: {what}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(refused > tries / 4);
}

fn fault(outcome: Result<Vec<String>>) -> Option<String> {
    if LARGEST.get() > LARGEST_ALLOCATION {
        return Some(format!("it asked for {} bytes", LARGEST.get()));
    }
    let error = outcome.err()?;
    let has_panicked = error.message.contains("the decoder gave up");
    (has_panicked || error.kind == ErrorKind::Bug).then(|| error.to_string())
}

fn damaged(whole: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = whole.to_vec();
    for _ in 0..=random.below(2) {
        let at = random.below(bytes.len());
        match random.below(8) {
            0..3 => bytes[at] ^= 1 << random.below(8),
            3..5 => bytes[at] = random.below(256) as u8,
            5 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0),
            // A number of about a thousand million, where a length may have been.
            _ => {
                let great = [0xFE, 0xFF, 0xFF, 0xFF, 0x07];
                bytes[at..]
                    .iter_mut()
                    .zip(great)
                    .for_each(|(byte, new)| *byte = new);
            }
        }
    }
    bytes
}

/// Real Spark and pyarrow wrote these, with encodings that our writers do not use.
fn fixture(ending: &str) -> Vec<u8> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures");
    std::fs::read(format!("{folder}/every-type.{ending}")).unwrap()
}

/// The same rows, as we write them.
fn rewritten(format: &str, codec: &str) -> Vec<u8> {
    let workspace = Workspace::default();
    workspace.put("in", fixture("v1.parquet"));
    let frame = workspace.open("parquet", "in", "", &[]).unwrap();
    let planned = frame.plan(&Vec::from_iter(0..frame.columns.len()), &[]);
    let rows: Batch = planned
        .unwrap()
        .scan
        .read(0)
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let schema: Schema = frame
        .columns
        .iter()
        .map(|column| column.to_field())
        .collect();
    let target = target(format, SaveMode::Overwrite, &[], &[("compression", codec)]);
    workspace.save(&target, &(schema, rows)).unwrap();
    workspace.get(&workspace.part("out"))
}

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005)).wrapping_add(1);
        (self.0 >> 33) as usize % limit
    }
}

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
}

/// Notes the largest allocation of each thread.
struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: each call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

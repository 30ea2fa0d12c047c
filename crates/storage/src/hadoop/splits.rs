//! Hadoop's ways of making partitions of files. Each gives the splits of every partition.

use kindling_plan::Settings;
use kindling_protocol::{Error, Result};

use crate::read::Split;
use crate::stream::DataFile;

/// The size of a block on a local disk, which no split of a file exceeds by much.
const BLOCK_BYTES: u64 = 32 << 20;

/// The last split of a file may be this much longer than the others.
const SLOP: f64 = 1.1;

const MAX_SPLITS: usize = 1_000_000;

/// A partition for each split. Spark leaves empty files out.
pub fn cut(files: &[DataFile], min_partitions: Option<usize>) -> Result<Vec<Vec<Split>>> {
    let share = min_partitions.map_or(BLOCK_BYTES, |count| total(files) / count.max(1) as u64);
    let step = share.clamp(1, BLOCK_BYTES);
    let mut partitions = Vec::new();
    for file in files.iter().filter(|file| file.size > 0) {
        let (first, mut start) = (partitions.len(), 0);
        let can_cut = matches!(file.compression(), None | Some("bz2"));
        while start < file.size {
            let is_last = !can_cut || (file.size - start) as f64 / step as f64 <= SLOP;
            let range = start..if is_last { file.size } else { start + step };
            start = range.end;
            let file = file.clone();
            partitions.push(vec![Split { file, range }]);
            if partitions.len() > MAX_SPLITS {
                let feature = format!("cutting files into more than {MAX_SPLITS} partitions");
                return Err(Error::unsupported(feature));
            }
        }
        // Hadoop gives each block of bzip2 to the split that it starts in. We take it for one block.
        if file.compression().is_some() {
            partitions[first..].fill(Vec::new());
            partitions[first].push(Split::whole(file));
        }
    }
    Ok(partitions)
}

/// Whole files, with about as many bytes in each partition.
pub fn combine_evenly(files: &[DataFile], partitions: u64) -> Vec<Vec<Split>> {
    combine(files, total(files).div_ceil(partitions))
}

/// Whole files, in partitions that are large enough to be worth a task.
pub fn combine_for_cores(
    files: &[DataFile],
    partitions: u64,
    settings: &Settings,
) -> Vec<Vec<Split>> {
    const OPEN_COST: u64 = 4 << 20;
    const MOST: u64 = 128 << 20;
    let cores = partitions.max(settings.default_parallelism as u64);
    let share = (total(files) + files.len() as u64 * OPEN_COST) / cores;
    combine(files, share.clamp(OPEN_COST, MOST))
}

/// A partition is closed once it has `enough` bytes. Empty files come last.
fn combine(files: &[DataFile], enough: u64) -> Vec<Vec<Split>> {
    let (empty, filled): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.size == 0);
    let (mut partitions, mut open, mut bytes) = (Vec::new(), Vec::new(), 0);
    for file in filled {
        open.push(Split::whole(file));
        bytes += file.size;
        if bytes >= enough {
            partitions.push(std::mem::take(&mut open));
            bytes = 0;
        }
    }
    open.extend(empty.into_iter().map(Split::whole));
    partitions.extend((!open.is_empty()).then_some(open));
    partitions
}

fn total(files: &[DataFile]) -> u64 {
    files.iter().map(|file| file.size).sum()
}

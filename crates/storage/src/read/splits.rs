//! Cuts files into splits and packs those into partitions, exactly as Spark does: the order of
//! rows and the results of seeded functions depend on it.

use std::cmp::Reverse;
use std::ops::Range;

use kindling_plan::Settings;

use crate::stream::DataFile;

/// A range of a file's bytes. The format decides which records it stands for.
#[derive(Debug, Clone)]
pub struct Split {
    pub file: DataFile,
    pub range: Range<u64>,
}

impl Split {
    pub fn whole(file: &DataFile) -> Self {
        let (range, file) = (0..file.size, file.clone());
        Self { file, range }
    }

    fn length(&self) -> u64 {
        self.range.end - self.range.start
    }
}

/// The splits of each partition. Empty files get none.
pub fn plan_partitions<'a>(
    files: impl IntoIterator<Item = &'a DataFile>,
    can_split: impl Fn(&DataFile) -> bool,
    settings: &Settings,
) -> Vec<Vec<Split>> {
    plan_selected_partitions(files, |_| true, can_split, settings)
}

/// The same for only some of the files. All of them count towards the size of a split.
pub fn plan_selected_partitions<'a>(
    files: impl IntoIterator<Item = &'a DataFile>,
    is_selected: impl Fn(&DataFile) -> bool,
    can_split: impl Fn(&DataFile) -> bool,
    settings: &Settings,
) -> Vec<Vec<Split>> {
    let files: Vec<_> = files.into_iter().filter(|file| file.size > 0).collect();
    let limit = max_split_bytes(&files, settings);
    let mut splits = Vec::new();
    for file in files.into_iter().filter(|file| is_selected(file)) {
        let step = if can_split(file) { limit } else { file.size };
        let split = |index: u64| Split {
            file: file.clone(),
            range: index * step..file.size.min((index + 1) * step),
        };
        splits.extend((0..file.size.div_ceil(step)).map(split));
    }
    splits.sort_by_key(|split| Reverse(split.length()));
    let open_cost = settings.file_open_cost_bytes;
    let partitions = pack(splits, limit, open_cost);
    match settings.scans.max_partitions {
        Some(most) if partitions.len() > most => {
            let splits = partitions.concat();
            let costs = splits
                .iter()
                .map(|split| split.length().saturating_add(open_cost));
            let share = costs
                .fold(0, u64::saturating_add)
                .div_ceil(most.max(1) as u64);
            pack(splits, share, open_cost)
        }
        _ => partitions,
    }
}

/// Each core's share of the bytes, but no less than opening a file is worth, nor above the maximum.
fn max_split_bytes(files: &[&DataFile], settings: &Settings) -> u64 {
    let open_cost = settings.file_open_cost_bytes;
    let costs = files.iter().map(|file| file.size.saturating_add(open_cost));
    let cores = (settings.scans.min_partitions).unwrap_or(settings.leaf_parallelism());
    let per_core = costs.fold(0, u64::saturating_add) / cores.max(1) as u64;
    (per_core.max(open_cost))
        .min(settings.max_file_partition_bytes)
        .max(1)
}

/// Fills one partition at a time, and starts the next when a split does not fit.
fn pack(splits: Vec<Split>, limit: u64, open_cost: u64) -> Vec<Vec<Split>> {
    let mut partitions: Vec<Vec<Split>> = Vec::new();
    let mut used = 0_u64;
    for split in splits {
        let length = split.length();
        match partitions.last_mut() {
            Some(current) if used.saturating_add(length) <= limit => current.push(split),
            _ => {
                partitions.push(vec![split]);
                used = 0;
            }
        }
        used = used.saturating_add(length).saturating_add(open_cost);
    }
    partitions
}

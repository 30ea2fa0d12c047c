//! Where the partitions lie, from left to right.
//!
//! When there are many, the empty ones are squeezed to leave room for those with rows, and one that
//! towers over the rest stays wide. When those with rows still do not fit, a column stands for
//! several neighbours.

use std::cmp::Reverse;
use std::ops::Range;

use crate::pictures::sketch::Span;

/// With this many pixels for each partition, none needs squeezing.
const ROOMY: f64 = 26.0;
const WIDEST_AMONG_SQUEEZED: f64 = 48.0;
const SHARE_OF_EMPTY: f64 = 0.35;
const NARROWEST: f64 = 1.0;
const GROUPED_WIDTH: f64 = 3.0;
const WIDEST_BAR: f64 = 76.0;
/// Spark too calls a partition skewed at five times the median.
const TOWERING: u64 = 5;
const TOWER_WIDTH: f64 = 44.0;

#[derive(Debug)]
pub struct Column {
    pub partitions: Range<usize>,
    /// The partition that its bar shows, and the rows of that.
    pub fullest: usize,
    pub rows: u64,
    pub span: Span,
}

pub struct Columns {
    pub all: Vec<Column>,
    pub room: Span,
    /// How many partitions a bar stands for.
    pub per_bar: usize,
}

impl Column {
    pub fn bar(&self) -> Span {
        self.span.resized((self.span.width * 0.8).min(WIDEST_BAR))
    }

    /// Whether it is one partition with room to be drawn as a vessel, even if that is empty.
    pub fn is_roomy(&self) -> bool {
        self.partitions.len() == 1 && self.span.width >= ROOMY
    }
}

impl Columns {
    pub fn new(rows: &[u64], median: u64, room: Span) -> Self {
        let towers = towers(rows, median, room.width);
        let width = room.width - TOWER_WIDTH * towers.len() as f64;
        let others = rows.len() - towers.len();
        let even = width / others.max(1) as f64;
        let empties = rows.iter().filter(|&&rows| rows == 0).count();
        let (mut filled, mut empty) = pitches(others - empties, empties, width);
        let mut per_bar = 1;
        if filled < NARROWEST {
            per_bar = (GROUPED_WIDTH / even).ceil() as usize;
            (filled, empty) = (even, even);
        }
        let partitions = Vec::from_iter(0..rows.len());
        let groups = partitions.chunk_by(|a, b| match per_bar {
            1 => even < ROOMY && rows[*a] == 0 && rows[*b] == 0,
            _ => b % per_bar > 0 && !towers.contains(a) && !towers.contains(b),
        });
        let mut left = room.left;
        let column = |group: &[usize]| {
            let fullest = group.iter().copied().min_by_key(|&it| Reverse(rows[it]));
            let fullest = fullest.unwrap_or(0);
            let pitch = match rows[fullest] {
                0 => empty,
                _ if towers.contains(&fullest) => TOWER_WIDTH,
                _ => filled,
            };
            let span = Span::new(left, pitch * group.len() as f64);
            left = span.right();
            Column {
                partitions: group[0]..group[0] + group.len(),
                fullest,
                rows: rows[fullest],
                span,
            }
        };
        let all = groups.map(column).collect();
        Self { all, room, per_bar }
    }

    pub fn index_of(&self, partition: usize) -> usize {
        let is_before = |column: &Column| column.partitions.end <= partition;
        self.all.partition_point(is_before)
    }

    pub fn span_of(&self, partitions: &Range<usize>) -> Span {
        Span::between(self.edge(partitions.start), self.edge(partitions.end))
    }

    pub fn filled(&self) -> impl Iterator<Item = &Column> {
        self.all.iter().filter(|column| column.rows > 0)
    }

    fn edge(&self, partition: usize) -> f64 {
        let Some(column) = self.all.get(self.index_of(partition)) else {
            return self.room.right();
        };
        let share = (partition - column.partitions.start) as f64 / column.partitions.len() as f64;
        column.span.left + share * column.span.width
    }
}

/// The few most skewed partitions, where they would otherwise be thin lines.
fn towers(rows: &[u64], median: u64, width: f64) -> Vec<usize> {
    let filled = rows.iter().filter(|&&rows| rows > 0).count();
    if filled as f64 * ROOMY <= width {
        return Vec::new();
    }
    let mut towers = Vec::from_iter((0..rows.len()).filter(|&it| rows[it] >= TOWERING * median));
    towers.sort_by_key(|&partition| Reverse(rows[partition]));
    towers.truncate((width / 5.0 / TOWER_WIDTH) as usize);
    towers
}

/// The width of a partition with rows, and of one without, given how many there are of each.
fn pitches(filled: usize, empty: usize, width: f64) -> (f64, f64) {
    let (filled, empty) = (filled as f64, empty as f64);
    let even = width / (filled + empty).max(1.0);
    if even >= ROOMY || filled == 0.0 || empty == 0.0 {
        return (even, even);
    }
    let for_empty = (empty * even).min(width * SHARE_OF_EMPTY);
    let wide = ((width - for_empty) / filled).min(WIDEST_AMONG_SQUEEZED);
    (wide, (width - wide * filled) / empty)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn columns(rows: &[u64]) -> Columns {
        let columns = Columns::new(rows, 1, Span::new(60.0, 500.0));
        assert!((columns.all.last().unwrap().span.right() - 560.0).abs() < 0.01);
        columns
    }

    #[test]
    fn a_few_partitions_are_equally_wide() {
        let widths = Vec::from_iter(columns(&[0, 0, 9, 1]).all.iter().map(|it| it.span.width));
        assert_eq!(widths, [125.0; 4]);
    }

    #[test]
    fn ten_keys_have_wide_bars_among_any_number_of_partitions() {
        for partitions in [200, 10_000] {
            let rows = (0..partitions).map(|it| u64::from(it % (partitions / 10) == 7));
            let columns = columns(&rows.collect::<Vec<_>>());
            assert_eq!((columns.all.len(), columns.per_bar), (21, 1));
            assert!(columns.filled().all(|column| column.bar().width > 24.0));
        }
    }

    #[test]
    fn a_bar_for_several_partitions_shows_the_fullest() {
        let mut rows = vec![1; 10_000];
        rows[4_321] = 4;
        let columns = columns(&rows);
        let column = &columns.all[columns.index_of(4_321)];
        assert_eq!((column.fullest, column.rows), (4_321, 4));
        assert_eq!(columns.per_bar, 60);
    }

    #[test]
    fn a_skewed_partition_stays_wide_and_alone() {
        for partitions in [200, 10_000] {
            let mut rows = vec![1; partitions];
            rows[77] = 50;
            let columns = columns(&rows);
            let tower = &columns.all[columns.index_of(77)];
            assert_eq!(
                (&tower.partitions, tower.span.width),
                (&(77..78), TOWER_WIDTH)
            );
        }
    }
}

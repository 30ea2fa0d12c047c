//! Where the partitions lie, from left to right.
//!
//! When there are many, the empty ones are squeezed to leave room for those with rows. When even
//! those do not fit, a column stands for several neighbours.

use std::ops::Range;

use crate::pictures::sketch::Span;

/// With this many pixels for each partition, none needs squeezing.
const ROOMY: f64 = 26.0;
const WIDEST_AMONG_SQUEEZED: f64 = 48.0;
const SHARE_OF_EMPTY: f64 = 0.35;
const NARROWEST: f64 = 1.0;
const GROUPED_WIDTH: f64 = 3.0;
const WIDEST_BAR: f64 = 76.0;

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
    pub fn new(rows: &[u64], room: Span) -> Self {
        let even = room.width / rows.len().max(1) as f64;
        let (mut filled, mut empty) = pitches(rows, room.width, even);
        let mut per_bar = 1;
        if filled < NARROWEST {
            per_bar = (GROUPED_WIDTH / even).ceil() as usize;
            (filled, empty) = (even, even);
        }
        let groups: Vec<_> = match per_bar {
            1 => Vec::from_iter(rows.chunk_by(|&a, &b| even < ROOMY && a == 0 && b == 0)),
            _ => rows.chunks(per_bar).collect(),
        };
        let (mut first, mut left) = (0, room.left);
        let column = |group: &[u64]| {
            let fullest = group.iter().enumerate().rev().max_by_key(|&(_, rows)| rows);
            let (offset, &rows) = fullest.unwrap_or((0, &0));
            let width = group.len() as f64 * if rows > 0 { filled } else { empty };
            let column = Column {
                partitions: first..first + group.len(),
                fullest: first + offset,
                rows,
                span: Span::new(left, width),
            };
            (first, left) = (column.partitions.end, column.span.right());
            column
        };
        let all = groups.into_iter().map(column).collect();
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

/// The width of a partition with rows, and of one without.
fn pitches(rows: &[u64], width: f64, even: f64) -> (f64, f64) {
    let filled = rows.iter().filter(|&&rows| rows > 0).count() as f64;
    let empty = rows.len() as f64 - filled;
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
        let columns = Columns::new(rows, Span::new(60.0, 500.0));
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
        rows[4_321] = 50;
        let columns = columns(&rows);
        let column = &columns.all[columns.index_of(4_321)];
        assert_eq!((column.fullest, column.rows), (4_321, 50));
        assert_eq!(columns.per_bar, 60);
    }
}

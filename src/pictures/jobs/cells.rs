//! A row of cells, one for each partition, that shows what became of it.

use kindling_protocol::quantity::{number, size};
use kindling_protocol::trace::{Block, Query};

use crate::pictures::sketch::{Sketch, Span, lines, text_width};

const HEIGHT: f64 = 16.0;
const WIDEST: f64 = 24.0;
const NARROWEST: f64 = 4.0;

/// What became of a partition.
#[derive(Debug, Clone, PartialEq)]
pub struct Fate {
    pub class: String,
    pub word: &'static str,
}

/// Each partition has one of two fates.
pub struct Cells {
    /// What stands before the counts: "Partitions: ".
    heading: String,
    fates: [Fate; 2],
    counts: [usize; 2],
    /// Each partition, and the index of its fate. Empty if they are too many to know or to draw.
    each: Vec<(usize, usize)>,
}

impl Fate {
    pub fn new(class: &str, word: &'static str) -> Self {
        let class = class.to_string();
        Self { class, word }
    }

    /// Of a block that the query computed, and of one that it found.
    pub fn of_blocks(query: &Query) -> [Self; 2] {
        match query.loss {
            Some(_) => [("recomputed", "recomputed"), ("kept", "kept")],
            None => [("stored", "stored"), ("kept", "read")],
        }
        .map(|(class, word)| Self::new(class, word))
    }
}

impl Cells {
    /// `count` of the partitions had the first fate, and `listed` names those, or some of them.
    pub fn new(fates: [Fate; 2], partitions: usize, count: usize, listed: &[usize]) -> Self {
        let mut each = Vec::new();
        if listed.len() == count {
            each.extend((0..partitions).map(|partition| (partition, 1)));
        }
        for &partition in listed {
            if let Some((_, fate)) = each.get_mut(partition) {
                *fate = 0;
            }
        }
        Self {
            heading: "Partitions: ".to_string(),
            fates,
            counts: [count, partitions.saturating_sub(count)],
            each,
        }
    }

    /// `None` if the query touched no block that `is_wanted`.
    pub fn of_blocks(query: &Query, is_wanted: impl Fn(&Block) -> bool) -> Option<Self> {
        let mut blocks = Vec::from_iter(query.blocks.iter().filter(|block| is_wanted(block)));
        blocks.sort_by_key(|block| (block.node, block.partition));
        let new = blocks.iter().filter(|block| block.is_new).count();
        let cell = |block: &&Block| (block.partition, usize::from(!block.is_new));
        (!blocks.is_empty()).then(|| Self {
            heading: format!(
                "Cached blocks ({}): ",
                size(blocks.iter().map(|it| it.bytes).sum())
            ),
            fates: Fate::of_blocks(query),
            counts: [new, blocks.len() - new],
            each: blocks.iter().map(cell).collect(),
        })
    }

    /// "Partitions: 2 recomputed, 2 kept".
    pub fn summary(&self) -> String {
        let fates = self.fates.iter().zip(self.counts);
        let met = fates.filter(|&(_, count)| count > 0);
        let met = met.map(|(fate, count)| format!("{} {}", number(count as u64), fate.word));
        format!("{}{}", self.heading, Vec::from_iter(met).join(", "))
    }

    /// Draws the cells and their summary in `room`, and gives the height that they took.
    pub fn draw(&self, sketch: &mut Sketch, room: Span, top: f64) -> f64 {
        let all = (self.counts[0] + self.counts[1]).max(1) as f64;
        let summary = self.summary();
        let beside = room.width - text_width(&summary) - 8.0;
        let is_one_line = beside >= (all * HEIGHT).min(room.width * 0.6);
        let width = if is_one_line { beside } else { room.width };
        let pitch = (width / all).min(WIDEST);
        if pitch >= NARROWEST && !self.each.is_empty() {
            for (place, &(partition, fate)) in self.each.iter().enumerate() {
                let Fate { class, word } = &self.fates[fate];
                let gap = (pitch * 0.3).min(3.0);
                let cell = Span::new(room.left + pitch * place as f64, pitch - gap);
                sketch
                    .rect(&format!("cell {class}"), cell.down(top, HEIGHT), 3.0)
                    .tip(format!("Partition {partition}: {word}"));
                let choices = [partition.to_string()];
                if text_width(&(all - 1.0).to_string()) + 2.0 <= cell.width {
                    sketch.label_within("strong", cell, top + HEIGHT / 2.0, &choices);
                }
            }
        } else {
            // Too many to tell apart: each fate has its share of one bar.
            let mut left = room.left;
            for (fate, count) in self.fates.iter().zip(self.counts).filter(|it| it.1 > 0) {
                let share = Span::new(left, pitch * count as f64);
                let class = format!("cell {}", fate.class);
                sketch.rect(&class, share.down(top, HEIGHT), 3.0);
                left = share.right();
            }
        }
        if is_one_line {
            let x = room.left + pitch * all + 6.0;
            sketch.label("fates", x, top + HEIGHT / 2.0, summary);
            return HEIGHT;
        }
        let lines = lines(&summary, room.width, 2);
        let height = HEIGHT * (1 + lines.len()) as f64;
        for (index, line) in lines.into_iter().enumerate() {
            sketch.label(
                "fates",
                room.left,
                top + HEIGHT * (1.6 + index as f64),
                line,
            );
        }
        height
    }
}

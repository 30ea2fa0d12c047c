//! The whole drawing, from the top: map tasks, ribbons, partitions, readers and a legend.

use kindling_protocol::quantity::{count, number};
use kindling_protocol::trace::Key;

use super::columns::{Column, Columns};
use super::figures::key_name;
use super::reads::{Read, is_split, reads};
use super::{Subject, band, bars, ribbons};
use crate::pictures::sketch::legend::{self, Entry};
use crate::pictures::sketch::{Sketch, Span, hue, lines, text_width};

const LEAST_GUTTER: f64 = 58.0;
const WIDEST_KEY: f64 = 150.0;

/// What the parts of the drawing share.
pub(super) struct Chart<'a> {
    pub subject: Subject<'a>,
    pub columns: Columns,
    pub reads: Vec<Read>,
    hues: &'a [usize],
    pub followed: Option<usize>,
}

/// `hues` are those of the first keys, and `followed` is an index into the keys.
pub fn chart(subject: Subject, hues: &[usize], followed: Option<usize>, width: f64) -> Sketch {
    let most = number(subject.rows_in(subject.fullest()));
    let gutter = (text_width(&most) + 10.0).max(LEAST_GUTTER);
    let room = Span::new(gutter, (width - gutter - 1.0).max(LEAST_GUTTER));
    let chart = Chart {
        subject,
        columns: Columns::new(&subject.shuffle.rows, subject.median(), room),
        reads: reads(subject),
        hues,
        followed,
    };
    let mut sketch = Sketch::new(room.right() + 1.0);
    if let Some(exchange) = subject.exchange() {
        let what = format!("{}: {}", exchange.name, exchange.summary);
        sketch.label("note", 0.0, 6.0, lines(&what, width, 1).concat());
        sketch.height = 20.0;
    }
    let mut notes = ribbons::draw(&mut sketch, &chart);
    bars::draw(&mut sketch, &chart);
    band::draw(&mut sketch, &chart);
    sketch.height += 4.0;
    legend::draw(&mut sketch, chart.legend());
    if chart.columns.per_bar > 1 {
        let per_bar = number(chart.columns.per_bar as u64);
        notes.push(format!(
            "A thin bar is the fullest of up to {per_bar} partitions."
        ));
    }
    sketch.paragraph("note", &notes.join(" "));
    sketch
}

impl Chart<'_> {
    /// The keys that are told apart, with their indexes. All the others are drawn as one.
    pub fn keys(&self) -> impl Iterator<Item = (usize, &Key)> {
        let keys = self.subject.shuffle.keys.iter().enumerate();
        keys.filter(|&(index, _)| index < self.hues.len() || Some(index) == self.followed)
    }

    pub fn followed_partition(&self) -> Option<usize> {
        Some(self.subject.shuffle.keys.get(self.followed?)?.partition)
    }

    /// The classes that colour a key's rows, or with `None` all the others.
    pub fn paint(&self, key: Option<usize>) -> String {
        let colour = match key.map(|key| self.hues.get(key)) {
            Some(Some(&own)) => hue(own),
            Some(None) => "hue-ink".to_string(),
            None if self.subject.shuffle.keys.is_empty() => "hue-plain".to_string(),
            None => "hue-other".to_string(),
        };
        match self.followed {
            None => colour,
            followed if followed == key => colour + " followed",
            _ => colour + " dimmed",
        }
    }

    fn legend(&self) -> Vec<Entry> {
        let subject = self.subject;
        let entry = |(index, key): (usize, &Key)| Entry {
            class: self.paint(Some(index)),
            text: lines(&key_name(key), WIDEST_KEY, 1).concat(),
            pick: Some(index),
        };
        let mut entries: Vec<_> = self.keys().map(entry).collect();
        let named: u64 = self.keys().map(|(_, key)| key.rows).sum();
        if !entries.is_empty() && named < subject.total() {
            entries.push(Entry::new(self.paint(None), "other keys"));
        }
        let is_squeezed = |column: &Column| column.rows == 0 && !column.is_roomy();
        if self.columns.all.iter().any(is_squeezed) {
            let empty = subject.shuffle.rows.len() - subject.filled().count();
            entries.push(Entry::new("hollow", count(empty as u64, "empty partition")));
        }
        if self.reads.iter().any(Read::is_shared) {
            let text = match is_split(subject) {
                true => "split among tasks",
                false => "read whole by several tasks",
            };
            entries.push(Entry::new("reader shared", text));
        }
        entries
    }
}

#[cfg(test)]
mod tests {
    use kindling_protocol::trace::Query;

    use super::*;
    use crate::pictures::shuffle::samples::{read_as, shuffled, sized, subject};
    use crate::pictures::sketch::Shape;

    fn drawn(query: &Query, followed: Option<usize>, width: f64) -> Sketch {
        let hues = Vec::from_iter(0..query.shuffles[0].keys.len().min(2));
        let sketch = chart(subject(query), &hues, followed, width);
        sketch.assert_within_bounds();
        sketch
    }

    fn states() -> Query {
        shuffled(2, 4, &[("CA", 1, 30), ("TX", 3, 10), ("NY", 1, 5)])
    }

    #[test]
    fn bars_are_stacked_by_key_and_in_proportion() {
        let sketch = drawn(&states(), None, 600.0);
        assert_eq!(
            sketch.tips("bar"),
            [
                "CA: 60 rows in partition 1",
                "Other keys: 10 rows in partition 1",
                "TX: 20 rows in partition 3"
            ]
        );
        let bars = sketch.areas("bar");
        assert!((bars[0].height - 3.0 * bars[2].height).abs() < 0.01);
        assert!((bars[1].top + bars[1].height - bars[0].top).abs() < 0.01);
        assert_eq!(sketch.texts("on-bar"), ["CA", "TX"]);
        assert_eq!(sketch.texts("size"), ["1.4 KiB", "400 B"]);
        assert_eq!(sketch.texts("legend"), ["CA", "TX", "other keys"]);
    }

    #[test]
    fn a_followed_key_stands_out_all_the_way_even_without_a_colour_of_its_own() {
        let sketch = drawn(&states(), Some(2), 600.0);
        assert_eq!(sketch.texts("written"), ["5 of 45 rows"; 2]);
        assert_eq!(sketch.tips("ribbon followed"), ["NY: 10 rows"]);
        assert_eq!(sketch.tips("bar followed"), ["NY: 10 rows in partition 1"]);
        assert_eq!(sketch.tips("reader followed"), ["Task 1: partition 1"]);
        assert_eq!(sketch.of_class("ribbon dimmed").count(), 2);
    }

    #[test]
    fn the_band_names_merged_and_split_partitions() {
        let sketch = drawn(&sized(&[1, 1, 1, 90], &[0, 3, 3, 3]), None, 600.0);
        assert_eq!(
            sketch.texts("read"),
            ["task 0: partitions 0 to 2", "tasks 1 to 3"]
        );
        assert_eq!(sketch.texts("median"), ["median"]);
        let mut local = sized(&[1, 1], &[]);
        read_as(&mut local, "local");
        let local = drawn(&local, None, 600.0);
        assert_eq!(
            local.texts("read"),
            ["tasks that read by map task, not by partition"]
        );
    }

    #[test]
    fn the_drawing_stays_small_however_many_tasks_and_partitions_there_are() {
        for (maps, partitions) in [(0, 0), (1, 1), (8, 200), (10_000, 10_000)] {
            let keys = Vec::from_iter((0..partitions).map(|partition| ("key", partition, 3)));
            let query = shuffled(maps, partitions, &keys);
            for width in [300.0, 760.0] {
                let sketch = drawn(&query, None, width);
                let outlines = sketch.marks.iter().map(|mark| match &mark.shape {
                    Shape::Path(outline) => outline.len(),
                    _ => 0,
                });
                assert!(outlines.sum::<usize>() < 100_000);
                assert!(sketch.marks.len() < 1_000);
                assert!(partitions > 200 || sketch.areas("bar").len() == partitions);
            }
        }
    }
}

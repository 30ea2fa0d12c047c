//! The band under the partitions, with a block for each task that reads them.

use super::chart::Chart;
use super::reads::{Read, is_local, named, numbered};
use crate::pictures::sketch::{Sketch, capital};

const HEIGHT: f64 = 26.0;
/// Neighbouring tasks with less room than this share a block.
const NARROWEST: f64 = 8.0;

pub fn draw(sketch: &mut Sketch, chart: &Chart) {
    let top = sketch.height + 4.0;
    let y = top + HEIGHT / 2.0;
    sketch.label("heading", 0.0, y, "Read by");
    sketch.height = top + HEIGHT;
    if chart.reads.is_empty() {
        let choices: &[&str] = match is_local(chart.subject) {
            true => &[
                "tasks that read by map task, not by partition",
                "map task, not by partition",
            ],
            false => &["no task"],
        };
        let choices = Vec::from_iter(choices.iter().map(|text| text.to_string()));
        sketch.rect("reader", chart.columns.room.down(top, HEIGHT), 5.0);
        sketch.label_within("read", chart.columns.room, y, &choices);
    }

    let span_of = |read: &Read| chart.columns.span_of(&read.partitions);
    let followed = chart.followed_partition();
    let is_followed = |read: &Read| followed.is_some_and(|it| read.partitions.contains(&it));
    let is_minor =
        |read: &Read| span_of(read).width < NARROWEST && !read.is_shared() && !is_followed(read);
    for reads in chart.reads.chunk_by(|a, b| is_minor(a) && is_minor(b)) {
        let (first, last) = (&reads[0], &reads[reads.len() - 1]);
        let block = Read {
            partitions: first.partitions.start..last.partitions.end,
            tasks: first.tasks.start..last.tasks.end,
        };
        let span = span_of(&block);
        let span = span.resized((span.width - 1.5).max(1.5));
        let shared = if first.is_shared() { " shared" } else { "" };
        let followed = if is_followed(first) { " followed" } else { "" };
        let tasks = named("task", &block.tasks);
        let whole = format!("{tasks}: {}", named("partition", &block.partitions));
        let class = format!("reader{shared}{followed}");
        sketch
            .rect(&class, span.down(top, HEIGHT), 5.0)
            .tip(capital(&whole));
        let choices = [whole, tasks, numbered(&block.tasks)];
        let obvious = usize::from(block.partitions.len() == 1);
        sketch.label_within(&format!("read{shared}"), span, y, &choices[obvious..]);
    }
}

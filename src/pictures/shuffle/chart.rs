//! The bar chart of rows per partition, over a band that shows which task reads which.
//!
//! The SVG is put into the page as markup, so it is made from numbers alone: a [`Shuffle`] holds
//! none of the learner's text.

use std::ops::Range;

use kindling_protocol::trace::Shuffle;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::figures::reads;
use crate::pictures::canvas::{
    ACCENT, BANDS, CHARACTER_WIDTH, Canvas, Drawn, GRID, draw_svg, font,
};
use crate::quantity::number;

const HEIGHT: u32 = 196;
const BAND: Range<i32> = 172..196;
const Y_STEPS: u64 = 4;
const MAX_BAR_WIDTH: i32 = 56;

/// `counted` titles the axis: "Rows".
pub fn chart(shuffle: &Shuffle, counted: &str, width: u32) -> Drawn<String> {
    draw_svg((width, HEIGHT), |canvas| {
        let axis = bars(canvas, &shuffle.rows, counted)?;
        partition_labels(canvas, &axis)?;
        readers(canvas, &axis, shuffle)
    })
}

/// Where the partitions lie, from left to right.
struct Axis {
    pixels: Range<i32>,
    partitions: usize,
    baseline: i32,
}

impl Axis {
    fn width(&self) -> usize {
        self.pixels.len().max(1)
    }

    /// The left edge of `partition`.
    fn x(&self, partition: usize) -> i32 {
        let share = partition as f64 / self.partitions.max(1) as f64;
        self.pixels.start + (share * self.width() as f64).round() as i32
    }

    fn middle(&self, partitions: Range<usize>) -> i32 {
        (self.x(partitions.start) + self.x(partitions.end)) / 2
    }
}

fn bars(canvas: &Canvas, rows: &[u64], counted: &str) -> Drawn<Axis> {
    let fullest = rows.iter().copied().max().unwrap_or(0).max(1);
    let tallest = fullest.next_multiple_of(round_step(fullest, Y_STEPS));
    let label_width = CHARACTER_WIDTH * number(tallest).len() as i32 + 10;
    let mut chart = ChartBuilder::on(canvas)
        .margin_top(24)
        .margin_bottom(HEIGHT as i32 - BAND.start + 24)
        .y_label_area_size(label_width.max(68))
        .build_cartesian_2d(0..1, 0..tallest)?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .y_labels(Y_STEPS as usize + 1)
        // Asked for no minor lines at all, plotters looks for them for ever.
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .y_label_formatter(&|&rows| number(rows))
        .label_style(font(HPos::Right))
        .axis_style(TRANSPARENT)
        .bold_line_style(GRID)
        .draw()?;
    let (pixels, _) = chart.plotting_area().get_pixel_range();
    let y = |rows: u64| chart.backend_coord(&(0, rows)).1;
    let axis = Axis {
        pixels,
        partitions: rows.len(),
        baseline: y(0),
    };

    // With more partitions than pixels, a bar stands for the fullest of some neighbours.
    let per_bar = rows.len().div_ceil(axis.width()).max(1);
    let heading = match per_bar {
        1 => counted.to_string(),
        _ => format!("{counted} in the fullest of each {per_bar} partitions"),
    };
    canvas.draw_text(&heading, &font(HPos::Left), (0, 7))?;
    let pitch = (axis.width() * per_bar) as f64 / rows.len() as f64;
    let bar_width = ((pitch * 0.8) as i32).clamp(1, MAX_BAR_WIDTH);
    for (bar, neighbours) in rows.chunks(per_bar).enumerate() {
        if let Some(&fullest @ 1..) = neighbours.iter().max() {
            let first = bar * per_bar;
            let left = axis.middle(first..first + neighbours.len()) - bar_width / 2;
            // Beside a huge partition, a small one must not look empty.
            let top = y(fullest).min(axis.baseline - 2);
            let corners = [(left, top), (left + bar_width, axis.baseline)];
            canvas.draw(&Rectangle::new(corners, ACCENT.filled()))?;
        }
    }
    Ok(axis)
}

fn partition_labels(canvas: &Canvas, axis: &Axis) -> Drawn {
    let y = axis.baseline + 13;
    canvas.draw_text("Partition", &font(HPos::Left), (0, y))?;
    let most_labels = (axis.width() / 56).max(1);
    let step = round_step(axis.partitions as u64, most_labels as u64);
    for partition in (0..axis.partitions).step_by(step as usize) {
        let x = axis.middle(partition..partition + 1);
        canvas.draw_text(&number(partition as u64), &font(HPos::Center), (x, y))?;
    }
    Ok(())
}

/// A block under the partitions of each task, with the longest label that fits in it.
fn readers(canvas: &Canvas, axis: &Axis, shuffle: &Shuffle) -> Drawn {
    let y = (BAND.start + BAND.end) / 2;
    canvas.draw_text("Read by", &font(HPos::Left), (0, y))?;
    let blocks = reads(shuffle).enumerate();
    let visible = blocks.filter(|(_, read)| axis.x(read.start) < axis.x(read.end));
    for ((task, read), color) in visible.zip(BANDS.iter().cycle()) {
        let (left, right) = (axis.x(read.start), axis.x(read.end));
        canvas.draw(&Rectangle::new(
            [(left, BAND.start), (right, BAND.end)],
            color.filled(),
        ))?;
        let merged = (read.len() > 1)
            .then(|| format!("task {task}: partitions {} to {}", read.start, read.end - 1));
        let mut labels = merged
            .into_iter()
            .chain([format!("task {task}"), task.to_string()]);
        let fits = |label: &String| CHARACTER_WIDTH * (label.len() as i32 + 1) <= right - left;
        if let Some(label) = labels.find(fits) {
            canvas.draw_text(&label, &font(HPos::Center), (axis.middle(read), y))?;
        }
    }
    Ok(())
}

/// The least of 1, 2, 5, 10, 20... that covers `range` in at most `steps` steps.
fn round_step(range: u64, steps: u64) -> u64 {
    let mut round = (0..19).flat_map(|power| [1, 2, 5].map(|n| n * 10_u64.pow(power)));
    let step = round.find(|&step| range.div_ceil(step) <= steps);
    step.unwrap_or(range)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::group_by;

    fn bar_heights(svg: &str) -> Vec<u32> {
        let bars = svg.lines().filter(|line| line.contains("fill=\"#C2410C\""));
        let height = |bar: &str| {
            bar.split("height=\"")
                .nth(1)?
                .split('"')
                .next()?
                .parse()
                .ok()
        };
        bars.map(|bar| height(bar).unwrap()).collect()
    }

    #[test]
    fn bars_are_in_proportion_and_merged_partitions_are_named() {
        let svg = chart(&group_by().shuffles[0], "Rows", 700).unwrap();
        let heights = bar_heights(&svg);
        assert_eq!(heights.len(), 2);
        assert!(heights[0].abs_diff(2 * heights[1]) <= 2);
        assert!(svg.contains("task 0: partitions 0 to 2"));
        assert!(svg.contains("task 1: partitions 3 to 4"));
    }

    #[test]
    fn the_drawing_stays_small_however_many_partitions_there_are() {
        for partitions in [0, 1, 200, 100_000] {
            let shuffle = Shuffle {
                rows: vec![3; partitions],
                bytes: vec![30; partitions],
                read_starts: (0..partitions).collect(),
                ..Shuffle::default()
            };
            let svg = chart(&shuffle, "Rows", 320).unwrap();
            assert!((partitions.min(200)..=320).contains(&bar_heights(&svg).len()));
            assert!(svg.lines().count() < 1_000);
        }
    }
}

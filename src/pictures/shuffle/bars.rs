//! The partitions, as vessels that their rows fill, key upon key.

use kindling_protocol::quantity::{count, number, size};

use super::chart::Chart;
use super::columns::Column;
use super::figures::key_name;
use super::reads::named;
use crate::pictures::sketch::axis::{label_apart, round_step};
use crate::pictures::sketch::{Sketch, Span, capital, text_width};

const HEIGHT: f64 = 132.0;
/// Above the tallest bar, for its number.
const HEADROOM: f64 = 20.0;
/// Beside a huge partition, a small one must not look empty.
const LOWEST_BAR: f64 = 2.0;
const THINNEST_VESSEL: f64 = 6.0;
const NARROWEST_SIZED: f64 = 20.0;
const LINE_HEIGHT: f64 = 18.0;
/// With more bars than this, the axis has round numbers and not those of the bars.
const MOST_NUMBERED: usize = 40;

struct Scale {
    top: f64,
    baseline: f64,
    most: u64,
    /// Only where the fullest is well above it.
    median: Option<u64>,
}

impl Scale {
    fn height(&self, rows: u64) -> f64 {
        (HEIGHT - HEADROOM) * rows as f64 / self.most.max(1) as f64
    }

    fn y(&self, rows: u64) -> f64 {
        self.baseline - self.height(rows)
    }

    fn bar_height(&self, rows: u64) -> f64 {
        self.height(rows).max(LOWEST_BAR)
    }
}

pub fn draw(sketch: &mut Sketch, chart: &Chart) {
    let (most, median) = (
        chart.subject.rows_in(chart.subject.fullest()),
        chart.subject.median(),
    );
    let scale = Scale {
        top: sketch.height,
        baseline: sketch.height + HEIGHT,
        most,
        median: (median > 0 && most >= 2 * median).then_some(median),
    };
    grid(sketch, chart, &scale);
    for column in &chart.columns.all {
        vessel(sketch, chart, column, &scale);
    }
    if let Some(y) = scale.median.map(|rows| scale.y(rows)) {
        let room = chart.columns.room;
        sketch.path("median", level(room, y));
        sketch.label(
            "median end",
            room.left - 6.0,
            y.min(scale.baseline - 3.0),
            "median",
        );
    }
    for column in chart.columns.filled() {
        bar(sketch, chart, column, &scale);
    }
    totals(sketch, chart, &scale);
    sketch.height = scale.baseline + 5.0;
    partition_numbers(sketch, chart);
    sizes(sketch, chart);
}

fn vessel(sketch: &mut Sketch, chart: &Chart, column: &Column, scale: &Scale) {
    let (subject, span) = (chart.subject, column.span);
    let name = capital(&named("partition", &column.partitions));
    let area = column.bar().down(scale.top, HEIGHT);
    if column.rows > 0 {
        let rows = count(column.rows, subject.noun());
        let held = format!("{rows}, {}", size(subject.bytes_in(column.fullest)));
        let tip = match column.partitions.len() {
            1 => format!("{name}: {held}"),
            _ => format!("{name}. The fullest is {}: {held}", column.fullest),
        };
        let is_followed = |partition| column.partitions.contains(&partition);
        let class = match chart.followed_partition().is_some_and(is_followed) {
            true => "vessel followed",
            // So many thin ones would be a grey wall. This one is there only for its tip.
            false if span.width < THINNEST_VESSEL => "vessel unseen",
            false => "vessel",
        };
        sketch.rect(class, area, 3.0).tip(tip);
    } else if column.is_roomy() {
        let tip = format!("{name}: empty");
        sketch.rect("vessel empty", area, 3.0).tip(tip);
        sketch.label_within(
            "note",
            area.across,
            scale.baseline - 12.0,
            &["empty".into()],
        );
    } else {
        let area = span.down(scale.baseline - 3.0, 6.0);
        sketch
            .rect("hollow", area, 3.0)
            .tip(format!("{name}: empty"));
        let choices = [format!("{} empty", number(column.partitions.len() as u64))];
        sketch.label_within("note", span, scale.baseline - 12.0, &choices);
    }
}

fn grid(sketch: &mut Sketch, chart: &Chart, scale: &Scale) {
    let (subject, room) = (chart.subject, chart.columns.room);
    let counted = capital(subject.noun()) + "s";
    sketch.label("heading", 0.0, scale.top + 2.0, counted);
    let step = round_step(scale.most, 4);
    for rows in (0..=scale.most / step).map(|steps| steps * step) {
        let y = scale.y(rows);
        sketch.path("grid", level(room, y));
        if scale
            .median
            .is_none_or(|median| (scale.y(median) - y).abs() > 12.0)
        {
            sketch.label("end", room.left - 6.0, y, number(rows));
        }
    }
}

fn level(room: Span, y: f64) -> String {
    format!("M{:.1} {y:.1}H{:.1}", room.left, room.right())
}

fn bar(sketch: &mut Sketch, chart: &Chart, column: &Column, scale: &Scale) {
    let keys = chart.keys();
    let keys = keys.filter(|(_, key)| key.partition == column.fullest);
    let mut parts = Vec::from_iter(keys.map(|(id, key)| (Some(id), key_name(key), key.rows)));
    let others = column
        .rows
        .saturating_sub(parts.iter().map(|it| it.2).sum());
    if others > 0 {
        let name = match chart.subject.shuffle.keys.is_empty() {
            true => "In all",
            false => "Other keys",
        };
        parts.push((None, name.to_string(), others));
    }
    let mut y = scale.baseline;
    for (key, name, rows) in parts {
        let height = scale.bar_height(column.rows) * rows as f64 / column.rows as f64;
        y -= height;
        let paint = chart.paint(key);
        let rows = count(rows, chart.subject.noun());
        sketch
            .rect(&format!("bar {paint}"), column.bar().down(y, height), 0.0)
            .tip(format!("{name}: {rows} in partition {}", column.fullest))
            .picks(key);
        // Colour alone must not tell keys apart.
        if key.is_some() && height >= 14.0 {
            // A bare number would be taken for a count.
            let name = match name.parse::<f64>() {
                Ok(_) => format!("key {name}"),
                Err(_) => name,
            };
            let class = format!("on-bar {paint}");
            sketch.label_within(&class, column.bar(), y + height / 2.0, &[name]);
        }
    }
}

/// The number on every bar, or where they do not all fit, on the tallest alone.
fn totals(sketch: &mut Sketch, chart: &Chart, scale: &Scale) {
    let (columns, fullest) = (&chart.columns, chart.subject.fullest());
    let fits = |column: &Column| text_width(&number(column.rows)) + 2.0 <= column.span.width;
    let all_fit = columns.filled().all(fits);
    for column in columns
        .filled()
        .filter(|it| all_fit || it.fullest == fullest)
    {
        let y = scale.baseline - scale.bar_height(column.rows) - 9.0;
        let label = (column.span.middle(), number(column.rows));
        label_apart(sketch, "total strong", columns.room, y, [label]);
    }
}

fn partition_numbers(sketch: &mut Sketch, chart: &Chart) {
    let (columns, y) = (&chart.columns, sketch.height + LINE_HEIGHT / 2.0);
    sketch.label("heading", 0.0, y, "Partition");
    let mut partitions = Vec::from_iter(chart.followed_partition());
    partitions.extend(columns.filled().next().map(|_| chart.subject.fullest()));
    if (1..=MOST_NUMBERED).contains(&columns.filled().count()) {
        let shown = columns.all.iter().filter(|it| it.rows > 0 || it.is_roomy());
        partitions.extend(shown.map(|column| column.fullest));
    } else {
        let all = chart.subject.shuffle.rows.len();
        let step = round_step(all as u64, (columns.room.width / 50.0) as u64);
        partitions.extend((0..all).step_by(step as usize));
    }
    let label = |it: usize| (columns.span_of(&(it..it + 1)).middle(), it.to_string());
    let labels = partitions.into_iter().map(label);
    label_apart(sketch, "partition", columns.room, y, labels);
    sketch.height += LINE_HEIGHT;
}

/// Under as many of the wider bars as there is room for, and always under the fullest.
fn sizes(sketch: &mut Sketch, chart: &Chart) {
    let (columns, fullest) = (&chart.columns, chart.subject.fullest());
    let is_shown = |it: &&Column| it.fullest == fullest || it.span.width >= NARROWEST_SIZED;
    let mut shown = Vec::from_iter(columns.filled().filter(is_shown));
    if shown.is_empty() {
        return;
    }
    shown.sort_by_key(|column| column.fullest != fullest);
    let label = |it: &Column| (it.span.middle(), size(chart.subject.bytes_in(it.fullest)));
    let y = sketch.height + LINE_HEIGHT / 2.0;
    sketch.label("heading", 0.0, y, "Size");
    label_apart(
        sketch,
        "size",
        columns.room,
        y,
        shown.into_iter().map(label),
    );
    sketch.height += LINE_HEIGHT;
}

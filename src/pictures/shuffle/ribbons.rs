//! The map tasks, and the ribbons that run from each down to the partitions that it wrote to.
//!
//! At either end, a ribbon's width is in proportion to its rows.

use std::collections::BTreeMap;

use kindling_protocol::quantity::{count, number};

use super::chart::Chart;
use super::figures::key_name;
use super::reads::{named, numbered};
use super::senders::{Sender, senders};
use crate::pictures::sketch::{Sketch, Span, capital};

const BOX_HEIGHT: f64 = 36.0;
const DROP: f64 = 96.0;
const WIDEST_BOX: f64 = 150.0;
const NARROWEST_LABELLED: f64 = 17.0;
/// More ribbons than this are only a haze, so those without a key are bundled.
const MOST_RIBBONS: usize = 260;
/// A ribbon is widened to be seen, but the more senders there are, the less: together they would
/// make a rare key look common.
const THINNEST: f64 = 0.7;
const THINNEST_TOGETHER: f64 = 4.0;

/// Rows that one sender wrote to one mouth.
struct Flow {
    sender: usize,
    mouth: usize,
    key: Option<usize>,
    rows: u64,
}

/// Where ribbons end: over each column's bar, and after those, over each bundle of columns.
struct Mouths {
    spans: Vec<Span>,
    /// For each column, the mouth that takes its rows of no named key.
    of_others: Vec<usize>,
}

/// Gives a note on each thing that it had to simplify.
pub fn draw(sketch: &mut Sketch, chart: &Chart) -> Vec<String> {
    let senders = senders(chart.subject);
    let slots = slots(&senders, chart.columns.room);
    let mouths = mouths(chart, senders.len());
    let mut flows = flows(chart, &senders, &mouths);
    let columns = chart.columns.all.len();
    let mut notes = Vec::new();
    if let [_, .., rest] = &senders[..]
        && rest.tasks.len() > 1
    {
        let tasks = named("map task", &rest.tasks);
        notes.push(format!("The last box is {tasks}, not to scale."));
    }
    if flows.iter().any(|flow| flow.mouth >= columns) {
        notes.push("Ribbons to neighbouring partitions are bundled.".to_string());
    }

    let top = sketch.height + 1.0;
    let tasks = count(chart.subject.map_tasks() as u64, "map task");
    for (line, word) in tasks.split(' ').enumerate() {
        sketch.label("heading", 0.0, top + 6.0 + 12.0 * line as f64, word);
    }
    flows.sort_by(|a, b| {
        let place = |flow: &Flow| mouths.spans[flow.mouth].middle();
        place(a).total_cmp(&place(b))
    });
    let sender_scale = |index: usize| usize::from(senders[index].tasks.len() > 1);
    let starts = share_out(&flows, &slots, |flow| flow.sender, sender_scale);
    let mouth_scale = |index| usize::from(index >= columns);
    let ends = share_out(&flows, &mouths.spans, |flow| flow.mouth, mouth_scale);

    // One path for each colour keeps the page light. The followed key's is drawn last, on top.
    let mut paths: BTreeMap<_, (String, u64)> = BTreeMap::new();
    for ((flow, start), end) in flows.iter().zip(starts).zip(ends) {
        let is_followed = flow.key.is_some() && flow.key == chart.followed;
        let (outline, rows) = paths.entry((is_followed, flow.key)).or_default();
        let least = match is_followed {
            true => THINNEST,
            false => THINNEST.min(THINNEST_TOGETHER / senders.len() as f64),
        };
        let [start, end] = [start, end].map(|it| it.resized(it.width.max(least)));
        *outline += &ribbon(start, end, top + BOX_HEIGHT);
        *rows += flow.rows;
    }
    let (keys, noun) = (&chart.subject.shuffle.keys, chart.subject.noun());
    for ((_, key), (outline, rows)) in paths {
        let name = match key.and_then(|key| keys.get(key)) {
            Some(key) => key_name(key),
            None if keys.is_empty() => "In all".to_string(),
            None => "Other keys".to_string(),
        };
        sketch
            .path(&format!("ribbon {}", chart.paint(key)), outline)
            .tip(format!("{name}: {}", count(rows, noun)))
            .picks(key);
    }
    for (sender, slot) in senders.iter().zip(slots) {
        sender_box(sketch, chart, sender, slot, top);
    }
    sketch.height = top + BOX_HEIGHT + DROP;
    notes
}

/// The box of several tasks is as wide as a few of the others.
fn slots(senders: &[Sender], room: Span) -> Vec<Span> {
    let weight = |sender: &Sender| sender.tasks.len().min(senders.len().div_ceil(3)) as f64;
    let pitch = room.width / senders.iter().map(weight).sum::<f64>();
    let mut left = room.left;
    let slot = |sender| {
        let slot = Span::new(left, pitch * weight(sender));
        left = slot.right();
        slot.resized((slot.width - (pitch * 0.15).min(10.0)).min(WIDEST_BOX))
    };
    senders.iter().map(slot).collect()
}

fn mouths(chart: &Chart, senders: usize) -> Mouths {
    let columns = &chart.columns.all;
    let mut mouths = Mouths {
        spans: columns.iter().map(|column| column.bar()).collect(),
        of_others: (0..columns.len()).collect(),
    };
    let filled = Vec::from_iter((0..columns.len()).filter(|&index| columns[index].rows > 0));
    let per_bundle = filled
        .len()
        .div_ceil((MOST_RIBBONS / senders.max(1)).max(1));
    if per_bundle > 1 {
        for bundle in filled.chunks(per_bundle) {
            let (first, last) = (bundle[0], bundle[bundle.len() - 1]);
            mouths.of_others[first..=last].fill(mouths.spans.len());
            let span = Span::between(mouths.spans[first].left, mouths.spans[last].right());
            mouths.spans.push(span);
        }
    }
    mouths
}

fn flows(chart: &Chart, senders: &[Sender], mouths: &Mouths) -> Vec<Flow> {
    let mouth_of_others = |partition| mouths.of_others.get(chart.columns.index_of(partition));
    let mut flows = Vec::new();
    for (index, sender) in senders.iter().enumerate() {
        let mut add = |mouth, key, rows| {
            flows.push(Flow {
                sender: index,
                mouth,
                key,
                rows,
            });
        };
        let mut others = vec![0; mouths.spans.len()];
        for &(partition, rows) in &sender.rows {
            if let Some(&mouth) = mouth_of_others(partition) {
                others[mouth] += rows;
            }
        }
        for (id, key) in chart.keys() {
            if let Some(&mouth) = mouth_of_others(key.partition) {
                let rows = sender.rows_with(id);
                others[mouth] = others[mouth].saturating_sub(rows);
                add(chart.columns.index_of(key.partition), Some(id), rows);
            }
        }
        for (mouth, rows) in others.into_iter().enumerate() {
            add(mouth, None, rows);
        }
    }
    flows.retain(|flow| flow.rows > 0);
    // So that the ribbons of one key arrive side by side.
    flows.sort_by_key(|flow| flow.key);
    flows
}

/// Lays the flows side by side in the middle of their places. Places are on one of two scales,
/// and each scale is the largest at which all of its places hold their flows.
fn share_out(
    flows: &[Flow],
    places: &[Span],
    place_of: impl Fn(&Flow) -> usize,
    scale_of: impl Fn(usize) -> usize,
) -> Vec<Span> {
    let mut totals = vec![0.0; places.len()];
    for flow in flows {
        totals[place_of(flow)] += flow.rows as f64;
    }
    let mut scales = [f64::MAX; 2];
    for (index, (place, total)) in places.iter().zip(&totals).enumerate() {
        let scale = &mut scales[scale_of(index)];
        *scale = scale.min(place.width * 0.92 / total);
    }
    let mut used = vec![0.0; places.len()];
    let end = |flow: &Flow| {
        let (index, rows) = (place_of(flow), flow.rows as f64);
        let scale = scales[scale_of(index)];
        let left = places[index].middle() + (used[index] - totals[index] / 2.0) * scale;
        used[index] += rows;
        Span::new(left, rows * scale)
    };
    flows.iter().map(end).collect()
}

fn ribbon(start: Span, end: Span, top: f64) -> String {
    let (middle, bottom) = (top + DROP / 2.0, top + DROP);
    let (a, b, c, d) = (start.left, end.left, end.right(), start.right());
    format!(
        "M{a:.1} {top}C{a:.1} {middle} {b:.1} {middle} {b:.1} {bottom}\
         H{c:.1}C{c:.1} {middle} {d:.1} {middle} {d:.1} {top}Z"
    )
}

fn sender_box(sketch: &mut Sketch, chart: &Chart, sender: &Sender, slot: Span, top: f64) {
    let (name, rows) = (named("task", &sender.tasks), sender.total());
    let all = count(rows, chart.subject.noun());
    let written = match chart.followed.map(|key| sender.rows_with(key)) {
        Some(own) => [format!("{} of {all}", number(own)), number(own)],
        None => [all.clone(), number(rows)],
    };
    sketch
        .rect("sender", slot.down(top, BOX_HEIGHT), 6.0)
        .tip(format!("{} wrote {all}", capital(&name)));
    if slot.width >= NARROWEST_LABELLED {
        sketch.label_within("strong", slot, top + 11.0, &[name, numbered(&sender.tasks)]);
        sketch.label_within("written", slot, top + 25.0, &written);
    }
}

//! A graph as a column of cards, which fits any width however the graph branches.
//!
//! An arrow to the next card goes straight down. Any other goes round by a lane on the left.

use std::ops::Range;

use super::cells::Cells;
use crate::pictures::sketch::{Sketch, Span, lines, text_width};

const PADDING: f64 = 10.0;
const LINE_HEIGHT: f64 = 16.0;
const GAP: f64 = 26.0;
const LANE: f64 = 12.0;
/// How far from a card's left side its arrows leave.
const STEM: f64 = 20.0;

#[derive(Default)]
pub struct Card {
    pub title: String,
    /// At the right of the title, if there is room, and else under it.
    pub note: String,
    pub texts: Vec<String>,
    pub cells: Vec<Cells>,
    pub class: String,
    pub pick: Option<usize>,
    /// The earlier cards that it reads.
    pub inputs: Vec<usize>,
    /// What leaves it, and whether that crosses to another stage.
    pub output: String,
    pub ends_stage: bool,
}

pub fn draw(cards: &[Card], width: f64) -> Sketch {
    let readers: Vec<_> = (0..cards.len()).map(|it| readers(cards, it)).collect();
    let lanes = lanes(&readers);
    let lane_count = lanes.iter().flatten().max().map_or(0, |last| last + 1) as f64;
    let gutter = (LANE * lane_count).min(width / 6.0);
    let left = 1.0 + if lane_count > 0.0 { gutter + 6.0 } else { 0.0 };
    let across = Span::between(left, width - 1.0);

    let mut sketch = Sketch::new(width);
    let (mut top, mut places) = (1.0, Vec::new());
    for card in cards {
        let bottom = draw_card(&mut sketch, card, across, top);
        places.push(top..bottom);
        (sketch.height, top) = (bottom + 1.0, bottom + GAP);
    }
    for (index, card) in cards.iter().enumerate() {
        let (bottom, stem) = (places[index].end, left + STEM);
        let class = if card.ends_stage { "link wide" } else { "link" };
        for &reader in &readers[index] {
            let top = places[reader].start;
            let outline = match lanes[index].filter(|_| reader > index + 1) {
                None => format!("M{stem} {bottom}V{top}m-4 -6l4 5l4 -5"),
                Some(lane) => {
                    let x = left - 6.0 - gutter * (lane + 1) as f64 / lane_count;
                    let (turn, y) = (bottom + GAP / 2.0, top + PADDING + LINE_HEIGHT / 2.0);
                    format!("M{stem} {bottom}V{turn}H{x:.1}V{y}H{left}m-6 -4l5 4l-5 4")
                }
            };
            sketch
                .path(class, outline)
                .tip(format!("{} to {}", card.title, cards[reader].title));
        }
        if !readers[index].is_empty() {
            let output = lines(&card.output, width - stem - 10.0, 1).concat();
            sketch.label("output", stem + 10.0, bottom + GAP / 2.0, output);
        }
    }
    sketch
}

fn readers(cards: &[Card], index: usize) -> Vec<usize> {
    let later = index + 1..cards.len();
    Vec::from_iter(later.filter(|&it| cards[it].inputs.contains(&index)))
}

/// The lane of each card whose arrows need one. Short ways get the inner lanes, so few cross.
fn lanes(readers: &[Vec<usize>]) -> Vec<Option<usize>> {
    let way = |(index, readers): (usize, &Vec<usize>)| Some(index..*readers.last()?);
    let ways = readers.iter().enumerate().filter_map(way);
    let mut ways = Vec::from_iter(ways.filter(|way| way.len() > 1));
    ways.sort_by_key(Range::len);
    let mut lanes = vec![None; readers.len()];
    for (done, way) in ways.iter().enumerate() {
        let earlier = ways[..done].iter();
        let beside = earlier.filter(|other| other.start < way.end && way.start < other.end);
        let taken = Vec::from_iter(beside.map(|other| lanes[other.start]));
        lanes[way.start] = (0..=taken.len()).find(|&lane| !taken.contains(&Some(lane)));
    }
    lanes
}

/// Gives its bottom.
fn draw_card(sketch: &mut Sketch, card: &Card, across: Span, top: f64) -> f64 {
    let first_mark = sketch.marks.len();
    let room = across.resized(across.width - 2.0 * PADDING);
    let mut y = top + PADDING;
    let title = lines(&card.title, room.width / 1.25, 1).concat();
    let has_room = text_width(&title) * 1.25 + text_width(&card.note) + 8.0 <= room.width;
    sketch.label("title", room.left, y + 7.0, title);
    if has_room {
        sketch.label("note end", room.right(), y + 7.0, &card.note);
    }
    y += LINE_HEIGHT;
    let texts = (!has_room).then_some(&card.note).into_iter();
    for line in texts
        .chain(&card.texts)
        .flat_map(|text| lines(text, room.width, 3))
    {
        sketch.label("work", room.left, y + 9.0, line);
        y += LINE_HEIGHT;
    }
    for cells in &card.cells {
        y += 6.0 + cells.draw(sketch, room, y + 6.0);
    }
    let bottom = y + PADDING;
    let class = format!("frame {}", card.class);
    sketch.rect(&class, across.down(top, bottom - top), 8.0);
    sketch.put_behind(first_mark);
    for mark in &mut sketch.marks[first_mark..] {
        mark.picks(card.pick);
    }
    bottom
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ways_that_pass_the_same_card_have_lanes_of_their_own() {
        let readers = [vec![4], vec![3], vec![3], vec![4], vec![6], vec![6], vec![]];
        assert_eq!(
            lanes(&readers),
            [Some(1), Some(0), None, None, Some(0), None, None]
        );
    }

    #[test]
    fn two_hundred_inputs_leave_most_of_the_width_to_the_cards() {
        let mut cards = Vec::from_iter((0..=200).map(|_| Card::default()));
        cards[200].inputs = (0..200).collect();
        let sketch = draw(&cards, 300.0);
        sketch.assert_within_bounds();
        assert_eq!(sketch.of_class("link").count(), 200);
        let frames = sketch.areas("frame");
        assert!(frames[0].across.width > 240.0);
        assert!(frames.is_sorted_by(|a, b| a.top + a.height < b.top));
    }
}

use kindling_protocol::trace::{Query, SkippedStage};

use super::*;
use crate::pictures::plan::cards::cards;
use crate::pictures::samples::{
    broadcast_join, group_by, join_and_union, query, reused_exchange, star_join,
};

fn overlap(a: Rect, b: Rect) -> bool {
    a.x < b.right() && b.x < a.right() && a.y < b.bottom() && b.y < a.bottom()
}

fn span((x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> Rect {
    Rect::sized((x1 - x2).abs(), (y1 - y2).abs()).moved(x1.min(x2), y1.min(y2))
}

fn assert_tidy(cards: &[Card], layout: &Layout) {
    let edges: usize = cards.iter().map(|card| card.children.len()).sum();
    assert_eq!(layout.arrows.len(), edges + 1);
    let steps = || (layout.arrows.iter()).flat_map(|arrow| arrow.points.windows(2));
    for (face, card) in layout.faces.iter().zip(cards) {
        let touches = |rect| overlap(face.rect, rect);
        let frames = layout.frames.iter().filter(|frame| touches(frame.rect));
        let stages: Vec<_> = frames.map(|frame| frame.stage).collect();
        assert_eq!(stages, [card.stage]);
        let touched = layout.faces.iter().filter(|other| touches(other.rect));
        assert_eq!(touched.count(), 1);
        assert!(steps().all(|step| !touches(span(step[0], step[1]))));
    }
    for step in steps() {
        let [(x1, y1), (x2, y2)] = [step[0], step[1]];
        assert!(x1 == x2 || y1 == y2, "{step:?} is slanted");
        assert!((0.0..=layout.width).contains(&x2) && (0.0..=layout.height).contains(&y2));
    }
}

fn with_a_skipped_stage() -> Query {
    let mut job = query(
        &[("ShuffledRDD", &[], 0, 9), ("PythonRDD", &[0], 0, 2)],
        &[2],
    );
    job.skipped.push(SkippedStage::default());
    job
}

#[test]
fn cards_lie_in_their_own_stage_and_clear_of_each_other_and_of_arrows() {
    let forked = query(
        &[
            ("PythonRDD", &[], 0, 1),
            ("PythonRDD", &[0], 0, 1),
            ("UnionRDD", &[0, 1, 1], 0, 3),
        ],
        &[3],
    );
    let plans = [
        join_and_union(),
        broadcast_join(),
        reused_exchange(),
        star_join(4),
        with_a_skipped_stage(),
        forked,
    ];
    for cards in plans.iter().map(cards) {
        for arrangement in [
            Arrangement::Tree(Flow::Across),
            Arrangement::Tree(Flow::Down),
            Arrangement::Stack,
        ] {
            assert_tidy(&cards, &Layout::new(&cards, arrangement, 200.0));
        }
    }
}

#[test]
fn stages_go_across_until_there_is_no_room() {
    let cards = cards(&group_by());
    let (wide, narrow) = (Layout::fit(&cards, 700.0), Layout::fit(&cards, 320.0));
    assert!(wide.frames[0].rect.right() < wide.frames[1].rect.x && wide.width <= 700.0);
    assert!(narrow.frames[0].rect.bottom() < narrow.frames[1].rect.y && narrow.width <= 320.0);
}

#[test]
fn a_join_of_five_tables_fits_a_phone() {
    assert!(Layout::fit(&cards(&star_join(4)), 300.0).width <= 300.0);
}

#[test]
fn a_reused_exchange_is_drawn_once_with_an_arrow_to_each_reader() {
    let cards = cards(&reused_exchange());
    let layout = Layout::fit(&cards, 700.0);
    let start = foot(layout.faces[1].rect);
    let leaving = (layout.arrows.iter()).filter(|arrow| arrow.points[0] == start);
    assert_eq!((layout.frames.len(), leaving.count()), (2, 2));
}

#[test]
fn a_plan_may_be_empty_or_large_or_very_deep() {
    assert!(Layout::fit(&[], 700.0).faces.is_empty());
    let large = cards(&star_join(70));
    assert_tidy(&large, &Layout::fit(&large, 700.0));
    let mut deep = query(&vec![("Project", &[][..], 0, 1); 50_000], &[1]);
    for (id, node) in deep.nodes.iter_mut().enumerate().skip(1) {
        node.children.push(id - 1);
    }
    assert_eq!(Layout::fit(&cards(&deep), 700.0).arrows.len(), 50_000);
}

//! Puts the stages of a plan one under another. Arrows pass those in between in lanes on the left.

use super::arrows::{LANE, MAX_ENTRIES};
use super::tree::{Item, Rect};

const GAP: f64 = 24.0;

/// The place of each frame. The children of a frame are those that it reads, from left to right.
///
/// Also, for each child of each frame, the lane of its arrow. One from straight above needs none.
pub fn stack(frames: &[Item]) -> (Vec<Rect>, Vec<Vec<Option<f64>>>) {
    let order = order(frames);
    let mut position = vec![0; frames.len()];
    for (nth, &frame) in order.iter().enumerate() {
        position[frame] = nth;
    }

    // The nearest source gets the innermost lane, so that arrows nest and do not cross.
    let mut taken = vec![0; frames.len()];
    let mut lanes = vec![Vec::new(); frames.len()];
    for &frame in &order {
        for &child in frames[frame].children.iter().rev() {
            let passed = &mut taken[position[child]..position[frame]];
            let outermost = passed.iter().max().filter(|_| passed.len() > 1);
            let lane = outermost.map(|outermost| outermost + 1);
            lane.inspect(|&lane| passed.fill(lane));
            lanes[frame].insert(0, lane);
        }
    }
    let left = LANE * f64::from(taken.into_iter().max().unwrap_or(0));
    let x_of = |lane: &Option<u32>| lane.map(|lane| left + 1.0 - LANE * f64::from(lane));
    let lanes = lanes.iter().map(|own| own.iter().map(x_of).collect());

    let width = frames.iter().map(|frame| frame.width).fold(0.0, f64::max);
    let (mut rects, mut bottom) = (vec![Rect::default(); frames.len()], -GAP);
    for frame in order {
        let Item {
            height, children, ..
        } = &frames[frame];
        let top = bottom + GAP + LANE * children.len().min(MAX_ENTRIES) as f64;
        rects[frame] = Rect::sized(width, *height).moved(left, top);
        bottom = top + height;
    }
    (rects, lanes.collect())
}

/// Each frame comes straight after all that feeds it.
fn order(frames: &[Item]) -> Vec<usize> {
    let (mut order, mut is_met) = (Vec::new(), vec![false; frames.len()]);
    let mut pending = Vec::from_iter((0..frames.len()).map(|frame| (frame, false)));
    while let Some((frame, are_inputs_placed)) = pending.pop() {
        if are_inputs_placed {
            order.push(frame);
        } else if !std::mem::replace(&mut is_met[frame], true) {
            pending.push((frame, true));
            let children = frames[frame].children.iter().rev();
            pending.extend(children.map(|&child| (child, false)));
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_follows_its_inputs_and_longer_arrows_lie_further_out() {
        let frames = [vec![], vec![], vec![], vec![0, 1], vec![3, 2]].map(|children| Item {
            children,
            ..Item::default()
        });
        assert_eq!(order(&frames), [0, 1, 3, 2, 4]);
        assert_eq!(stack(&frames).1[3..], [[Some(1.0), None]; 2]);

        let frames = [vec![], vec![], vec![], vec![0, 1, 2]].map(|children| Item {
            children,
            ..Item::default()
        });
        assert_eq!(stack(&frames).1[3], [Some(1.0), Some(8.0), None]);
    }
}

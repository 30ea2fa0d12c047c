//! Where the labels of an axis go.

use super::{Sketch, Span, text_width};

/// The least of 1, 2, 5, 10, 20... that covers `range` in at most `steps` steps.
pub fn round_step(range: u64, steps: u64) -> u64 {
    let mut round = (0..19).flat_map(|power| [1, 2, 5].map(|n| n * 10_u64.pow(power)));
    let step = round.find(|&step| range.div_ceil(step) <= steps.max(1));
    step.unwrap_or(range)
}

/// Writes each text about its `x`, within `room`, and leaves out any that would touch an earlier one.
pub fn label_apart(
    sketch: &mut Sketch,
    class: &str,
    room: Span,
    y: f64,
    labels: impl IntoIterator<Item = (f64, String)>,
) {
    let mut taken: Vec<Span> = Vec::new();
    for (x, text) in labels {
        let width = text_width(&text);
        let left = (x - width / 2.0).min(room.right() - width).max(room.left);
        let place = Span::new(left, width);
        let touches = |other: &Span| left < other.right() + 3.0 && other.left < place.right() + 3.0;
        if !taken.iter().any(touches) {
            sketch.label(&format!("{class} middle"), place.middle(), y, text);
            taken.push(place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_round() {
        let steps = [0, 4, 9, 1_414].map(|range| round_step(range, 4));
        assert_eq!(steps, [1, 1, 5, 500]);
    }

    #[test]
    fn the_earlier_of_two_labels_that_touch_is_kept() {
        let mut sketch = Sketch::new(100.0);
        let labels = [(50.0, "17"), (45.0, "16"), (100.0, "199")];
        let labels = labels.map(|(x, text)| (x, text.to_string()));
        label_apart(&mut sketch, "tick", Span::new(0.0, 100.0), 0.0, labels);
        assert_eq!(sketch.texts("tick"), ["17", "199"]);
    }
}

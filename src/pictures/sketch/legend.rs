//! What the colours of a drawing mean. It is part of the drawing, so that a saved one has it too.

use super::{Sketch, Span, text_width};

const LINE_HEIGHT: f64 = 20.0;
const SWATCH: f64 = 10.0;

pub struct Entry {
    /// The classes of the marks that it explains.
    pub class: String,
    pub text: String,
    pub pick: Option<usize>,
}

impl Entry {
    pub fn new(class: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            class: class.into(),
            text: text.into(),
            pick: None,
        }
    }
}

pub fn draw(sketch: &mut Sketch, entries: Vec<Entry>) {
    if entries.is_empty() {
        return;
    }
    let (mut x, mut y) = (1.0, sketch.height + 8.0 + LINE_HEIGHT / 2.0);
    for Entry { class, text, pick } in entries {
        let width = SWATCH + 5.0 + text_width(&text);
        if x > 1.0 && x + width > sketch.width {
            (x, y) = (1.0, y + LINE_HEIGHT);
        }
        let swatch = Span::new(x, SWATCH).down(y - SWATCH / 2.0, SWATCH);
        sketch
            .rect(&format!("swatch {class}"), swatch, 2.0)
            .picks(pick);
        sketch
            .label("legend", x + SWATCH + 5.0, y, text)
            .picks(pick);
        x += width + 12.0;
    }
    sketch.height = y + LINE_HEIGHT / 2.0;
}

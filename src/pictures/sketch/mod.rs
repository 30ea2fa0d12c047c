//! A drawing as plain data: boxes, paths and labels, which a style sheet colours by their classes.

pub mod axis;
pub mod legend;
#[cfg(target_arch = "wasm32")]
pub mod view;

/// How many colours `.hue-0` and its like can tell apart.
pub const HUES: usize = 10;

/// Labels are 11 px high. Few of their letters are wider than this, in any common font.
pub const CHARACTER_WIDTH: f64 = 6.7;

#[derive(Debug, Default)]
pub struct Sketch {
    pub width: f64,
    /// As far down as has been drawn. Each part starts here, and moves it on.
    pub height: f64,
    pub marks: Vec<Mark>,
}

#[derive(Debug)]
pub struct Mark {
    pub shape: Shape,
    pub class: String,
    /// Shown under the pointer.
    pub tip: Option<String>,
    /// What a click on it chooses. A control beside the picture must offer the same.
    pub pick: Option<usize>,
}

#[derive(Debug)]
pub enum Shape {
    Box { area: Area, radius: f64 },
    Path(String),
    Label { x: f64, y: f64, text: String },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Area {
    pub across: Span,
    pub top: f64,
    pub height: f64,
}

/// A stretch from left to right.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Span {
    pub left: f64,
    pub width: f64,
}

impl Span {
    pub fn new(left: f64, width: f64) -> Self {
        Self { left, width }
    }

    pub fn between(left: f64, right: f64) -> Self {
        Self::new(left, right - left)
    }

    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn middle(self) -> f64 {
        self.left + self.width / 2.0
    }

    /// About the same middle.
    pub fn resized(self, width: f64) -> Self {
        Self::new(self.middle() - width / 2.0, width)
    }

    pub fn down(self, top: f64, height: f64) -> Area {
        Area {
            across: self,
            top,
            height,
        }
    }
}

impl Sketch {
    pub fn new(width: f64) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    pub fn rect(&mut self, class: &str, area: Area, radius: f64) -> &mut Mark {
        let radius = radius.min(area.across.width / 4.0);
        self.add(class, Shape::Box { area, radius })
    }

    pub fn path(&mut self, class: &str, outline: String) -> &mut Mark {
        self.add(class, Shape::Path(outline))
    }

    /// `y` is the middle of the line. The classes `middle` and `end` say which part of it is at `x`.
    pub fn label(&mut self, class: &str, x: f64, y: f64, text: impl Into<String>) -> &mut Mark {
        let (y, text) = (y + 4.0, text.into());
        self.add(class, Shape::Label { x, y, text })
    }

    /// Writes the first of `choices` that fits in the middle of `room`, if one does.
    pub fn label_within(&mut self, class: &str, room: Span, y: f64, choices: &[String]) {
        let fits = |text: &&String| text_width(text) + 2.0 <= room.width;
        if let Some(text) = choices.iter().find(fits) {
            self.label(&format!("{class} middle"), room.middle(), y, text);
        }
    }

    /// Writes `text` under what is there, on as many lines as it needs.
    pub fn paragraph(&mut self, class: &str, text: &str) {
        for line in lines(text, self.width, usize::MAX) {
            self.label(class, 0.0, self.height + 8.0, line);
            self.height += 16.0;
        }
    }

    /// Moves the last mark behind those from `first` on: a frame's size is known only at the end.
    pub fn put_behind(&mut self, first: usize) {
        self.marks[first..].rotate_right(1);
    }

    fn add(&mut self, class: &str, shape: Shape) -> &mut Mark {
        self.marks.push_mut(Mark {
            shape,
            class: class.to_string(),
            tip: None,
            pick: None,
        })
    }
}

impl Mark {
    pub fn tip(&mut self, tip: impl Into<String>) -> &mut Self {
        self.tip = Some(tip.into());
        self
    }

    pub fn picks(&mut self, pick: Option<usize>) -> &mut Self {
        self.pick = pick;
        self
    }
}

pub fn hue(index: usize) -> String {
    format!("hue-{}", index % HUES)
}

/// With its first letter a capital.
pub fn capital(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().map(|first| first.to_ascii_uppercase());
    first.into_iter().chain(letters).collect()
}

/// An estimate: only the browser can measure text.
pub fn text_width(text: &str) -> f64 {
    let width = |letter| match letter {
        ' ' | ',' | '.' | ':' | 'i' | 'l' => 0.55,
        'A'..='Z' | 'm' | 'w' => 1.25,
        '0'..='9' => 1.05,
        // From here on, most scripts are twice as wide.
        '\u{2E80}'.. => 2.0,
        _ => 1.0,
    };
    text.chars().map(width).sum::<f64>() * CHARACTER_WIDTH
}

/// At most `most` lines that each fit in `width`, ending in an ellipsis if there was more.
pub fn lines(text: &str, width: f64, most: usize) -> Vec<String> {
    super::plan::wrap::wrap(text, ((width / CHARACTER_WIDTH) as usize).max(2), most)
}

/// What the tests of a drawing ask about it.
#[cfg(test)]
impl Sketch {
    pub fn of_class(&self, class: &str) -> impl Iterator<Item = &Mark> {
        let has = |mark: &Mark, wanted| mark.class.split(' ').any(|own| own == wanted);
        let marks = self.marks.iter();
        marks.filter(move |mark| class.split(' ').all(|wanted| has(mark, wanted)))
    }

    pub fn areas(&self, class: &str) -> Vec<Area> {
        let area = |mark: &Mark| match mark.shape {
            Shape::Box { area, .. } => Some(area),
            _ => None,
        };
        self.of_class(class).filter_map(area).collect()
    }

    pub fn texts(&self, class: &str) -> Vec<&str> {
        let texts = self.of_class(class).filter_map(|mark| match &mark.shape {
            Shape::Label { text, .. } => Some(text.as_str()),
            _ => None,
        });
        texts.collect()
    }

    pub fn tips(&self, class: &str) -> Vec<&str> {
        let marks = self.of_class(class);
        marks.filter_map(|mark| mark.tip.as_deref()).collect()
    }

    /// Fails if a box sticks out of the drawing, or a size is not a number.
    pub fn assert_within_bounds(&self) {
        for mark in &self.marks {
            let is_within = match &mark.shape {
                Shape::Box { area, .. } => {
                    area.across.left >= -1.0
                        && area.across.width >= 0.0
                        && area.across.right() <= self.width + 1.0
                        && area.top + area.height <= self.height + 1.0
                }
                Shape::Path(outline) => !outline.contains("NaN") && !outline.contains("inf"),
                Shape::Label { x, y, .. } => *x <= self.width && *y <= self.height + 1.0,
            };
            assert!(is_within, "{mark:?}");
        }
    }
}

//! Places the boxes of a tree so that none overlap, each parent straight after its children.
//!
//! Every subtree gets a strip of its own, so the way into a leaf is always clear. There is no
//! recursion, so a deep plan cannot overflow the stack.

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

/// The way from children to their parent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    /// Downwards, with a parent centred under its children.
    Down,
    /// Left to right, with a parent level with its first child.
    Across,
}

/// A box to place. Its children come before it in the list, so the root is last.
pub struct Item {
    pub width: f64,
    pub height: f64,
    pub children: Vec<usize>,
}

/// The space between a parent and its children, and between one child and the next.
#[derive(Debug, Clone, Copy)]
pub struct Gaps {
    pub level: f64,
    pub sibling: f64,
}

/// The place of each item, and the rectangle at the origin that holds them all.
pub fn place(items: &[Item], flow: Flow, gaps: Gaps) -> (Vec<Rect>, Rect) {
    // Work as if the flow were downwards, and turn the result if it is not.
    let turn = |rect: Rect| match flow {
        Flow::Down => rect,
        Flow::Across => rect.transposed(),
    };
    let indent = |spare: f64| match flow {
        Flow::Down => spare / 2.0,
        Flow::Across => 0.0,
    };
    let row_width = |children: &[usize], strips: &[Rect]| {
        let widths = children
            .iter()
            .map(|&child| strips[child].width + gaps.sibling);
        widths.sum::<f64>() - gaps.sibling
    };
    let size = |item: &Item| turn(Rect::sized(item.width, item.height));
    let mut boxes: Vec<Rect> = items.iter().map(size).collect();

    let mut strips: Vec<Rect> = Vec::new();
    for (item, own) in items.iter().zip(&boxes) {
        let heights = item
            .children
            .iter()
            .map(|&child| strips[child].height + gaps.level);
        let height = own.height + heights.fold(0.0, f64::max);
        strips.push(Rect::sized(
            own.width.max(row_width(&item.children, &strips)),
            height,
        ));
    }

    for (index, item) in items.iter().enumerate().rev() {
        let (strip, own) = (strips[index], &mut boxes[index]);
        own.x = strip.x + indent(strip.width - own.width);
        own.y = strip.bottom() - own.height;
        let mut x = strip.x + indent(strip.width - row_width(&item.children, &strips));
        for &child in &item.children {
            strips[child].x = x;
            strips[child].y = own.y - gaps.level - strips[child].height;
            x += strips[child].width + gaps.sibling;
        }
    }
    let whole = strips.last().copied().unwrap_or_default();
    (boxes.into_iter().map(turn).collect(), turn(whole))
}

impl Rect {
    pub fn right(self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(self) -> f64 {
        self.y + self.height
    }

    pub fn center_x(self) -> f64 {
        self.x + self.width / 2.0
    }

    pub fn moved(self, right: f64, down: f64) -> Self {
        let (x, y) = (self.x + right, self.y + down);
        Self { x, y, ..self }
    }

    fn sized(width: f64, height: f64) -> Self {
        Self {
            width,
            height,
            ..Self::default()
        }
    }

    fn transposed(self) -> Self {
        Self::sized(self.height, self.width).moved(self.y, self.x)
    }
}

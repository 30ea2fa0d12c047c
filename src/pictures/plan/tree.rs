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
#[derive(Default)]
pub struct Item {
    pub width: f64,
    pub height: f64,
    pub children: Vec<usize>,
    /// Whether its parent is centred without regard to it.
    pub is_aside: bool,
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

    // From the leaves up, place each box within its strip, and each strip within its parent's.
    let (mut boxes, mut strips) = (Vec::<Rect>::new(), Vec::<Rect>::new());
    for item in items {
        let mut own = turn(Rect::sized(item.width, item.height));
        let (mut row_width, mut centers) = (-gaps.sibling, Vec::new());
        for &child in &item.children {
            strips[child].x = row_width + gaps.sibling;
            row_width = strips[child].right();
            own.y = own.y.max(strips[child].height + gaps.level);
            if !items[child].is_aside {
                centers.push(strips[child].x + boxes[child].center_x());
            }
        }
        if let (Flow::Down, Some(first), Some(last)) = (flow, centers.first(), centers.last()) {
            own.x = (first + last - own.width) / 2.0;
        }
        let overhang = (-own.x).max(0.0);
        own.x += overhang;
        for &child in &item.children {
            strips[child].x += overhang;
            strips[child].y = own.y - gaps.level - strips[child].height;
        }
        let width = own.right().max(row_width + overhang);
        strips.push(Rect::sized(width, own.bottom()));
        boxes.push(own);
    }

    for (index, item) in items.iter().enumerate().rev() {
        let Rect { x, y, .. } = strips[index];
        boxes[index] = boxes[index].moved(x, y);
        for &child in &item.children {
            strips[child] = strips[child].moved(x, y);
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

    pub fn sized(width: f64, height: f64) -> Self {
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

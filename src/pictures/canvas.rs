//! What the charts that `plotters` draws have in common: a canvas, colours and type.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

// The light theme's colours. `pictures.css` finds each by its value, to give it the page's theme.
pub const ACCENT: RGBColor = RGBColor(0xC2, 0x41, 0x0C);
pub const GRID: RGBColor = RGBColor(0xE6, 0xE1, 0xDA);
const INK: RGBColor = RGBColor(0x65, 0x5E, 0x57);

/// No digit of a label is wider than this, and few letters are.
pub const CHARACTER_WIDTH: i32 = 7;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn<T = ()> = Result<T, Box<dyn Error>>;

pub fn draw_svg(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> Drawn<String> {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    draw(&canvas)?;
    canvas.present()?;
    drop(canvas);
    Ok(svg)
}

pub fn font(anchor: HPos) -> TextStyle<'static> {
    let style = ("sans-serif", 15).into_font().color(&INK);
    style.pos(Pos::new(anchor, VPos::Center))
}

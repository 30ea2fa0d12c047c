//! Draws the points of a chart as SVG.
//!
//! The SVG is put into the page as markup. The learner's text enters it only through `draw_text`,
//! which escapes it.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::choice::Kind;
use super::points::{Point, Points};
use super::scale::Scale;
use crate::pictures::canvas::{ACCENT, CHARACTER_WIDTH, Canvas, Drawn, GRID, draw_svg, font};

const BAR_PITCH: i32 = 24;
const PLOT_HEIGHT: i32 = 260;
/// With more points than this, a line's dots would hide it.
const MAX_DOTS: usize = 40;

pub fn draw(chart: &Points, width: u32) -> Drawn<String> {
    let height = match chart.kind {
        Kind::Bar => BAR_PITCH * chart.points.len().max(1) as i32,
        Kind::Line | Kind::Scatter => PLOT_HEIGHT,
    };
    draw_svg((width, height as u32), |canvas| match chart.kind {
        Kind::Bar => bars(canvas, &chart.points, width as i32),
        Kind::Line | Kind::Scatter => plot(canvas, chart, width as i32),
    })
}

/// The bars lie on their sides, so that each has room for its name and its figure.
fn bars(canvas: &Canvas, points: &[Point], width: i32) -> Drawn {
    let names = widest(points.iter().map(|point| &point.label)).min(width * 2 / 5);
    let figures = widest(points.iter().map(|point| &point.figure)).min(width / 3);
    let across = (names + 10, width - figures - 8);
    let scale = Scale::exact(points.iter().map(|point| point.y).chain([0.0]));
    let zero = scale.place(0.0, across);
    for (point, middle) in points
        .iter()
        .zip((BAR_PITCH / 2..).step_by(BAR_PITCH as usize))
    {
        let end = scale.place(point.y, across);
        // Beside a huge value, a small one must not look like nothing.
        let end = if end == zero && point.y != 0.0 {
            end + 1
        } else {
            end
        };
        let corners = [(zero.min(end), middle - 8), (zero.max(end), middle + 8)];
        canvas.draw(&Rectangle::new(corners, ACCENT.filled()))?;
        canvas.draw_text(
            &fit(&point.label, names),
            &font(HPos::Right),
            (names, middle),
        )?;
        let figure = fit(&point.figure, figures);
        canvas.draw_text(&figure, &font(HPos::Left), (zero.max(end) + 6, middle))?;
    }
    let axis = [(zero, 0), (zero, BAR_PITCH * points.len() as i32)];
    Ok(canvas.draw(&PathElement::new(axis, GRID))?)
}

fn plot(canvas: &Canvas, chart: &Points, width: i32) -> Drawn {
    let up = (PLOT_HEIGHT - 48, 30);
    let y_scale = Scale::rounded(chart.points.iter().map(|point| point.y), 5);
    let y_ticks: Vec<_> = y_scale.ticks().collect();
    let left = widest(y_ticks.iter().map(|(_, label)| label)) + 8;
    canvas.draw_text(&fit(&chart.y_name, width), &font(HPos::Left), (0, 8))?;
    for (value, label) in &y_ticks {
        let y = y_scale.place(*value, up);
        canvas.draw(&PathElement::new([(left, y), (width, y)], GRID))?;
        canvas.draw_text(label, &font(HPos::Right), (left - 8, y))?;
    }

    let across = (left + 12, width - 12);
    let xs = chart.points.iter().map(|point| point.x);
    let (x_scale, x_ticks): (_, Vec<_>) = if chart.x_is_number {
        let scale = Scale::rounded(xs, (width / 90) as usize);
        let ticks = scale.ticks().collect();
        (scale, ticks)
    } else {
        let tick = |point: &Point| (point.x, fit(&point.label, 20 * CHARACTER_WIDTH));
        (Scale::exact(xs), chart.points.iter().map(tick).collect())
    };
    let mut free_from = 0;
    for (value, label) in x_ticks {
        let half = widest([&label].into_iter()) / 2;
        let x = x_scale.place(value, across);
        let middle = x.min(width - half).max(half);
        if middle - half >= free_from {
            canvas.draw(&PathElement::new([(x, up.0), (x, up.0 + 5)], GRID))?;
            canvas.draw_text(&label, &font(HPos::Center), (middle, up.0 + 16))?;
            free_from = middle + half + 20;
        }
    }
    let name_at = ((left + width) / 2, PLOT_HEIGHT - 9);
    canvas.draw_text(
        &fit(&chart.x_name, width - left),
        &font(HPos::Center),
        name_at,
    )?;

    let place = |point: &Point| (x_scale.place(point.x, across), y_scale.place(point.y, up));
    let places: Vec<_> = chart.points.iter().map(place).collect();
    let is_crowded = places.len() > MAX_DOTS;
    if chart.kind == Kind::Line {
        canvas.draw(&PathElement::new(places.clone(), ACCENT.stroke_width(2)))?;
    }
    if chart.kind == Kind::Scatter || !is_crowded {
        let colour = ACCENT.mix(if is_crowded { 0.5 } else { 1.0 });
        for place in places {
            canvas.draw(&Circle::new(place, 3, colour.filled()))?;
        }
    }
    Ok(())
}

fn widest<'a>(labels: impl Iterator<Item = &'a String>) -> i32 {
    let longest = labels.map(|label| label.chars().take(200).count()).max();
    CHARACTER_WIDTH * (longest.unwrap_or(0) as i32 + 1)
}

fn fit(label: &str, width: i32) -> String {
    let room = (width / CHARACTER_WIDTH).max(2) as usize;
    match label.chars().nth(room) {
        None => label.to_string(),
        Some(_) => label.chars().take(room - 1).chain(['…']).collect(),
    }
}

#[cfg(test)]
mod tests {
    use kindling_protocol::kernel::TableRows;

    use super::*;
    use crate::results::chart::choice::Choice;
    use crate::results::chart::samples::table;

    fn svg(kind: Kind, columns: &str, rows: &str) -> String {
        let (schema, rows) = table(columns, rows);
        let choice = Choice {
            kind,
            by: Some(0),
            value: Some(1),
        };
        draw(
            &Points::of(&schema, &TableRows { rows, more: false }, choice),
            500,
        )
        .unwrap()
    }

    #[test]
    fn the_learners_text_is_escaped() {
        for kind in [Kind::Bar, Kind::Line, Kind::Scatter] {
            let svg = svg(kind, "<u>k:string <u>v:int", "<u>&a 1, b 2");
            assert!(
                svg.contains("&lt;u&gt;&amp;a") && !svg.contains("<u>"),
                "{svg}"
            );
        }
    }

    #[test]
    fn awkward_numbers_get_their_dots() {
        for (rows, dots) in [
            ("0 0", 1),
            ("1 NULL", 0),
            ("-9e299 9e299, 9e299 -9e299, 1 1.7e308", 2),
            ("1 5e-324, 1.0000000000000002 0", 2),
        ] {
            let svg = svg(Kind::Scatter, "x:double y:double", rows);
            assert_eq!(svg.matches("<circle").count(), dots, "{rows}");
        }
    }
}

//! The tasks along a time axis, in a lane for each executor, with the blocks that it holds.

use std::sync::Arc;

use kindling_protocol::quantity::{count, number};
use kindling_protocol::trace::{Query, Task};

use super::cells::Cells;
use super::figures::fine_duration;
use super::lanes::{Bar, Clock, rows};
use super::{extent, is_repeat, micros_of, paint, shuffle_written_by, tasks};
use crate::pictures::sketch::axis::{label_apart, round_step};
use crate::pictures::sketch::legend::{self, Entry};
use crate::pictures::sketch::{Sketch, Span};

const ROW_HEIGHT: f64 = 20.0;
const PADDING: f64 = 8.0;
const THINNEST: f64 = 1.5;
/// The legend names this many stages. A bar's tip names any.
const MOST_IN_LEGEND: usize = 20;

/// One run of the query, or only its stage `zoom`.
#[derive(Clone, Copy)]
struct Run<'a> {
    query: &'a Query,
    zoom: Option<usize>,
    /// The executor that is lost, after this run or before it.
    lost: Option<usize>,
}

/// The runs to draw. A recovery also counts the stages that the first run skipped. It then stands
/// alone, as the same number would mean two stages.
pub fn runs_to_draw(first: Arc<Query>, recovery: Option<Arc<Query>>) -> Vec<Arc<Query>> {
    match recovery {
        Some(recovery) if recovery.stages.len() != first.stages.len() => vec![recovery],
        recovery => [first].into_iter().chain(recovery).collect(),
    }
}

/// Each run is drawn under the last, to the same scale. A click picks a stage, by its id.
pub fn timeline(queries: &[Arc<Query>], zoom: Option<usize>, width: f64) -> Sketch {
    let lost = queries
        .iter()
        .find_map(|it| Some(it.loss.as_ref()?.executor));
    let runs = Vec::from_iter(queries.iter().map(|query| Run { query, zoom, lost }));
    let extents = Vec::from_iter(runs.iter().map(|run| run.extent()));
    let micros = extents.iter().map(|(start, end)| end - start).max();
    let mut sketch = Sketch::new(width);
    for (run, (start, _)) in runs.iter().zip(extents) {
        if let Some(lost) = lost {
            let heading = match run.query.loss {
                None => "Your run".to_string(),
                Some(_) => format!("Again, without executor {lost}"),
            };
            sketch.label("title", 0.0, sketch.height + 10.0, heading);
            sketch.height += 24.0;
        }
        let clock = Clock {
            start,
            micros: micros.unwrap_or(0),
            room: Span::new(PADDING, width - 2.0 * PADDING),
        };
        let executors = tasks(run.query).map(|(_, task)| task.executor + 1);
        for executor in 0..executors.fold(run.query.executors, usize::max) {
            run.lane(&mut sketch, executor, clock);
        }
        let labels = ticks(clock).map(|(x, micros)| (x, fine_duration(micros)));
        let (whole, y) = (Span::new(0.0, width), sketch.height + 6.0);
        label_apart(&mut sketch, "tick", whole, y, labels);
        sketch.height += 22.0;
    }
    let stages = queries.first().map_or(0, |query| query.stages.len());
    let stages = (0..stages).filter(|&id| zoom.is_none_or(|zoom| zoom == id));
    let entry = |id| Entry {
        pick: Some(id),
        ..Entry::new(paint(id), format!("stage {id}"))
    };
    let mut entries = Vec::from_iter(stages.take(MOST_IN_LEGEND).map(entry));
    entries.extend(lost.map(|_| Entry::new("recomputed", "recomputed")));
    if sketch.marks.iter().any(|it| it.class.ends_with("several")) {
        entries.push(Entry::new("ran hue-other several", "many short tasks"));
    }
    legend::draw(&mut sketch, entries);
    sketch
}

/// Where each round time since the first task's start is.
fn ticks(clock: Clock) -> impl Iterator<Item = (f64, u64)> {
    let step = round_step(clock.micros, (clock.room.width / 64.0) as u64);
    let times = (0..=clock.micros / step).map(move |steps| steps * step);
    times.map(move |micros| (clock.x(clock.start + micros), micros))
}

impl<'a> Run<'a> {
    fn tasks(self) -> impl Iterator<Item = (usize, &'a Task)> {
        tasks(self.query).filter(move |&(stage, _)| self.shows(stage))
    }

    fn shows(self, stage: usize) -> bool {
        self.zoom.is_none_or(|zoom| zoom == stage)
    }

    fn extent(self) -> (u64, u64) {
        extent(self.tasks().map(|(_, task)| task)).unwrap_or_default()
    }

    fn lane(self, sketch: &mut Sketch, executor: usize, clock: Clock) {
        let own = Vec::from_iter(self.tasks().filter(|(_, task)| task.executor == executor));
        let busy = fine_duration(own.iter().map(|(_, task)| micros_of(task)).sum());
        let is_lost = self.lost == Some(executor);
        let note = match own.len() as u64 {
            0 if is_lost && self.query.loss.is_some() => "gone".to_string(),
            0 => "no tasks".to_string(),
            tasks if is_lost => format!("{}, then lost", count(tasks, "task")),
            tasks => format!("{}, {busy} of work", count(tasks, "task")),
        };
        let (first_mark, top) = (sketch.marks.len(), sketch.height + 1.0);
        let name = format!("Executor {executor}");
        sketch.label("executor strong", clock.room.left, top + 13.0, name);
        sketch.label("load end", clock.room.right(), top + 13.0, note);

        let rows = rows(own, clock);
        let mut y = top + 24.0;
        let height = ROW_HEIGHT * rows.len() as f64;
        let lines = ticks(clock).map(|(x, _)| format!("M{x:.1} {y}v{height}"));
        sketch.path("grid", lines.collect());
        for row in rows {
            for bar in row {
                self.bar(sketch, &bar, y + 1.0);
            }
            y += ROW_HEIGHT;
        }
        let is_shown = |node: usize| {
            self.query
                .nodes
                .get(node)
                .is_some_and(|it| self.shows(it.stage))
        };
        let blocks = Cells::of_blocks(self.query, |it| {
            let is_twice = self.zoom.is_none() && is_repeat(self.query, it);
            it.executor == executor && is_shown(it.node) && !is_twice
        });
        if let Some(blocks) = blocks {
            y += 6.0 + blocks.draw(sketch, clock.room, y + 6.0);
        }
        let bottom = if y > top + 24.0 { y + PADDING } else { y + 2.0 };
        let class = if is_lost {
            "frame lane lost"
        } else {
            "frame lane"
        };
        let across = Span::between(1.0, sketch.width - 1.0);
        sketch.rect(class, across.down(top, bottom - top), 8.0);
        sketch.put_behind(first_mark);
        sketch.height = bottom + 4.0;
    }

    fn bar(self, sketch: &mut Sketch, bar: &Bar, top: f64) {
        let (stage, task) = (bar.stage, bar.first);
        let is_recomputed =
            self.query.loss.is_some() && shuffle_written_by(self.query, stage).is_some();
        let paint = match is_recomputed {
            true => "recomputed".to_string(),
            false => paint(stage),
        };
        let several = if bar.tasks > 1 { " several" } else { "" };
        let class = format!("task {paint}{several}");
        let (tip, label) = match bar.tasks as u64 {
            1 => (
                format!(
                    "Stage {stage}, partition {}: {}, {} in, {} out",
                    task.partition,
                    fine_duration(micros_of(task)),
                    number(task.rows_read),
                    number(task.rows)
                ),
                task.partition.to_string(),
            ),
            tasks => {
                let tasks = count(tasks, "task");
                (
                    format!("Stage {stage}: {tasks}, too short to draw apart"),
                    tasks,
                )
            }
        };
        let span = Span::new(bar.span.left, (bar.span.width - 1.0).max(THINNEST));
        sketch
            .rect(&class, span.down(top, ROW_HEIGHT - 3.0), 3.0)
            .tip(tip)
            .picks(Some(stage));
        sketch.label_within("strong", span, top + 8.5, &[label]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::jobs::samples::{cached_job, recovery, second_job};

    #[test]
    fn a_task_lies_in_its_executors_lane_at_its_time() {
        let sketch = timeline(&[cached_job(4).into()], None, 616.0);
        sketch.assert_within_bounds();
        let lefts = Vec::from_iter(sketch.areas("task").iter().map(|it| it.across.left.round()));
        assert_eq!(lefts, [8.0, 208.0, 408.0, 8.0, 208.0, 408.0]);
        assert_eq!(
            sketch.tips("task")[4],
            "Stage 0, partition 3: 1 ms, 0 in, 1 out"
        );
        assert_eq!(sketch.texts("load"), ["3 tasks, 3 ms of work"; 2]);
        assert_eq!(
            sketch.texts("fates"),
            ["Cached blocks (200 B): 2 stored"; 2]
        );
    }

    #[test]
    fn a_zoomed_stage_fills_the_width() {
        let sketch = timeline(&[cached_job(4).into()], Some(1), 616.0);
        let spans = Vec::from_iter(sketch.areas("task").iter().map(|it| it.across));
        assert_eq!(spans, [Span::new(8.0, 599.0); 2]);
    }

    #[test]
    fn the_recovery_is_under_the_first_run_with_the_lost_lane_empty() {
        let runs = runs_to_draw(cached_job(4).into(), Some(recovery(4).into()));
        let sketch = timeline(&runs, None, 616.0);
        assert_eq!(
            sketch.texts("load")[1..],
            ["3 tasks, then lost", "4 tasks, 4 ms of work", "gone"]
        );
        assert_eq!(sketch.areas("task recomputed").len(), 2);
    }

    #[test]
    fn a_recovery_that_goes_back_through_a_skipped_stage_stands_alone() {
        let runs = runs_to_draw(second_job().into(), Some(recovery(4).into()));
        let sketch = timeline(&runs, None, 616.0);
        assert_eq!(sketch.texts("title"), ["Again, without executor 1"]);
        assert_eq!(sketch.texts("legend"), ["stage 0", "stage 1", "recomputed"]);
    }

    #[test]
    fn ten_thousand_tasks_make_few_bars() {
        let sketch = timeline(&[cached_job(10_000).into()], None, 300.0);
        sketch.assert_within_bounds();
        assert!(sketch.marks.len() < 60);
        assert_eq!(
            sketch.tips("task")[0],
            "Stage 0: 5,000 tasks, too short to draw apart"
        );
    }
}

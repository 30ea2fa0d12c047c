//! Lays out the tasks of one executor, in as many rows as ran at once.

use kindling_protocol::trace::Task;

use crate::pictures::sketch::Span;

/// A task with fewer pixels than this cannot be told from its neighbours.
const THIN: f64 = 3.0;
/// About how many bars a lane may have. The more rows it has, the wider the gaps that are closed.
const MOST_BARS: f64 = 300.0;

/// Turns microseconds into pixels.
#[derive(Clone, Copy)]
pub struct Clock {
    pub start: u64,
    pub micros: u64,
    pub room: Span,
}

/// A task, or several thin ones of one stage that follow each other closely.
pub struct Bar<'a> {
    pub stage: usize,
    pub first: &'a Task,
    pub tasks: usize,
    pub span: Span,
}

impl Clock {
    pub fn x(self, micros: u64) -> f64 {
        let share = micros.saturating_sub(self.start) as f64 / self.micros.max(1) as f64;
        self.room.left + self.room.width * share
    }
}

/// Each task comes with the id of its stage.
pub fn rows<'a>(mut tasks: Vec<(usize, &'a Task)>, clock: Clock) -> Vec<Vec<Bar<'a>>> {
    tasks.sort_by_key(|(_, task)| (task.start_micros, task.end_micros));
    let mut rows: Vec<Vec<(usize, &Task)>> = Vec::new();
    for (stage, task) in tasks {
        let is_free = |row: &&mut Vec<(usize, &Task)>| {
            row.last()
                .is_none_or(|(_, last)| last.end_micros <= task.start_micros)
        };
        match rows.iter_mut().find(is_free) {
            Some(row) => row.push((stage, task)),
            None => rows.push(vec![(stage, task)]),
        }
    }
    let gap = (clock.room.width * rows.len() as f64 / MOST_BARS).max(1.0);
    rows.iter().map(|row| bars(row, clock, gap)).collect()
}

fn bars<'a>(row: &[(usize, &'a Task)], clock: Clock, gap: f64) -> Vec<Bar<'a>> {
    let mut bars: Vec<Bar> = Vec::new();
    for &(stage, task) in row {
        let span = Span::between(clock.x(task.start_micros), clock.x(task.end_micros));
        match bars.last_mut() {
            Some(last)
                if last.stage == stage
                    && span.width < THIN
                    && (last.tasks > 1 || last.span.width < THIN)
                    && span.left - last.span.right() < gap =>
            {
                last.tasks += 1;
                last.span = Span::between(last.span.left, span.right());
            }
            _ => bars.push(Bar {
                stage,
                first: task,
                tasks: 1,
                span,
            }),
        }
    }
    bars
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many tasks each bar of each row has, at a pixel for each microsecond.
    fn laid_out(times: &[(u64, u64)]) -> Vec<Vec<usize>> {
        let task = |&(start_micros, end_micros)| Task {
            start_micros,
            end_micros,
            ..Task::default()
        };
        let tasks = Vec::from_iter(times.iter().map(task));
        let clock = Clock {
            start: 0,
            micros: 100,
            room: Span::new(0.0, 100.0),
        };
        let rows = rows(tasks.iter().map(|task| (0, task)).collect(), clock);
        let counts = |row: &Vec<Bar>| row.iter().map(|bar| bar.tasks).collect();
        rows.iter().map(counts).collect()
    }

    #[test]
    fn tasks_that_ran_at_once_are_in_different_rows() {
        assert_eq!(
            laid_out(&[(0, 50), (10, 20), (50, 90)]),
            [&[1, 1][..], &[1]]
        );
    }

    #[test]
    fn thin_tasks_merge_but_never_with_a_straggler_or_over_a_pause() {
        let times = [(0, 1), (1, 2), (2, 2), (2, 60), (60, 61), (80, 81)];
        assert_eq!(laid_out(&times), [[3, 1, 1, 1]]);
    }
}

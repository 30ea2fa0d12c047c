//! The jobs picture in words.

use std::collections::BTreeSet;

use kindling_protocol::quantity::{count, duration, listed, number};
use kindling_protocol::trace::{Loss, MAX_TASKS, Query};

use super::{is_repeat, micros_of, shuffle_written_by, tasks};

pub fn stages_caption(query: &Query) -> String {
    if let Some(loss) = &query.loss {
        return format!("{} {}", what_was_lost(loss), what_was_done(query));
    }
    let mut caption = format!(
        "Spark ran {} in {}, one task for each partition that it needed.",
        count(task_count(query), "task"),
        count(query.stages.len() as u64, "stage")
    );
    if query.stages.iter().any(|stage| !stage.parents.is_empty()) {
        caption += " A stage waits for those that point to it.";
    }
    if !query.skipped.is_empty() {
        let skipped = count(query.skipped.len() as u64, "stage");
        caption += &format!(" It skipped {skipped}, whose output an earlier action had left.");
    }
    let stored = query.blocks.iter().filter(|block| block.is_new).count();
    let blocks = |blocks: usize| count(blocks as u64, "partition");
    let mentions = query.blocks.iter().filter(|it| !is_repeat(query, it));
    caption += &match (stored, mentions.count() - stored) {
        (0, 0) => String::new(),
        (_, 0) => format!(" It stored {} in the cache.", blocks(stored)),
        (0, found) => format!(" It found {} in the cache.", blocks(found)),
        (_, found) => format!(
            " It found {} in the cache, and stored {stored}.",
            blocks(found)
        ),
    };
    caption
}

fn what_was_lost(loss: &Loss) -> String {
    let held = [
        (loss.map_outputs, loss.kept_map_outputs, "shuffle output"),
        (loss.blocks, loss.kept_blocks, "cached partition"),
    ];
    let share = |(lost, kept, noun): (usize, usize, &str)| {
        let all = count((lost + kept) as u64, noun);
        (lost > 0).then(|| format!("{} of {all}", number(lost as u64)))
    };
    let shares = Vec::from_iter(held.into_iter().filter_map(share));
    let executor = loss.executor;
    match listed(&Vec::from_iter(shares.iter().map(String::as_str))).as_str() {
        "" => format!("Executor {executor} held no shuffle output and no cached partition."),
        shares => {
            format!("Executor {executor} took with it {shares}. What the others held was kept.")
        }
    }
}

fn what_was_done(query: &Query) -> String {
    let stages = query.stages.iter().enumerate();
    let writers = stages.filter(|&(id, _)| shuffle_written_by(query, id).is_some());
    let outputs: usize = writers.map(|(_, stage)| stage.task_count).sum();
    let blocks = query.blocks.iter().filter(|block| block.is_new).count();
    let made = [(outputs, "shuffle output"), (blocks, "cached partition")];
    let made = made.into_iter().filter(|&(made, _)| made > 0);
    let made = Vec::from_iter(made.map(|(made, noun)| count(made as u64, noun)));
    let in_all = count(task_count(query), "task");
    match made.join(" and ").as_str() {
        "" => format!("Spark only ran the last stage again, in {in_all}."),
        made => format!("Spark recomputed {made}, and ran the last stage again: {in_all} in all."),
    }
}

pub fn tasks_caption(query: &Query) -> String {
    let threads = BTreeSet::from_iter(tasks(query).map(|(_, task)| task.thread));
    let Some((stage, longest)) = tasks(query).max_by_key(|(_, task)| micros_of(task)) else {
        return "No task had to run.".to_string();
    };
    let mut caption = format!(
        "Each bar is a task, numbered by its partition. The longest took {}: partition {} of stage \
         {stage}. The {} are a model of a cluster: the times are real, from {} of this machine.",
        fine_duration(micros_of(longest)),
        longest.partition,
        count(query.executors as u64, "executor"),
        count(threads.len() as u64, "thread"),
    );
    if query.stages.iter().any(|it| it.tasks.len() < it.task_count) {
        let most = number(MAX_TASKS as u64);
        caption += &format!(" Only the first {most} tasks of a stage are drawn.");
    }
    caption
}

fn task_count(query: &Query) -> u64 {
    query.stages.iter().map(|it| it.task_count as u64).sum()
}

/// Most tasks here take less than a millisecond, and must still be told apart.
pub fn fine_duration(micros: u64) -> String {
    let digits = match micros {
        0..100 => 3,
        100..1_000 => 2,
        1_000..10_000 => 1,
        _ => return duration(micros),
    };
    let millis = format!("{:.digits$}", micros as f64 / 1e3);
    format!("{} ms", millis.trim_end_matches('0').trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::jobs::samples::{cached_job, recovery, second_job};

    #[test]
    fn the_caption_tells_of_the_cache_and_of_skipped_stages() {
        assert_eq!(
            stages_caption(&cached_job(4)),
            "Spark ran 6 tasks in 2 stages, one task for each partition that it needed. \
             A stage waits for those that point to it. It stored 4 partitions in the cache."
        );
        assert!(stages_caption(&second_job()).contains(" It skipped 1 stage, "));
    }

    #[test]
    fn a_cache_that_one_stage_fills_and_the_next_reads_was_not_found() {
        let mut job = cached_job(1);
        for node in &mut job.nodes {
            node.name = "InMemoryTableScan".to_string();
        }
        let mut read = job.blocks[0].clone();
        (read.node, read.is_new) = (1, false);
        job.blocks.push(read);
        assert!(stages_caption(&job).ends_with(" It stored 1 partition in the cache."));
    }

    #[test]
    fn a_loss_is_told_beside_what_was_recomputed() {
        assert_eq!(
            stages_caption(&recovery(4)),
            "Executor 1 took with it 2 of 4 shuffle outputs and 2 of 4 cached partitions. \
             What the others held was kept. Spark recomputed 2 shuffle outputs and 2 cached \
             partitions, and ran the last stage again: 4 tasks in all."
        );
        assert!(stages_caption(&recovery(1)).starts_with("Executor 1 held no shuffle output"));
    }

    #[test]
    fn executors_are_a_model_and_a_cut_list_is_owned_up_to() {
        let mut job = cached_job(4);
        job.executors = 8;
        job.stages[0].tasks[2].end_micros += 500;
        assert_eq!(
            tasks_caption(&job),
            "Each bar is a task, numbered by its partition. The longest took 1.5 ms: partition 2 \
             of stage 0. The 8 executors are a model of a cluster: the times are real, from 2 \
             threads of this machine."
        );
        job.stages[0].task_count = 20_000;
        assert!(tasks_caption(&job).ends_with("first 10,000 tasks of a stage are drawn."));
    }

    #[test]
    fn short_times_keep_their_digits() {
        assert_eq!(
            [0, 5, 250, 1_000, 9_990, 41_900].map(fine_duration),
            ["0 ms", "0.005 ms", "0.25 ms", "1 ms", "10 ms", "41 ms"]
        );
    }
}

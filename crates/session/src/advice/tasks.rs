//! Advice on how work is shared among tasks: too much for one, or too little for each.

use std::ops::Range;

use kindling_protocol::quantity::{count, number};
use kindling_protocol::trace::{Key, Query, Shuffle, Stage, Trace};

use super::{Finding, Operator, code, files};

const ROWS_WORTH_SHARING: u64 = 1_000;
/// The default of `spark.sql.adaptive.skewJoin.skewedPartitionFactor`.
const SKEW_FACTOR: u64 = 5;

const MANY_TASKS: usize = 50;
const ROWS_WORTH_A_TASK: u64 = 1_000;
const BYTES_WORTH_A_TASK: u64 = 1 << 20;

pub(super) fn skew(exchange: Operator) -> Option<Finding> {
    let shuffle = exchange.shuffle()?;
    let reads = reads(shuffle);
    let is_split = |partition: usize| {
        reads
            .iter()
            .any(|it| it.is_empty() && it.start == partition)
    };
    let (partition, &rows) = (shuffle.rows.iter().enumerate()).max_by_key(|(_, rows)| **rows)?;
    if reads.len() < 2 || rows < ROWS_WORTH_SHARING || is_split(partition) {
        return None;
    }
    // Merged partitions can leave a small last task, so it must stand out among both.
    let other_partitions = (shuffle.rows.iter().enumerate())
        .filter_map(|(other, rows)| (other != partition).then_some(*rows));
    let other_tasks = (reads.iter().filter(|read| !read.contains(&partition)))
        .map(|read| total(shuffle.rows.get(read.clone()).unwrap_or_default()));
    let typical = median_unless_zero(other_partitions);
    if typical.max(median_unless_zero(other_tasks)) > rows / SKEW_FACTOR {
        return None;
    }

    let mut evidence = format!(
        "One of the {} partitions of this shuffle got {} of its {}. ",
        number(shuffle.rows.len() as u64),
        number(rows),
        count(total(&shuffle.rows), "row"),
    );
    evidence += &match typical {
        0 => "The others got none.".to_string(),
        _ => format!(
            "Of the others that got any, a typical one got {}.",
            number(typical)
        ),
    };
    let key = (shuffle.keys.iter()).find(|key| key.partition == partition && key.rows > rows / 2);
    if let Some(Key { label, rows, .. }) = key {
        evidence += &format!(
            " The key {} alone has {}.",
            code(label),
            count(*rows, "row")
        );
    }
    Some(Finding {
        place: exchange.place(),
        title: "One task has far more rows than the others",
        evidence: evidence + " The stage ends only when that task does.",
        fix: cure_for_skew(exchange, shuffle, key).to_string(),
    })
}

fn cure_for_skew(exchange: Operator, shuffle: &Shuffle, key: Option<&Key>) -> &'static str {
    match (exchange.consumer().map_or("", Operator::kind), key) {
        (_, Some(key)) if key.label == "NULL" => {
            "Rows without a key all go to one partition. Filter them out before the shuffle, and \
             if you need them, add them back afterwards with `union`."
        }
        (_, None) if shuffle.has_all_keys && !shuffle.keys.is_empty() => {
            "No one key is to blame: several happen to share a partition. Try another number of \
             partitions."
        }
        _ if exchange.is(&["PairwiseRDD"]) => {
            "Combine each key's values before they move, with `reduceByKey` or `aggregateByKey`. \
             Or add a random number to the key, to spread it over several partitions."
        }
        ("SortMergeJoin" | "ShuffledHashJoin", _) => {
            "Broadcast the other side if it is small. If not, let adaptive execution split the \
             partition (`spark.sql.adaptive.skewJoin.*`), or salt the key: add a random number to \
             it on this side, and repeat the other side's rows for each number."
        }
        ("Window", _) => {
            "A window needs all the rows of a key in one task. Add a column to `partitionBy`, or \
             where the order does not matter, use `groupBy` and join its result back."
        }
        _ => {
            "All the rows of a key go to one partition, however many partitions there are. Add a \
             second column to the key, or a random salt. To spread rows evenly, use \
             `repartition(n)` with no column."
        }
    }
}

pub(super) fn lone_window(window: Operator) -> Option<Finding> {
    if !window.is(&["Window", "ArrowWindowPython"]) || window.node.summary.contains(" within ") {
        return None;
    }
    let rows = total(&window.input(0)?.exchange()?.shuffle()?.rows);
    (rows >= ROWS_WORTH_SHARING).then(|| Finding {
        place: window.place(),
        title: "A window puts every row in one partition",
        evidence: format!(
            "The window has no `partitionBy`, so all {} were moved to a single task. More \
             executors would not help it.",
            count(rows, "row"),
        ),
        fix:
            "If the question is about groups, name them: `Window.partitionBy(...)`. If it is about \
              all the rows, aggregate first so that few are left. For an overall total, use `agg` \
              and join its one row back."
                .to_string(),
    })
}

pub(super) fn tiny_tasks(trace: &Trace) -> Vec<Finding> {
    let of_query = |query: &Query| {
        let stages = query.stages.iter().enumerate();
        Vec::from_iter(stages.filter_map(|(id, stage)| tiny_stage(query, id, stage)))
    };
    trace.queries.iter().flat_map(of_query).collect()
}

fn tiny_stage(query: &Query, id: usize, stage: &Stage) -> Option<Finding> {
    if stage.task_count < MANY_TASKS {
        return None;
    }
    let tasks = stage.task_count as u64;
    let members = Vec::from_iter(Operator::all(query).filter(|it| it.node.stage == id));
    let read: Vec<_> = stage.tasks.iter().map(|task| task.rows_read).collect();
    // A task that reads one row may make thousands of it, or read a large file to find it.
    let rows = members
        .iter()
        .map(|it| it.node.rows)
        .fold(total(&read), u64::max);
    let bytes: Vec<_> = members
        .iter()
        .filter_map(|it| it.metric(files::BYTES))
        .collect();
    if rows / (read.len() as u64).max(1) >= ROWS_WORTH_A_TASK
        || total(&bytes) / tasks >= BYTES_WORTH_A_TASK
        || members.iter().any(|it| files::small_files(*it).is_some())
    {
        return None;
    }

    let exchange = query.shuffles.iter().find_map(|shuffle| {
        let exchange = Operator::at(query, shuffle.node)?;
        let feeds = stage.parents.contains(&exchange.node.stage);
        (feeds && shuffle.read_starts.len() >= MANY_TASKS).then_some(exchange)
    });
    let cure = match exchange {
        Some(exchange) if exchange.is_required() => {
            "Lower `spark.sql.shuffle.partitions`, or let adaptive execution merge small partitions."
        }
        Some(_) => "Ask for fewer partitions.",
        None => "Start from fewer partitions, or merge them with `coalesce(n)`.",
    };
    let mut evidence = format!(
        "A stage ran {}, and the largest read {}.",
        count(tasks, "task"),
        count(read.iter().copied().max()?, "row"),
    );
    if let idle @ 1.. = read.iter().filter(|rows| **rows == 0).count() {
        evidence += &format!(" {} of them read none.", number(idle as u64));
    }
    Some(Finding {
        place: exchange.or(members.first().copied())?.place(),
        title: "Many tasks have almost nothing to do",
        evidence: evidence + " Each must still be scheduled, started and heard from.",
        fix: format!(
            "{cure} Unless each row is slow to compute, a few partitions for each core are plenty \
             for data of this size."
        ),
    })
}

/// The partitions that each task reads. All but the last piece of a split partition are empty.
fn reads(shuffle: &Shuffle) -> Vec<Range<usize>> {
    let starts = shuffle.read_starts.iter().copied();
    let ends = starts.clone().skip(1).chain([shuffle.rows.len()]);
    starts.zip(ends).map(|(start, end)| start..end).collect()
}

/// The median of the counts that are not zero, or zero if all are.
fn median_unless_zero(counts: impl Iterator<Item = u64>) -> u64 {
    let mut counts: Vec<_> = counts.filter(|count| *count > 0).collect();
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied().unwrap_or(0)
}

fn total(counts: &[u64]) -> u64 {
    counts.iter().copied().fold(0, u64::saturating_add)
}

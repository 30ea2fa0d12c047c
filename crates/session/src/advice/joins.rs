//! Advice on joins: those that try every pair of rows, and which side is broadcast.

use kindling_protocol::quantity::{count, number, size};

use super::{Finding, Operator, Place};

const MANY_PAIRS: u64 = 100_000;
/// Pairing rows with a handful of others, such as bands or a total, is a sound thing to do.
const A_HANDFUL: u64 = 10;

/// The default of `spark.sql.autoBroadcastJoinThreshold`.
const BROADCASTABLE_BYTES: u64 = 10 << 20;
const ROWS_WORTH_SPARING: u64 = 1_000;
const SMALL_SIDE_RATIO: u64 = 10;

const HEAVY_BROADCAST_BYTES: u64 = 64 << 20;
const WRONG_SIDE_ROWS: u64 = 5_000;
const WRONG_SIDE_RATIO: u64 = 5;

pub(super) fn cross_join(join: Operator) -> Option<Finding> {
    let (left, right) = (join.input(0)?.node.rows, join.input(1)?.node.rows);
    let (left, right) = match join.kind() {
        "BroadcastNestedLoopJoin" => (left, right),
        // Each partition of a side is read once for each partition of the other.
        "CartesianProduct" => (
            left.checked_div(join.metric("right partitions")?)?,
            right.checked_div(join.metric("left partitions")?)?,
        ),
        _ => return None,
    };
    let pairs = left.saturating_mul(right);
    if pairs < MANY_PAIRS || left.min(right) < A_HANDFUL {
        return None;
    }
    let fix = match join.node.summary.ends_with("every pair of rows") {
        true => {
            "If the rows belong together by a key, give it: `left.join(right, \"key\")`. If you do \
             want every pair, filter or aggregate each side first."
        }
        false => {
            "Spark can look a row up only by an equality between the two sides. Add one to the \
             condition with `&`, such as the same day or the same band of values. Write an `|` of \
             equalities as two joins."
        }
    };
    Some(Finding {
        place: join.place(),
        title: "A join tries every pair of rows",
        evidence: format!(
            "`{}` has no key to match on. It met {} on one side and {} on the other, which makes \
             {}. Twice the data would make four times as many.",
            join.kind(),
            count(left, "row"),
            number(right),
            count(pairs, "pair"),
        ),
        fix: fix.to_string(),
    })
}

pub(super) fn missed_broadcast(join: Operator) -> Option<Finding> {
    if !join.is(&["SortMergeJoin", "ShuffledHashJoin"]) {
        return None;
    }
    broadcastable_sides(join).iter().find_map(|&side| {
        let large = join
            .input(1 - side)?
            .exchange()
            .filter(|it| it.is_required())?;
        let (moved, small) = (large.node.rows, rows_if_small(join.input(side)?)?);
        if moved < ROWS_WORTH_SPARING || small > moved / SMALL_SIDE_RATIO {
            return None;
        }
        let name = side_name(side);
        Some(Finding {
            place: join.place(),
            title: "A join could broadcast its small side",
            evidence: format!(
                "`{}` had {} shuffled, to meet only {} on its {name} side.",
                join.kind(),
                count(moved, "row"),
                count(small, "row"),
            ),
            fix: format!(
                "Wrap the {name} side in `F.broadcast(...)`, or in SQL name it in a \
                 `/*+ BROADCAST(...) */` hint. Every task then gets a copy of it, and the large \
                 side stays where it is. Spark does this unasked only for a side that it \
                 estimates to be under `spark.sql.autoBroadcastJoinThreshold`."
            ),
        })
    })
}

pub(super) fn large_broadcast(join: Operator) -> Option<Finding> {
    if !join.is(&["BroadcastHashJoin", "BroadcastNestedLoopJoin"]) {
        return None;
    }
    let (side, broadcast) = [0, 1].into_iter().find_map(|side| {
        let exchange = join.input(side)?.exchange()?;
        exchange
            .is(&["BroadcastExchange"])
            .then_some((side, exchange))
    })?;
    let (rows, bytes) = (broadcast.node.rows, broadcast.metric("broadcast size")?);
    let other = join.input(1 - side)?;
    let is_wrong_side = broadcastable_sides(join).contains(&(1 - side))
        && rows >= WRONG_SIDE_ROWS
        && other.node.rows <= rows / WRONG_SIDE_RATIO
        && !other.is_cut_short();
    let copied = format!(
        "`BroadcastExchange` gathered {} ({}) on the driver, to be copied to every executor.",
        count(rows, "row"),
        size(bytes),
    );
    let place = Place {
        line: join.place().line,
        ..broadcast.place()
    };
    if is_wrong_side {
        return Some(Finding {
            place,
            title: "The larger side of a join is broadcast",
            evidence: format!(
                "{copied} The other side has only {}.",
                count(other.node.rows, "row")
            ),
            fix: format!(
                "Have `F.broadcast(...)` around the {} side only. Without a hint Spark goes by \
                 estimates, which can be far off after a filter, or for rows made in Python.",
                side_name(1 - side),
            ),
        });
    }
    (bytes >= HEAVY_BROADCAST_BYTES).then(|| Finding {
        place,
        title: "A broadcast is very large",
        evidence: format!("{copied} Each must hold all of it in memory."),
        fix: "Filter that side and select only the columns that you need, before the join. Or let \
              Spark shuffle it: drop the `broadcast` hint, or lower \
              `spark.sql.autoBroadcastJoinThreshold`."
            .to_string(),
    })
}

/// A side whose unmatched rows are kept cannot be broadcast: no one task knows which they are.
fn broadcastable_sides(join: Operator) -> &'static [usize] {
    match join.node.summary.split(',').next() {
        Some("inner" | "cross") => &[1, 0],
        Some("left" | "semi" | "anti" | "existence") => &[1],
        Some("right") => &[0],
        _ => &[],
    }
}

/// The rows of a join's side, if the shuffle that they came from would fit in a broadcast.
fn rows_if_small(side: Operator) -> Option<u64> {
    let (rows, exchange) = match side.exchange() {
        Some(exchange) => (exchange.node.rows, exchange),
        None if side.is_cut_short() => return None,
        // An aggregate by the join's key needs no second shuffle.
        None => {
            let between = [
                "Sort",
                "Project",
                "Filter",
                "HashAggregate",
                "SortAggregate",
            ];
            (side.node.rows, side.down_past(&between)?.exchange()?)
        }
    };
    let sizes = exchange.shuffle()?.bytes.iter().copied();
    (sizes.fold(0, u64::saturating_add) <= BROADCASTABLE_BYTES).then_some(rows)
}

fn side_name(side: usize) -> &'static str {
    if side == 0 { "left" } else { "right" }
}

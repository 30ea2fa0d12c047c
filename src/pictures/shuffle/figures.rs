//! The shuffle picture in words.

use kindling_protocol::quantity::{count, number, size};
use kindling_protocol::trace::{Key, Query};

use super::Subject;
use super::reads::{Read, is_local, is_split, named, read_of, reads};
use super::senders::senders;
use crate::pictures::sketch::capital;
use crate::pictures::unit::is_rdd_job;

pub fn title(subject: Subject) -> String {
    match subject.exchange() {
        Some(exchange) => format!("The shuffle after stage {}", exchange.stage),
        None => "The shuffle".to_string(),
    }
}

pub fn caption(subject: Subject) -> String {
    let (noun, partitions) = (subject.noun(), subject.shuffle.rows.len() as u64);
    let filled = subject.filled().count() as u64;
    let fullest = number(subject.rows_in(subject.fullest()));
    let (rows, all) = (count(subject.total(), noun), count(partitions, "partition"));
    let written = match filled {
        0 => format!("No {noun}s went to the {all}"),
        _ if partitions == 1 => format!("{rows} went to a single partition"),
        _ if filled == partitions => format!("{rows} went to {all}, at most {fullest} to each"),
        _ => format!(
            "{rows} went to {} of {all}, at most {fullest} to each",
            number(filled)
        ),
    };
    match how_it_was_read(subject) {
        Some(read) => format!("{written}; {read}."),
        None => format!("{written}."),
    }
}

fn how_it_was_read(subject: Subject) -> Option<String> {
    if subject.shuffle.read_starts.is_empty() {
        let how = match is_local(subject) {
            true => {
                "the join became a broadcast join, so tasks read them back as they were written"
            }
            false => "no task read them, as adaptive execution found that they were not needed",
        };
        return (subject.total() > 0).then(|| how.to_string());
    }
    let reads = reads(subject);
    let tasks = count(subject.shuffle.read_starts.len() as u64, "task");
    let is_merged = reads.iter().any(|read| read.partitions.len() > 1);
    let shared: Vec<&Read> = reads.iter().filter(|read| read.is_shared()).collect();
    let which = match shared[..] {
        [] if is_merged => {
            return Some(format!(
                "adaptive execution merged them to be read by {tasks}"
            ));
        }
        [] => return None,
        [only] => named("partition", &only.partitions),
        _ => count(shared.len() as u64, "partition"),
    };
    let sharers = count(shared.iter().map(|it| it.tasks.len() as u64).sum(), "task");
    let done = match is_split(subject) {
        true => format!("adaptive execution split the skewed {which} among {sharers}"),
        false => format!("{sharers} read {which} whole, as the join's other side was split"),
    };
    Some(match is_merged {
        true => format!("{done}, and small ones were merged, for {tasks} in all"),
        false => done,
    })
}

/// What a reader looks for first, each under its name.
pub fn facts(subject: Subject) -> [(&'static str, String); 3] {
    let (partitions, filled) = (subject.shuffle.rows.len(), subject.filled().count());
    let bytes = size(subject.shuffle.bytes.iter().sum());
    let (fullest, median) = (subject.fullest(), subject.median());
    let held = format!("Partition {fullest}, {}", size(subject.bytes_in(fullest)));
    let times = subject.rows_in(fullest) as f64 / median.max(1) as f64;
    let noun = subject.noun();
    let fullest = match filled {
        0 => "None".to_string(),
        1 => format!("{held}: all the {noun}s"),
        _ if times < 1.05 => format!("{held}: no skew"),
        _ if times < 10.0 => format!("{held}: {times:.1} times the median"),
        _ => format!("{held}: {} times the median", number(times.round() as u64)),
    };
    let empty = match partitions - filled {
        0 => "None".to_string(),
        empty => format!("{} of {}", number(empty as u64), number(partitions as u64)),
    };
    [
        ("Size", format!("{bytes} in memory")),
        ("Fullest", fullest),
        ("Empty", empty),
    ]
}

/// Which keys there are to follow.
pub fn about_keys(subject: Subject) -> String {
    let keys = subject.shuffle.keys.len() as u64;
    match subject.shuffle.has_all_keys {
        true => format!("The {}s have {}.", subject.noun(), count(keys, "key")),
        false => format!("Only {} are listed.", count(keys, "common key")),
    }
}

/// The way through the shuffle of the key with that index.
pub fn journey(subject: Subject, index: usize) -> Option<String> {
    let (key, noun) = (subject.shuffle.keys.get(index)?, subject.noun());
    let senders = senders(subject);
    let writers = senders.iter().filter(|it| it.rows_with(index) > 0);
    let (single, several): (Vec<_>, Vec<_>) = writers.partition(|it| it.tasks.len() == 1);
    let from = match (&single[..], several.first()) {
        ([only], None) => named("map task", &only.tasks),
        (_, None) => count(single.len() as u64, "map task"),
        ([], Some(rest)) => format!("among {}", named("map task", &rest.tasks)),
        (_, Some(_)) => format!("more than {}", count(single.len() as u64, "map task")),
    };
    let company = match subject.rows_in(key.partition).saturating_sub(key.rows) {
        0 => "which holds no other key".to_string(),
        others => format!("beside {} of other keys", count(others, noun)),
    };
    let readers = match read_of(&reads(subject), key.partition) {
        Some(read) => format!(" {} read it.", capital(&named("task", &read.tasks))),
        None => String::new(),
    };
    Some(format!(
        "{}: {} went from {from} to partition {}, {company}.{readers}",
        key_name(key),
        count(key.rows, noun),
        key.partition
    ))
}

pub fn why_none(query: &Query) -> String {
    let noun = if is_rdd_job(query) { "element" } else { "row" };
    let is_broadcast = query.nodes.iter().any(|it| it.name == "BroadcastExchange");
    if !query.skipped.is_empty() {
        "No shuffle was written this time: it read one that an earlier action left. \
         The Jobs picture shows the stage that was skipped."
            .to_string()
    } else if is_broadcast {
        "Nothing was shuffled: one side of the join was broadcast, which gives every task a copy, \
         so the other side stayed where it was."
            .to_string()
    } else {
        format!(
            "Nothing was shuffled: no {noun} had to move to another partition. \
             Grouping, joining, sorting and repartitioning are what usually move them."
        )
    }
}

/// A key of no letters would look like a fault.
pub fn key_name(key: &Key) -> String {
    match key.label.trim() {
        "" => "(blank)".to_string(),
        _ => key.label.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::shuffle::samples::{read_as, shuffled, sized, subject};

    fn caption_of(rows: &[u64], read_starts: &[usize]) -> String {
        caption(subject(&sized(rows, read_starts)))
    }

    #[test]
    fn the_caption_speaks_of_merging_only_when_there_was_some() {
        assert_eq!(
            caption_of(&[0, 8, 4], &[0]),
            "12 rows went to 2 of 3 partitions, at most 8 to each; \
             adaptive execution merged them to be read by 1 task."
        );
        assert_eq!(
            caption_of(&[1, 2], &[0, 1]),
            "3 rows went to 2 partitions, at most 2 to each."
        );
        assert_eq!(caption_of(&[1], &[0]), "1 row went to a single partition.");
        assert_eq!(
            caption_of(&[0, 0], &[]),
            "No rows went to the 2 partitions."
        );
    }

    #[test]
    fn the_two_sides_of_a_skewed_join_are_told_apart() {
        let mut query = sized(&[1, 1, 90], &[0, 2, 2, 2]);
        assert!(caption(subject(&query)).ends_with(
            "; 3 tasks read partition 2 whole, as the join's other side was split, \
             and small ones were merged, for 4 tasks in all."
        ));
        read_as(&mut query, "coalesced and skewed");
        assert!(caption(subject(&query)).contains("split the skewed partition 2 among 3 tasks"));
    }

    #[test]
    fn a_shuffle_that_nothing_read_is_not_taken_for_a_local_one() {
        let mut query = sized(&[1, 2], &[]);
        assert!(caption(subject(&query)).contains("; no task read them, "));
        read_as(&mut query, "local");
        assert!(caption(subject(&query)).contains("; the join became a broadcast join, "));
    }

    #[test]
    fn skew_is_measured_against_the_partitions_that_have_rows() {
        let facts = facts(subject(&sized(&[0, 0, 0, 4, 10, 4, 0], &[0])));
        assert_eq!(
            facts.map(|(_, fact)| fact),
            [
                "360 B in memory",
                "Partition 4, 200 B: 2.5 times the median",
                "4 of 7"
            ]
        );
    }

    #[test]
    fn a_journey_claims_no_more_than_the_trace_holds() {
        let keys = [("CA", 1, 3), ("", 1, 1), ("TX", 0, 1)];
        assert_eq!(
            journey(subject(&shuffled(4, 2, &keys)), 1).unwrap(),
            "(blank): 4 rows went from 4 map tasks to partition 1, \
             beside 12 rows of other keys. Task 1 read it."
        );
        assert_eq!(
            journey(subject(&shuffled(50, 2, &keys)), 2).unwrap(),
            "TX: 50 rows went from more than 32 map tasks to partition 0, \
             which holds no other key. Task 0 read it."
        );
    }
}

//! The shuffle picture in words and numbers.

use std::ops::Range;

use kindling_protocol::trace::{Query, Shuffle};

use crate::pictures::table::{Column, Table};
use crate::pictures::unit::ELEMENT;
use crate::quantity::{count, number, size};

pub fn title(query: &Query, shuffle: &Shuffle) -> String {
    match query.nodes.get(shuffle.node) {
        Some(exchange) => format!("The shuffle after stage {}", exchange.stage),
        None => "The shuffle".to_string(),
    }
}

/// `noun` is what it moves: a row, or an element.
pub fn caption(shuffle: &Shuffle, noun: &str) -> String {
    let partitions = shuffle.rows.len() as u64;
    let total: u64 = shuffle.rows.iter().sum();
    let filled = shuffle.rows.iter().filter(|&&rows| rows > 0).count() as u64;
    let fullest = number(shuffle.rows.iter().copied().max().unwrap_or(0));
    let (rows, all) = (count(total, noun), count(partitions, "partition"));
    let written = match filled {
        0 => format!("No {noun}s went to the {all}"),
        _ if partitions == 1 => format!("{rows} went to a single partition"),
        _ if filled == partitions => format!("{rows} went to {all}, at most {fullest} to each"),
        _ => format!(
            "{rows} went to {} of {all}, at most {fullest} to each",
            number(filled)
        ),
    };
    match shuffle.read_starts.len() as u64 {
        tasks if tasks > 0 && tasks < partitions => {
            let tasks = count(tasks, "task");
            format!("{written}; adaptive execution merged them to be read by {tasks}.")
        }
        0 if total > 0 => format!(
            "{written}; the join became a broadcast join, so each task read back what one task wrote."
        ),
        _ => format!("{written}."),
    }
}

pub fn table(shuffle: &Shuffle, noun: &str) -> Table {
    let row = |(partition, (&rows, &bytes)): (usize, (&u64, &u64))| {
        let started = shuffle
            .read_starts
            .partition_point(|&start| start <= partition);
        let task = started.checked_sub(1).map_or(
            if rows > 0 { "several" } else { "none" }.to_string(),
            |task| task.to_string(),
        );
        vec![partition.to_string(), number(rows), size(bytes), task]
    };
    Table {
        title: "Shuffle partitions",
        columns: match noun {
            ELEMENT => &const { columns("Elements") },
            _ => &const { columns("Rows") },
        },
        rows: shuffle
            .rows
            .iter()
            .zip(&shuffle.bytes)
            .enumerate()
            .map(row)
            .collect(),
    }
}

const fn columns(counted: &'static str) -> [Column; 4] {
    [
        Column::Text("Partition"),
        Column::Number(counted),
        Column::Number("Size in memory"),
        Column::Number("Read by task"),
    ]
}

/// The partitions that each task of the next stage reads.
pub fn reads(shuffle: &Shuffle) -> impl Iterator<Item = Range<usize>> {
    let starts = shuffle.read_starts.iter().copied();
    let ends = starts.clone().skip(1).chain([shuffle.rows.len()]);
    starts.zip(ends).map(|(start, end)| start..end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::group_by;

    fn caption_of(rows: &[u64], read_starts: &[usize]) -> String {
        caption(
            &Shuffle {
                rows: rows.to_vec(),
                bytes: rows.to_vec(),
                read_starts: read_starts.to_vec(),
                ..Shuffle::default()
            },
            "row",
        )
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
    fn each_partition_has_its_reader() {
        let shuffle = &group_by().shuffles[0];
        assert_eq!(reads(shuffle).collect::<Vec<_>>(), [0..3, 3..5]);
        let rows = table(shuffle, "row").rows;
        assert_eq!(rows[2], ["2", "0", "0 B", "0"]);
        assert_eq!(rows[3], ["3", "4", "80 B", "1"]);
    }
}

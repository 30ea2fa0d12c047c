//! The shuffle picture in numbers.

use std::cmp::Reverse;

use kindling_protocol::quantity::{number, size};
use kindling_protocol::trace::Key;

use super::Subject;
use super::figures::key_name;
use super::reads::{is_local, numbered, read_of, reads};
use super::senders::{Sender, senders};
use crate::pictures::table::{Column, Table};
use crate::pictures::unit::ELEMENT;

/// A longer table would take the page seconds to lay out.
const MOST_ROWS: usize = 1_000;

pub fn tables(subject: Subject) -> Vec<Table> {
    let mut tables = vec![partitions(subject), keys(subject), map_tasks(subject)];
    tables.retain(|table| !table.rows.is_empty());
    tables
}

fn partitions(subject: Subject) -> Table {
    const fn columns(counted: &'static str) -> [Column; 4] {
        [
            Column::Text("Partition"),
            Column::Number(counted),
            Column::Number("Size in memory"),
            Column::Number("Read by task"),
        ]
    }
    let (reads, is_local) = (reads(subject), is_local(subject));
    let row = |partition: usize| {
        let rows = subject.rows_in(partition);
        let tasks = match read_of(&reads, partition) {
            Some(read) => numbered(&read.tasks),
            None if is_local && rows > 0 => "several".to_string(),
            None => "none".to_string(),
        };
        let size = size(subject.bytes_in(partition));
        vec![partition.to_string(), number(rows), size, tasks]
    };
    let mut listed = Vec::from_iter(0..subject.shuffle.rows.len());
    let mut title = "Shuffle partitions";
    if listed.len() > MOST_ROWS {
        listed.sort_by_key(|&partition| Reverse(subject.rows_in(partition)));
        listed.truncate(MOST_ROWS);
        title = "The 1,000 fullest shuffle partitions";
    }
    Table {
        title,
        columns: match subject.noun() {
            ELEMENT => &const { columns("Elements") },
            _ => &const { columns("Rows") },
        },
        rows: listed.into_iter().map(row).collect(),
    }
}

fn keys(subject: Subject) -> Table {
    const fn columns(counted: &'static str) -> [Column; 3] {
        [
            Column::Text("Key"),
            Column::Number(counted),
            Column::Number("Partition"),
        ]
    }
    let keys = &subject.shuffle.keys;
    let row = |key: &Key| vec![key_name(key), number(key.rows), key.partition.to_string()];
    let mut rows: Vec<_> = keys.iter().map(row).collect();
    let listed: u64 = keys.iter().map(|key| key.rows).sum();
    if (1..subject.total()).contains(&listed) {
        let others = number(subject.total() - listed);
        rows.push(vec!["Other keys".to_string(), others, String::new()]);
    }
    Table {
        title: "Keys",
        columns: match subject.noun() {
            ELEMENT => &const { columns("Elements") },
            _ => &const { columns("Rows") },
        },
        rows,
    }
}

fn map_tasks(subject: Subject) -> Table {
    let row = |sender: &Sender| {
        let partitions = number(sender.rows.len() as u64);
        vec![numbered(&sender.tasks), number(sender.total()), partitions]
    };
    Table {
        title: "Map tasks",
        columns: &[
            Column::Text("Map task"),
            Column::Number("Wrote"),
            Column::Number("To how many partitions"),
        ],
        rows: senders(subject).iter().map(row).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::shuffle::samples::{shuffled, sized, subject};

    #[test]
    fn each_partition_has_its_readers() {
        let rows = partitions(subject(&sized(&[8, 0, 4], &[0, 2, 2]))).rows;
        assert_eq!(rows[1], ["1", "0", "0 B", "0"]);
        assert_eq!(rows[2], ["2", "4", "80 B", "1–2"]);
    }

    #[test]
    fn what_is_not_listed_is_owned_up_to() {
        let keys = Vec::from_iter((0..70).map(|key| ("key", 5_000 + key, 1)));
        let tables = tables(subject(&shuffled(40, 10_000, &keys)));
        assert_eq!(tables[0].rows.len(), MOST_ROWS);
        assert_eq!(tables[0].rows[0][..2], ["5000", "40"]);
        assert_eq!(tables[1].rows[60], ["Other keys", "400", ""]);
        assert_eq!(tables[2].rows[32], ["32–39", "560", "70"]);
    }
}

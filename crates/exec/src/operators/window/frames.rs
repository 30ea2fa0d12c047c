//! Finds, for each sorted row, its partition, its peers and its frame.

use std::ops::Range;

use arrow_row::Rows;
use kindling_functions::Batch;
use kindling_plan::physical::{Edge, WindowCall};
use kindling_plan::{Attribute, Expr};
use kindling_protocol::Result;

use crate::sort_keys::SortKeys;

pub(in crate::operators) struct Layout<'a> {
    pub partitions: Vec<Range<u32>>,
    pub peers: Vec<Range<u32>>,
    rows: &'a Batch,
    columns: &'a [Attribute],
    task: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Start,
    End,
}

impl<'a> Layout<'a> {
    pub fn new(
        partition: &[Expr],
        order: &[Expr],
        rows: &'a Batch,
        columns: &'a [Attribute],
        task: usize,
    ) -> Result<Self> {
        let whole = vec![0..rows.rows as u32; rows.rows];
        let mut layout = Self {
            partitions: Vec::new(),
            peers: Vec::new(),
            rows,
            columns,
            task,
        };
        layout.partitions = layout.divide(&whole, partition)?;
        layout.peers = layout.divide(&layout.partitions, order)?;
        Ok(layout)
    }

    pub fn frames(&self, call: &WindowCall) -> Result<Vec<Range<u32>>> {
        let (starts, ends) = (
            self.limits(&call.start, Limit::Start)?,
            self.limits(&call.end, Limit::End)?,
        );
        Ok(starts
            .into_iter()
            .zip(ends)
            .map(|(start, end)| start..end.max(start))
            .collect())
    }

    /// Splits each row's run wherever the keys change.
    fn divide(&self, runs: &[Range<u32>], keys: &[Expr]) -> Result<Vec<Range<u32>>> {
        if keys.is_empty() {
            return Ok(runs.to_vec());
        }
        let keys = self.encode(keys)?;
        let mut divided = Vec::with_capacity(runs.len());
        while let Some(run) = runs.get(divided.len()) {
            let (start, limit) = (divided.len(), run.end as usize);
            let end = (start + 1..limit)
                .find(|row| keys.row(*row) != keys.row(start))
                .unwrap_or(limit);
            divided.resize(end, start as u32..end as u32);
        }
        Ok(divided)
    }

    /// For each row, where its frame starts or ends.
    fn limits(&self, edge: &Edge, limit: Limit) -> Result<Vec<u32>> {
        let of_run = |run: &Range<u32>| {
            if limit == Limit::Start {
                run.start
            } else {
                run.end
            }
        };
        let rows = self.partitions.iter().enumerate();
        Ok(match edge {
            Edge::Unbounded => self.partitions.iter().map(of_run).collect(),
            Edge::Peers => self.peers.iter().map(of_run).collect(),
            Edge::Rows(offset) => rows
                .map(|(row, partition)| {
                    let moved = offset.saturating_add(row as i64 + i64::from(limit == Limit::End));
                    moved.clamp(partition.start.into(), partition.end.into()) as u32
                })
                .collect(),
            Edge::Value { key, bound } => {
                let keys = self.encode(std::slice::from_ref(key))?;
                let bounds = self.encode(std::slice::from_ref(bound))?;
                // The bounds are in order too, so the limit only moves forward.
                let mut next = 0;
                rows.map(|(row, partition)| {
                    let is_beyond = |other: &u32| match limit {
                        Limit::Start => keys.row(*other as usize).data() >= bounds.row(row).data(),
                        Limit::End => keys.row(*other as usize).data() > bounds.row(row).data(),
                    };
                    next = (next.max(partition.start)..partition.end)
                        .find(is_beyond)
                        .unwrap_or(partition.end);
                    next
                })
                .collect()
            }
        })
    }

    fn encode(&self, keys: &[Expr]) -> Result<Rows> {
        SortKeys::new(keys, self.columns, self.task)?.encode(self.rows)
    }
}

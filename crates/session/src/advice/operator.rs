//! An operator of a traced query, with the ways to its neighbours.

use kindling_protocol::trace::{PlanNode, Query, Shuffle, Trace};

use super::Place;

/// These hand on the rows of an exchange, no more and no fewer.
const READERS: [&str; 3] = ["Sort", "AQEShuffleRead", "ReusedExchange"];

#[derive(Clone, Copy)]
pub(super) struct Operator<'a> {
    pub query: &'a Query,
    pub index: usize,
    pub node: &'a PlanNode,
}

/// Those of every query, in the order they ran.
pub(super) fn operators(trace: &Trace) -> impl Iterator<Item = Operator<'_>> {
    trace.queries.iter().flat_map(Operator::all)
}

impl<'a> Operator<'a> {
    pub fn at(query: &'a Query, index: usize) -> Option<Self> {
        let node = query.nodes.get(index)?;
        Some(Self { query, index, node })
    }

    pub fn all(query: &'a Query) -> impl Iterator<Item = Self> {
        let nodes = query.nodes.iter().enumerate();
        nodes.map(move |(index, node)| Self { query, index, node })
    }

    /// Its name without what follows it, as in `FileScan csv`.
    pub fn kind(self) -> &'a str {
        self.node.name.split(' ').next().unwrap_or_default()
    }

    pub fn is(self, kinds: &[&str]) -> bool {
        kinds.contains(&self.kind())
    }

    pub fn metric(self, name: &str) -> Option<u64> {
        let mut metrics = self.node.metrics.iter();
        metrics.find_map(|metric| (metric.name == name).then_some(metric.value))
    }

    pub fn input(self, position: usize) -> Option<Self> {
        let index = *self.node.children.get(position)?;
        // Inputs come first in a trace, so a walk down always ends.
        Self::at(self.query, index).filter(|_| index < self.index)
    }

    /// The first operator from this one down that is of none of these kinds.
    pub fn down_past(mut self, kinds: &[&str]) -> Option<Self> {
        while self.is(kinds) {
            self = self.input(0)?;
        }
        Some(self)
    }

    /// The shuffle or the broadcast whose rows these are, if nothing but a sort has come since.
    pub fn exchange(self) -> Option<Self> {
        self.down_past(&READERS)
            .filter(|source| source.is(&["Exchange", "BroadcastExchange"]))
    }

    /// The first operator that takes its rows, and does more than read or sort them.
    pub fn consumer(self) -> Option<Self> {
        let mut later = Self::all(self.query).skip(self.index + 1);
        let parent = later.find(|other| other.node.children.contains(&self.index))?;
        match parent.is(&READERS) {
            true => parent.consumer(),
            false => Some(parent),
        }
    }

    /// The shuffle that it wrote.
    pub fn shuffle(self) -> Option<&'a Shuffle> {
        let mut shuffles = self.query.shuffles.iter();
        shuffles.find(|shuffle| shuffle.node == self.index)
    }

    /// Whether Spark added this exchange, and not the learner's `repartition`.
    pub fn is_required(self) -> bool {
        self.node.description.contains("ENSURE_REQUIREMENTS")
    }

    /// Whether a limit later in its stage may have stopped it before its last row.
    pub fn is_cut_short(self) -> bool {
        Self::all(self.query).skip(self.index + 1).any(|later| {
            later.node.stage == self.node.stage && later.is(&["CollectLimit", "LocalLimit"])
        })
    }

    pub fn place(self) -> Place {
        let line = self.node.origin.line.as_ref();
        Place {
            query: Some(self.query.id),
            node: Some(self.index),
            line: line.or(self.query.origin.line.as_ref()).cloned(),
        }
    }
}

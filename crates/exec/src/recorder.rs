//! Measuring a run: the rows through each operator, and the time and thread of each task.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use kindling_protocol::trace::{MAX_TASKS, PlanNode, Shuffle, Stage, Task};

/// The part of a query's trace that execution measures.
#[derive(Debug, Default)]
pub struct Recording {
    pub nodes: Vec<PlanNode>,
    pub stages: Vec<Stage>,
    pub shuffles: Vec<Shuffle>,
}

#[derive(Default)]
pub(crate) struct Recorder {
    recording: Recording,
    /// For each node, the counter that its tasks add to.
    rows: Vec<Arc<AtomicU64>>,
}

/// The nodes of a stage that has yet to run, and the stages that it reads.
#[derive(Default)]
pub(crate) struct StageOutline {
    /// The node whose rows come out on top.
    pub top: Option<usize>,
    pub nodes: Vec<usize>,
    pub parents: Vec<usize>,
}

impl StageOutline {
    /// For a stage that starts from the rows of `top`, which ended the stage `parent`.
    pub fn reading(parent: usize, top: Option<usize>) -> Self {
        Self {
            top,
            nodes: Vec::new(),
            parents: vec![parent],
        }
    }

    /// Takes in another input of the same stage.
    pub fn absorb(&mut self, other: Self) {
        self.nodes.extend(other.nodes);
        self.parents.extend(other.parents);
    }
}

impl Recorder {
    pub fn add_child(&mut self, parent: usize, child: usize) {
        self.recording.nodes[parent].children.push(child);
    }

    pub fn add_node(&mut self, node: PlanNode, rows: Arc<AtomicU64>) -> usize {
        self.recording.nodes.push(node);
        self.rows.push(rows);
        self.rows.len() - 1
    }

    pub fn add_stage(&mut self, outline: StageOutline, mut tasks: Vec<Task>) -> usize {
        let (id, task_count) = (self.recording.stages.len(), tasks.len());
        for node in outline.nodes {
            self.recording.nodes[node].stage = id;
        }
        tasks.truncate(MAX_TASKS);
        self.recording.stages.push(Stage {
            parents: outline.parents,
            task_count,
            partitions: task_count,
            tasks,
        });
        id
    }

    pub fn add_shuffle(&mut self, shuffle: Shuffle) {
        self.recording.shuffles.push(shuffle);
    }

    pub fn finish(mut self) -> Recording {
        for (node, rows) in self.recording.nodes.iter_mut().zip(&self.rows) {
            node.rows = rows.load(Ordering::Relaxed);
        }
        self.recording
    }
}

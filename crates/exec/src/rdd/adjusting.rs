//! Giving the shuffles of a lineage another partition count, for a replay.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use kindling_protocol::{Pairing, Placing, Result};

use super::{Lineage, Rdd, Source};
use crate::lock;

/// What another partition count would do to a lineage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Give {
    /// Nothing: it has no shuffle that could take one.
    Fixed,
    Adjustable,
    /// It would break a step that was made for the partitions as they are.
    Brittle,
}

impl Give {
    pub fn of(source: &Source, parents: &[Arc<Rdd>], counts_partitions: bool) -> Self {
        let below = || parents.iter().map(|parent| lock(&parent.lineage).give);
        let most = below().max().unwrap_or(Self::Fixed);
        let is_brittle = match source {
            Source::Shuffle(shuffled) if shuffled.placing != Placing::Range => {
                return most.max(Self::Adjustable);
            }
            Source::Python { pairing, .. } => {
                counts_partitions || (*pairing == Pairing::InStep && parents.len() > 1)
            }
            Source::Union { aligned } => *aligned && below().any(|give| give == Self::Fixed),
            _ => false,
        };
        match is_brittle && most == Self::Adjustable {
            true => Self::Brittle,
            false => most,
        }
    }
}

impl Rdd {
    /// Whether [`Rdd::adjusted`] gives what the program would, had it asked for that count.
    /// `chosen` are the partitions that a job reads, of which only the first is sure to exist.
    pub fn is_adjustable(&self, chosen: Option<&[usize]>) -> bool {
        lock(&self.lineage).give == Give::Adjustable && chosen.is_none_or(|chosen| chosen == [0])
    }

    /// A copy whose shuffles have this many partitions, unless they sort. It keeps the ids.
    pub fn adjusted(self: &Arc<Self>, partitions: usize) -> Result<Arc<Self>> {
        self.copied(partitions, &mut HashMap::new())
    }

    fn copied(
        self: &Arc<Self>,
        count: usize,
        copies: &mut HashMap<u64, Arc<Self>>,
    ) -> Result<Arc<Self>> {
        let lineage = lock(&self.lineage).clone();
        if lineage.give == Give::Fixed {
            return Ok(self.clone());
        }
        if let Some(copy) = copies.get(&self.id) {
            return Ok(copy.clone());
        }
        let mut parents = Vec::new();
        for parent in &lineage.parents {
            parents.push(parent.copied(count, copies)?);
        }
        let source = match &*lineage.source {
            Source::Shuffle(shuffled) => Arc::new(match shuffled.placing {
                Placing::Range => Source::shuffle(self.partitions, Placing::Range)?,
                placing => Source::shuffle(count, placing)?,
            }),
            _ => lineage.source.clone(),
        };
        let copy = Arc::new(Self {
            id: self.id,
            label: self.label.clone(),
            layout: self.layout.clone(),
            partitions: source.partitions(&parents)?,
            lineage: Mutex::new(Lineage {
                source,
                parents,
                ..lineage
            }),
            blocks: Mutex::default(),
        });
        copies.insert(self.id, copy.clone());
        Ok(copy)
    }
}

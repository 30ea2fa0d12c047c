//! The executors that tasks are dealt out to. They are a model: there is one machine.

/// With fewer none could be lost, and more would not fit in a picture.
const FEWEST: usize = 2;
const MOST: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Executors {
    pub count: usize,
    pub lost: Option<usize>,
}

impl Default for Executors {
    fn default() -> Self {
        Self::for_cores(1)
    }
}

impl Executors {
    /// One for each core of `local[N]`.
    pub fn for_cores(cores: usize) -> Self {
        Self {
            count: cores.clamp(FEWEST, MOST),
            lost: None,
        }
    }

    /// Partitions are dealt out in turn, and so are those of a lost executor to the others.
    pub fn of(self, partition: usize) -> usize {
        let (round, own) = (partition / self.count, partition % self.count);
        match self.lost == Some(own) {
            true => (own + 1 + round % (self.count - 1)) % self.count,
            false => own,
        }
    }
}

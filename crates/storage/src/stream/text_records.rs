//! Text whose records are its lines, or else whole files.

use kindling_functions::records::csv::Chunks;
use kindling_functions::{BATCH_ROWS, Batch, Batches};
use kindling_protocol::Result;

use super::{DataFile, LineChunks, TextLayout};
use crate::read::Split;

#[derive(Clone)]
pub struct TextRecords {
    pub layout: TextLayout,
    pub whole_files: bool,
}

impl TextRecords {
    pub fn can_split(&self, file: &DataFile) -> bool {
        !self.whole_files && file.is_splittable()
    }

    /// The rows that `decode` makes of a split's records.
    pub fn read(
        &self,
        split: &Split,
        decode: impl Fn(&[&str]) -> Result<Batch> + Send + 'static,
    ) -> Result<Batches> {
        Ok(Box::new(self.map(split, decode)?.flat_map(
            |batch| -> Batches {
                match batch {
                    Ok(batch) => Box::new(batch.chunks().map(Ok)),
                    Err(error) => Box::new(std::iter::once(Err(error))),
                }
            },
        )))
    }

    /// What `look` makes of a split's records, given many at a time.
    pub fn map<T, F: FnMut(&[&str]) -> Result<T>>(
        &self,
        split: &Split,
        mut look: F,
    ) -> Result<impl Iterator<Item = Result<T>> + use<T, F>> {
        let (this, mut chunks) = (self.clone(), LineChunks::open(split, &self.layout)?);
        let (mut text, mut position) = (String::new(), 0);
        let mut next = move || {
            if position == text.len() {
                let Some(more) = chunks.next()? else {
                    return Ok(None);
                };
                (text, position) = (more, 0);
            }
            if this.whole_files {
                while chunks.extend(&mut text)? {}
                position = text.len();
                return look(&[&text]).map(Some);
            }
            let mut lines = Vec::new();
            while position < text.len() && lines.len() < BATCH_ROWS {
                let rest = &text[position..];
                let end = this.layout.line_end.find(rest.as_bytes());
                let end = end.unwrap_or(rest.len()..rest.len());
                lines.push(&rest[..end.start]);
                position += end.end;
            }
            look(&lines).map(Some)
        };
        Ok(std::iter::from_fn(move || next().transpose()))
    }
}

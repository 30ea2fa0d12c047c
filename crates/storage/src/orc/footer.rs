//! The end of an ORC file, which holds its types and says where its stripes lie.

use std::fmt::Display;

use kindling_protocol::{Error, Result};
use orc_rust::proto::{Footer, PostScript, Type};
use prost::Message;

use super::compression::Packing;
use crate::errors;
use crate::stream::DataFile;

pub fn read(file: &DataFile) -> Result<(Footer, Packing)> {
    if file.read(0..file.size.min(3))? != b"ORC" {
        return Err(unreadable(file, "it is not an ORC file")
            .advise("If it is in another format, name that: `spark.read.csv(path)`."));
    }
    let damaged = |why: &dyn Display| unreadable(file, format!("its footer is damaged ({why})"));
    // Each part is found by its length, from the last byte backwards.
    let mut end = file.size;
    let mut before = |length: u64| {
        end = (end.checked_sub(length)).ok_or_else(|| damaged(&"it is longer than the file"))?;
        file.read(end..end + length)
    };
    let script_length = before(1)?.first().copied().unwrap_or_default();
    let script =
        PostScript::decode(&*before(script_length.into())?).map_err(|why| damaged(&why))?;
    let packing = Packing::of(&script).ok_or_else(|| damaged(&"its compression is unknown"))?;
    let footer = packing.message::<Footer>(before(script.footer_length())?);
    let footer = footer.map_err(|why| damaged(&why))?;
    if !is_in_pre_order(&footer.types) {
        return Err(damaged(&"its types are not a tree"));
    }
    let stripes = footer.stripes.iter();
    let rows: u128 = stripes.map(|part| u128::from(part.number_of_rows())).sum();
    if footer.number_of_rows.is_some_and(|all| rows != all.into()) {
        return Err(damaged(&"its counts of rows disagree"));
    }
    Ok((footer, packing))
}

fn unreadable(file: &DataFile, cause: impl Display) -> Error {
    errors::unreadable("CANNOT_READ_FILE_FOOTER", &file.path, cause)
}

/// Whether a walk from the first type meets each of them once, and in their order.
fn is_in_pre_order(types: &[Type]) -> bool {
    let mut pending = vec![0];
    for (index, found) in (0..).zip(types) {
        if pending.pop() != Some(index) {
            return false;
        }
        pending.extend(found.subtypes.iter().rev());
    }
    pending.is_empty()
}

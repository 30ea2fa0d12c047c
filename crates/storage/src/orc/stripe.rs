//! The streams that one stripe holds for the wanted columns.

use std::collections::HashMap;
use std::fmt::Display;

use bytes::Bytes;
use kindling_functions::TimeZone;
use kindling_protocol::{Error, Result};
use orc_rust::proto::stream::Kind;
use orc_rust::proto::{ColumnEncoding, StripeFooter, StripeInformation};

use super::compression::Packing;
use super::input::Input;
use crate::errors;
use crate::stream::DataFile;

pub struct Stripe {
    /// By the index of the column's type, and their kind.
    streams: HashMap<(u32, i32), Bytes>,
    packing: Packing,
    /// One for each type.
    pub encodings: Vec<ColumnEncoding>,
    pub writer_zone: TimeZone,
}

impl Stripe {
    pub fn fetch(
        file: &DataFile,
        place: &StripeInformation,
        packing: Packing,
        is_wanted: impl Fn(u32) -> bool,
    ) -> Result<Self> {
        let read = |start: u64, length: u64| file.read(start..start.saturating_add(length));
        let length = place.index_length().saturating_add(place.data_length());
        let footer = read(place.offset().saturating_add(length), place.footer_length())?;
        let footer: StripeFooter = packing.message(footer).map_err(|why| damaged(file, why))?;
        let (mut streams, mut start) = (HashMap::new(), place.offset());
        for stream in &footer.streams {
            let kind = stream.kind.unwrap_or_default();
            // The later kinds are indexes.
            if kind <= Kind::Secondary.into() && is_wanted(stream.column()) {
                let bytes = read(start, stream.length())?;
                streams.insert((stream.column(), kind), bytes.into());
            }
            start = start.saturating_add(stream.length());
        }
        let writer_zone = match footer.writer_timezone() {
            "" => TimeZone::UTC,
            name => TimeZone::parse(name).ok_or_else(|| damaged(file, "its zone is unknown"))?,
        };
        Ok(Self {
            streams,
            packing,
            encodings: footer.columns,
            writer_zone,
        })
    }

    pub fn has(&self, column: u32, kind: Kind) -> bool {
        self.streams.contains_key(&(column, kind.into()))
    }

    /// A writer may leave out a stream that is empty.
    pub fn input(&self, column: u32, kind: Kind) -> Input {
        let packed = self.streams.get(&(column, kind.into()));
        Input::new(packed.cloned().unwrap_or_default(), self.packing)
    }
}

pub fn damaged(file: &DataFile, why: impl Display) -> Error {
    errors::damaged(&file.path, format!("its data is damaged ({why})"))
}

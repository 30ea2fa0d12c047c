//! The site without a course, which the binary carries as a compressed archive.

use std::collections::BTreeMap;
use std::io::Read;

use anyhow::{Context, Result};
use flate2::read::GzDecoder;

use crate::bundle::WORKBENCH;

/// Each file's contents, by its path from the site's root. `purpose` words the error.
pub fn files(purpose: &str) -> Result<BTreeMap<String, Vec<u8>>> {
    let archive = WORKBENCH.with_context(|| {
        format!(
            "this `kindling` was built without the site, so it cannot {purpose}; \
         `./dev build` makes one that carries it"
        )
    })?;
    let mut files = BTreeMap::new();
    for entry in tar::Archive::new(GzDecoder::new(archive)).entries()? {
        let mut entry = entry?;
        if entry.header().entry_type().is_file() {
            let path = String::from_utf8(entry.path_bytes().into_owned())?;
            let mut contents = Vec::new();
            entry.read_to_end(&mut contents)?;
            files.insert(path.trim_start_matches("./").to_string(), contents);
        }
    }
    Ok(files)
}

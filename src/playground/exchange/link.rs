//! A notebook as the end of a link: a version, a dot, and its cells as JSON, compressed with zlib
//! and spelled in URL-safe Base64. It is in the fragment, so no server ever sees it.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::{LooseCell, MAX_BYTES, too_long, within_limits};

const VERSION: u32 = 1;
const BEST_COMPRESSION: u8 = 9;
const DAMAGED: &str = "It is damaged. It may have been cut short when it was copied.";

/// Refuses what [`read`] would.
pub fn write(cells: Vec<LooseCell>) -> Result<String, String> {
    let json = serde_json::json!(within_limits(cells)?).to_string();
    if json.len() > MAX_BYTES {
        return Err(too_long());
    }
    Ok(pack(&json))
}

pub fn read(shared: &str) -> Result<Vec<LooseCell>, String> {
    let (version, packed) = shared.split_once('.').ok_or(DAMAGED)?;
    match version.parse::<u32>() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => {
            return Err("It was made by a newer version of Kindling.".to_string());
        }
        _ => return Err(DAMAGED.to_string()),
    }
    let compressed = URL_SAFE_NO_PAD.decode(packed).map_err(|_| DAMAGED)?;
    let json = decompress_to_vec_zlib_with_limit(&compressed, MAX_BYTES);
    let json = json.map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => too_long(),
        _ => DAMAGED.to_string(),
    })?;
    within_limits(serde_json::from_slice(&json).map_err(|_| DAMAGED)?)
}

fn pack(json: &str) -> String {
    let compressed = compress_to_vec_zlib(json.as_bytes(), BEST_COMPRESSION);
    format!("{VERSION}.{}", URL_SAFE_NO_PAD.encode(compressed))
}

#[cfg(test)]
mod tests {
    use kindling_protocol::work::CellKind::*;

    use super::*;

    const VERSION_1: &str = include_str!("../../../tests/fixtures/link-v1.txt").trim_ascii();

    #[test]
    fn version_1_is_read_and_written() {
        let cells = vec![
            LooseCell::new(Markdown, "# Café"),
            LooseCell::new(Python, "print(6 * 7)"),
            LooseCell::new(Sql, "SELECT 1 AS one"),
        ];
        assert_eq!(read(VERSION_1), Ok(cells.clone()));
        assert_eq!(read(&write(cells.clone()).unwrap()), Ok(cells));
    }

    #[test]
    fn a_link_that_is_cut_anywhere_is_damaged() {
        for end in 0..VERSION_1.len() {
            assert_eq!(read(&VERSION_1[..end]), Err(DAMAGED.to_string()), "{end}");
        }
        assert_eq!(read(&pack("{}")), Err(DAMAGED.to_string()));
    }

    #[test]
    fn a_newer_or_a_huge_link_is_refused() {
        assert!(read("2.abc").unwrap_err().contains("newer version"));
        assert_eq!(read(&pack(&" ".repeat(2 * MAX_BYTES))), Err(too_long()));
        let swelling = LooseCell::new(Python, &"\"".repeat(MAX_BYTES / 2));
        assert_eq!(write(vec![swelling]), Err(too_long()));
    }
}

//! Advice on files that are scanned again and again.

use std::cmp::Reverse;
use std::collections::HashSet;

use kindling_protocol::quantity::{count, number, size};
use kindling_protocol::trace::Trace;

use super::files::BYTES;
use super::{Finding, Operator, code, operators};

const MANY_SCANS: usize = 3;
pub(super) const BYTES_WORTH_KEEPING: u64 = 16 << 10;

pub(super) fn repeated_scans(trace: &Trace) -> Vec<Finding> {
    let mut groups: Vec<(Portion, Vec<Operator>)> = Vec::new();
    for scan in operators(trace) {
        for portion in portions(scan).unwrap_or_default() {
            match groups.iter_mut().find(|(known, _)| *known == portion) {
                Some((_, scans)) => scans.push(scan),
                None => groups.push((portion, vec![scan])),
            }
        }
    }
    groups.retain(|(_, scans)| scans.len() >= MANY_SCANS);
    groups.sort_by_key(|(_, scans)| Reverse(scans.len()));
    let mut sources = HashSet::new();
    groups.retain(|(portion, _)| sources.insert(portion.source));
    let findings = groups.iter();
    findings
        .filter_map(|(portion, scans)| repeated(portion, scans))
        .collect()
}

/// What two scans must have in common for the second to repeat the work of the first.
#[derive(PartialEq)]
struct Portion<'a> {
    source: &'a str,
    bytes: u64,
    partition_filters: String,
    /// `None` in a format of rows, which is read whole whatever columns are wanted.
    column: Option<(String, Occasion)>,
}

/// A format of columns can skip rows for a filter, so actions that ask for different rows of it do
/// well to read it afresh. The branches of one query could still share a pass.
#[derive(PartialEq)]
enum Occasion {
    Query(u64),
    Filters(String),
}

fn portions(scan: Operator<'_>) -> Option<Vec<Portion<'_>>> {
    let bytes = scan.metric(BYTES)?;
    if bytes < BYTES_WORTH_KEEPING || scan.is_cut_short() {
        return None;
    }
    let (source, text) = (
        scan.node.source.as_deref()?,
        without_ids(&scan.node.description),
    );
    let between = |start: &str, end: &str| Some(text.split_once(start)?.1.split_once(end)?.0);
    let partition_filters = between("PartitionFilters: ", "PushedFilters: ")?;
    let portion = |column| Portion {
        source,
        bytes,
        partition_filters: partition_filters.to_string(),
        column,
    };
    if !scan.node.name.ends_with("parquet") && !scan.node.name.ends_with("orc") {
        return Some(vec![portion(None)]);
    }
    // The columns that name the folders are not in the files.
    let (_, stored) = text.rsplit_once("ReadSchema: ")?;
    let columns = between("[", "] Batched")?.split(',');
    let columns = columns.filter(|name| !name.is_empty() && stored.contains(&format!("{name}:")));
    let filters = between("PushedFilters: ", "ReadSchema: ")?;
    let occasions = columns.flat_map(|name| {
        [
            Occasion::Query(scan.query.id),
            Occasion::Filters(filters.to_string()),
        ]
        .map(|occasion| (name.to_string(), occasion))
    });
    Some(occasions.map(Some).map(portion).collect())
}

fn repeated(portion: &Portion, scans: &[Operator]) -> Option<Finding> {
    let last = scans.last()?;
    let actions = scans.chunk_by(|a, b| a.query.id == b.query.id).count() as u64;
    let (cause, fix) = match actions {
        1 => (
            "Each branch of the query reads the files for itself.".to_string(),
            "Let one pass do the work of the branches: `when` can stand in for a union of filters, \
             and a window for a join with an aggregate. Or `cache()` the part that they share.",
        ),
        _ => (
            format!(
                "Each of {} starts again from the files.",
                count(actions, "action")
            ),
            "Call `cache()` on the DataFrame that they share, after its filters and `select`. Or \
             ask for all the figures in one `agg`.",
        ),
    };
    let what = code(&last.node.summary);
    let what = match &portion.column {
        Some((column, _)) => format!("The column {} of {what}", code(column)),
        None => format!("The same {} of {what}", size(portion.bytes)),
    };
    Some(Finding {
        place: last.place(),
        title: "The same data is read again and again",
        evidence: format!(
            "{what} was read {} times. {cause}",
            number(scans.len() as u64)
        ),
        fix: fix.to_string(),
    })
}

/// `month#12` is `month`. Each reading of a source gives its columns new ids.
fn without_ids(description: &str) -> String {
    let mut pieces = description.split('#');
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.map(|piece| {
        let piece = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        piece.strip_prefix('L').unwrap_or(piece)
    });
    std::iter::once(first).chain(rest).collect()
}

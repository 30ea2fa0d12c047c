//! Advice on scans of files: those that read too much, too often, or in too many pieces.

use kindling_protocol::quantity::{count, number, size};
use kindling_protocol::trace::Trace;

use super::{Finding, Operator, code, operators};

const FILES: &str = "files read";
pub(super) const BYTES: &str = "size of files read";

const MANY_FILES: u64 = 50;
const SMALL_FILE_BYTES: u64 = 1 << 20;

const MANY_SCANS: usize = 3;
pub(super) const BYTES_WORTH_KEEPING: u64 = 16 << 10;

const ROWS_WORTH_SKIPPING: u64 = 1_000;

pub(super) fn small_files(scan: Operator) -> Option<Finding> {
    let files = scan.metric(FILES).filter(|files| *files >= MANY_FILES)?;
    let mean = scan.metric(BYTES)? / files;
    (mean < SMALL_FILE_BYTES).then(|| Finding {
        place: scan.place(),
        title: "The data is in many small files",
        evidence: format!(
            "The scan of {} is over {}, of {} on average. Each must be listed and opened, which \
             can cost more than reading it.",
            code(&scan.node.summary),
            count(files, "file"),
            size(mean),
        ),
        fix: match scan.metric("partitions read") {
            Some(folders) if folders >= MANY_FILES => {
                "Write the data again, with `partitionBy` on a column that has fewer values. Each \
                 value gets a folder, with at least one file."
            }
            Some(_) => {
                "Write the data again, with `repartition` by the same columns as `partitionBy`. \
                 Each folder then gets one file, and not one from every task."
            }
            None => {
                "Write the data again as a few large files, with `coalesce(n)` or `repartition(n)` \
                 before `write`. Each task writes a file of its own."
            }
        }
        .to_string(),
    })
}

pub(super) fn udf_filter(filter: Operator) -> Option<Finding> {
    const PYTHON: [&str; 2] = ["BatchEvalPython", "ArrowEvalPython"];
    if !filter.is(&["Filter"]) || !filter.node.description.contains("pythonUDF") {
        return None;
    }
    let python = filter.input(0).filter(|input| input.is(&PYTHON))?;
    let between = [PYTHON[0], PYTHON[1], "Project", "Filter", "ColumnarToRow"];
    let scan = python
        .down_past(&between)
        .filter(|it| it.is(&["FileScan"]))?;
    let (tested, kept) = (python.node.rows, filter.node.rows);
    (tested >= ROWS_WORTH_SKIPPING && kept <= tested / 2).then(|| Finding {
        place: filter.place(),
        title: "A UDF keeps a filter from the scan",
        evidence: format!(
            "{} of {} went through {} in Python, and the filter kept {}. Spark cannot see inside \
             a function, so the scan could skip nothing for it.",
            count(tested, "row"),
            code(&scan.node.summary),
            code(&python.node.summary),
            number(kept),
        ),
        fix: "Write the condition with columns and built-in functions, as in \
              `where(F.col(\"x\") == 2)`. If only a part of it can be written so, give that part a \
              `where` of its own."
            .to_string(),
    })
}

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
    groups.sort_by_key(|(_, scans)| std::cmp::Reverse(scans.len()));
    let mut sources = std::collections::HashSet::new();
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
    column: Option<String>,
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
    let portion = |column: Option<&str>| Portion {
        source,
        bytes,
        partition_filters: partition_filters.to_string(),
        column: column.map(str::to_string),
    };
    if !scan.node.name.ends_with("parquet") && !scan.node.name.ends_with("orc") {
        return Some(vec![portion(None)]);
    }
    // The columns that name the folders are not in the files.
    let (_, stored) = text.rsplit_once("ReadSchema: ")?;
    let columns = between("[", "] Batched")?.split(',');
    let columns = columns.filter(|name| !name.is_empty() && stored.contains(&format!("{name}:")));
    Some(columns.map(Some).map(portion).collect())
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
        Some(column) => format!("The column {} of {what}", code(column)),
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

//! Advice on scans of files: those that read too much, or in too many pieces.

use kindling_protocol::quantity::{count, number, size};

use super::{Finding, Operator, code};

const FILES: &str = "files read";
pub(super) const BYTES: &str = "size of files read";

const MANY_FILES: u64 = 50;
const SMALL_FILE_BYTES: u64 = 1 << 20;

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

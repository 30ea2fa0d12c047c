//! Students' marks, and the files that they are written as.

use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;
use kindling_protocol::course::{Course, Exercise};
use serde_json::json;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// A row for each export
    Csv,
    /// The results.json of one export
    Gradescope,
}

impl Format {
    pub fn suited_to(out: Option<&Path>) -> Self {
        match out.and_then(Path::extension) {
            Some(extension) if extension == "json" => Self::Gradescope,
            _ => Self::Csv,
        }
    }
}

/// What came of one export.
#[derive(Default)]
pub struct Sheet {
    pub file: String,
    pub student: String,
    /// One for each exercise of the course, or none if the export was refused.
    pub marks: Option<Vec<Mark>>,
    /// What the instructor should look into.
    pub notes: Vec<String>,
}

pub struct Mark {
    pub exercise: String,
    pub worth: u64,
    pub passed: bool,
    pub feedback: String,
}

impl Sheet {
    fn points(&self) -> Option<u64> {
        Some(self.marks.as_ref()?.iter().map(Mark::points).sum())
    }
}

impl Mark {
    fn points(&self) -> u64 {
        if self.passed { self.worth } else { 0 }
    }
}

pub fn name_of(lesson: &str, exercise: &Exercise) -> String {
    format!("{lesson}/{}", exercise.id)
}

pub fn report(format: Format, course: &Course, sheets: &[Sheet]) -> Result<Vec<u8>> {
    match (format, sheets) {
        (Format::Gradescope, [sheet]) => gradescope(sheet),
        _ => csv(course, sheets),
    }
}

fn csv(course: &Course, sheets: &[Sheet]) -> Result<Vec<u8>> {
    let names = course.exercises().map(|(lesson, it)| name_of(lesson, it));
    let fixed = [
        "student",
        "file",
        "points",
        "max_points",
        "notes",
        "feedback",
    ];
    let header: Vec<_> = fixed.map(String::from).into_iter().chain(names).collect();
    let most: u64 = course.exercises().map(|(_, it)| u64::from(it.points)).sum();
    let rows = sheets.iter().map(|sheet| {
        let marks = sheet.marks.iter().flatten();
        let failed = marks.clone().filter(|mark| !mark.passed);
        let feedback = failed.map(|mark| format!("{}: {}", mark.exercise, mark.feedback));
        // A refused export has no points, rather than none earned.
        let mut row = vec![
            sheet.student.clone(),
            sheet.file.clone(),
            sheet.points().map(|n| n.to_string()).unwrap_or_default(),
            most.to_string(),
            sheet.notes.join(" "),
            feedback.collect::<Vec<_>>().join("\n"),
        ];
        row.extend(marks.map(|mark| mark.points().to_string()));
        row.resize(header.len(), String::new());
        row
    });
    // Quotes keep a cell whole in a spreadsheet that also splits at `;` or a tab.
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::new());
    for row in std::iter::once(header.clone()).chain(rows) {
        writer.write_record(row.into_iter().map(defuse))?;
    }
    Ok(writer.into_inner()?)
}

/// A spreadsheet takes a cell that begins with an apostrophe as text, and never as a formula.
fn defuse(cell: String) -> String {
    if cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']) {
        return format!("'{cell}");
    }
    cell
}

/// Gradescope is told that the feedback is text, or it would show it as HTML.
fn gradescope(sheet: &Sheet) -> Result<Vec<u8>> {
    let tests = sheet.marks.iter().flatten().map(|mark| {
        json!({
            "name": mark.exercise,
            "score": mark.points(),
            "max_score": mark.worth,
            "status": if mark.passed { "passed" } else { "failed" },
            "output": mark.feedback,
        })
    });
    let results = json!({
        "score": sheet.points().unwrap_or(0),
        "output": sheet.notes.join("\n"),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "extra_data": {"student": sheet.student},
        "tests": tests.collect::<Vec<_>>(),
    });
    Ok(format!("{results:#}\n").into_bytes())
}

#[cfg(test)]
mod tests {
    use super::defuse;

    #[test]
    fn no_cell_is_a_formula() {
        for cell in ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", " =1"] {
            assert_eq!(defuse(cell.into()), format!("'{cell}"));
        }
        for cell in ["", "12", "a=b"] {
            assert_eq!(defuse(cell.into()), cell);
        }
    }
}

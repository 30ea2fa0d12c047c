//! The text of a file scan in a plan, cut short where Spark cuts it.

use std::fmt::Display;

use kindling_plan::{Attribute, SourceFilter};

use super::buckets::Layout;
use super::scan::FileScan;
use crate::paths::parent;

impl FileScan {
    /// What follows the operator's name in its line.
    pub(super) fn arguments(&self) -> String {
        let (index, roots) = self.location();
        let location = format!("{index}({} paths){}", roots.len(), list(roots));
        let most = self.plan.settings.scans.printed_detail_chars;
        let details = self.facts(location).into_iter();
        let details = details.map(|(name, value)| format!("{name}: {}", cut(value, most)));
        let (columns, details) = (
            column_list(&self.plan.output),
            kindling_plan::list(details, ", "),
        );
        format!("{}{columns} {details}", self.table_name())
    }

    /// Its lines in a formatted plan, where nothing is cut short.
    pub(super) fn detail_lines(&self) -> Vec<String> {
        let location = match self.location() {
            (index, roots) if roots.len() > 1 => {
                format!("{index} [{}, ... {} entries]", roots[0], roots.len() - 1)
            }
            (index, roots) => format!("{index} {}", list(roots)),
        };
        let facts = self.facts(location).into_iter();
        facts
            .filter(|(name, value)| value != "[]" && !["DataFilters", "Format"].contains(name))
            .map(|(name, value)| format!("{name}: {value}"))
            .collect()
    }

    /// Empty for files that are in no catalog.
    pub(super) fn table_name(&self) -> &str {
        let registered = self.plan.table.registered.as_ref();
        registered.map_or("", |table| &table.name)
    }

    /// In the order of their names.
    fn facts(&self, location: String) -> Vec<(&'static str, String)> {
        let plan = &self.plan;
        let (late_keys, late_data): (Vec<_>, Vec<_>) =
            (self.awaited.iter()).partition(|(filter, _)| filter.reads_only(&plan.keys));
        let late_data = late_data.iter().filter(|(filter, _)| {
            !filter
                .columns()
                .any(|column| plan.keys.iter().any(|key| key.id == column.id))
        });
        let on_keys = plan.filters.on_partitions.iter().map(ToString::to_string);
        let on_keys = on_keys.chain(late_keys.iter().map(|(_, text)| text.clone()));
        let on_data = plan.filters.on_data.iter().map(ToString::to_string);
        let on_data = on_data.chain(late_data.clone().map(|(_, text)| text.clone()));
        let offered = plan
            .filters
            .on_data
            .iter()
            .chain(late_data.map(|(filter, _)| filter));
        let pushed = offered
            .filter_map(|filter| SourceFilter::shown(filter, plan.table.format.reads_fields()));
        let mut facts = vec![
            ("Batched", plan.is_columnar.to_string()),
            ("DataFilters", list(on_data)),
            ("Format", plan.table.format.title().to_string()),
            ("Location", location),
            ("PartitionFilters", list(on_keys)),
            ("PushedFilters", list(pushed)),
            ("ReadSchema", plan.read_schema.to_string()),
        ];
        if let Some(buckets) = &self.bucketing {
            match buckets.layout {
                Layout::BySize(reason) => facts.push(("Bucketed", format!("false ({reason})"))),
                Layout::ByBucket(partitions) => {
                    let mut selected =
                        format!("{} out of {}", buckets.selected_count(), buckets.count);
                    if partitions != buckets.count {
                        selected += &format!(" (Coalesced to {partitions})");
                    }
                    facts.extend([
                        ("Bucketed", "true".to_string()),
                        ("SelectedBucketsCount", selected),
                    ]);
                }
            }
        }
        facts.sort();
        facts
    }

    /// Spark's class for the listing, and its paths. It asks the catalog for just the folders that
    /// the filters leave, if there are any filters.
    fn location(&self) -> (&'static str, Vec<String>) {
        let (plan, uri) = (&self.plan, |path: &str| format!("file:{path}"));
        match plan
            .table
            .registered
            .as_ref()
            .filter(|table| table.is_partitioned)
        {
            None => (
                "InMemoryFileIndex",
                plan.table.roots.iter().map(|root| uri(root)).collect(),
            ),
            Some(table) if plan.filters.on_partitions.is_empty() => {
                ("CatalogFileIndex", vec![uri(&table.location)])
            }
            Some(_) => {
                let files = plan.table.files_at(&plan.listed);
                let mut folders: Vec<_> = files.filter_map(|file| parent(&file.path)).collect();
                folders.dedup();
                ("InMemoryFileIndex", folders.into_iter().map(uri).collect())
            }
        }
    }
}

/// `[a#1,b#2]`.
pub fn column_list(columns: &[Attribute]) -> String {
    format!("[{}]", kindling_plan::list(columns, ","))
}

/// `[a, b]`.
fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(", "))
}

fn cut(value: String, most_chars: usize) -> String {
    if value.chars().count() <= most_chars {
        return value;
    }
    let start: String = value.chars().take(most_chars.saturating_sub(3)).collect();
    start + "..."
}

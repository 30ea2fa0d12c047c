//! Cached rows as a table, and its scan.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use kindling_functions::Batches;
use kindling_plan::physical::{Detail, Estimate, Operator, Partitioning, Physical, PhysicalPlan};
use kindling_plan::{Attribute, Expr, PlannedScan, Scan, ScanRequest, Table, list};
use kindling_protocol::{DataType, Error, Result, Schema, StorageLevel};

use super::CachedRows;

#[derive(Clone)]
pub struct InMemoryRelation {
    pub rows: Arc<CachedRows>,
    pub schema: Schema,
    pub level: StorageLevel,
    /// The table or view that was cached by name.
    pub name: Option<String>,
    /// See [`Scan::source`].
    pub source: String,
    /// The planner's guess, which serves until the rows have been measured.
    pub estimate: Estimate,
}

#[derive(Clone)]
pub struct CacheScan {
    pub(crate) relation: InMemoryRelation,
    /// A column for each of the relation's.
    columns: Vec<Attribute>,
    /// Where among these the columns are that it gives.
    pub(crate) positions: Vec<usize>,
    filters: Vec<Expr>,
    /// See [`Scan::awaiting`].
    awaited: Vec<String>,
}

impl Table for InMemoryRelation {
    fn schema(&self) -> Schema {
        self.schema.clone()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        let plan = self.rows.plan.explain(Detail::Verbose);
        let plan = plan.trim_end().replace('\n', "\n      ");
        format!("InMemoryRelation {}\n   +- {plan}", self.arguments(output))
    }

    /// If the operators above only pick columns, it gives just those. Else it sorts them by name.
    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        let picked = request
            .outputs
            .iter()
            .map(|output| output.as_column().cloned());
        let mut wanted = Expr::column_ids(request.filters);
        wanted.extend(request.needed.iter().map(|column| column.id));
        let is_enough = |picked: &Vec<Attribute>| {
            wanted
                .iter()
                .all(|id| picked.iter().any(|column| column.id == *id))
        };
        let output = picked
            .collect::<Option<Vec<_>>>()
            .filter(is_enough)
            .unwrap_or_else(|| {
                let mut columns = request.columns.to_vec();
                columns.retain(|column| wanted.contains(&column.id));
                columns.sort_by_key(|column| (column.name.clone(), column.id));
                columns.dedup_by_key(|column| column.id);
                columns
            });
        let position = |given: &Attribute| {
            request
                .columns
                .iter()
                .position(|column| column.id == given.id)
        };
        let positions = output.iter().map(position).collect::<Option<_>>();
        let scan = CacheScan {
            relation: self.clone(),
            columns: request.columns.to_vec(),
            positions: positions.ok_or_else(|| Error::bug("a cache lacks a column"))?,
            filters: request.filters.to_vec(),
            awaited: Vec::new(),
        };
        Ok(PlannedScan {
            scan: Arc::new(scan),
            output,
            remaining_filters: request.filters.to_vec(),
        })
    }

    fn size_in_bytes(&self) -> Option<u64> {
        let measured = self.rows.size().map(|(bytes, _)| bytes);
        measured.or(self.estimate.bytes.try_into().ok())
    }

    fn row_count(&self) -> Option<u64> {
        self.rows
            .size()
            .map(|(_, rows)| rows)
            .or(self.estimate.rows)
    }

    fn same_rows_as(&self, other: &dyn Table) -> bool {
        let other = (other as &dyn Any).downcast_ref::<Self>();
        other.is_some_and(|other| Arc::ptr_eq(&self.rows, &other.rows))
    }
}

impl InMemoryRelation {
    fn arguments(&self, columns: &[Attribute]) -> String {
        format!("[{}], {}", list(columns, ", "), self.level)
    }
}

impl CacheScan {
    pub(crate) fn of(node: &Physical) -> Option<&Self> {
        match &node.operator {
            Operator::Scan(scan) => (&**scan as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// Spark leaves an empty list out.
    fn arguments(&self) -> String {
        let output = self.positions.iter().filter_map(|at| self.columns.get(*at));
        let filters = self
            .filters
            .iter()
            .map(ToString::to_string)
            .chain(self.awaited.clone());
        let lists: [Vec<String>; 2] =
            [output.map(ToString::to_string).collect(), filters.collect()];
        let lists = lists.iter().filter(|items| !items.is_empty());
        Vec::from_iter(lists.map(|items| format!("[{}]", list(items, ", ")))).join(", ")
    }

    /// Adaptive execution may yet change both, so an adaptive plan has them only once it has run.
    fn arrangement(&self) -> (Partitioning, Vec<Expr>) {
        let plan = &self.relation.rows.plan;
        match plan.final_root().filter(|_| plan.keeps_final_partitions) {
            _ if !plan.adaptive => plan.root.arrangement_as(&self.columns),
            Some(root) => root.arrangement_as(&self.columns),
            None => (Partitioning::Unknown, Vec::new()),
        }
    }
}

impl Scan for CacheScan {
    fn name(&self) -> String {
        match &self.relation.name {
            Some(table) => format!("Scan In-memory table {table}"),
            None => "InMemoryTableScan".to_string(),
        }
    }

    fn describe(&self) -> String {
        let line = format!("{} {}", self.name(), self.arguments());
        let relation = self.relation.arguments(&self.columns);
        format!("{}\n   +- InMemoryRelation {relation}", line.trim_end())
    }

    fn details(&self) -> Vec<String> {
        let arguments = Some(self.arguments()).filter(|arguments| !arguments.is_empty());
        Vec::from_iter(arguments.map(|arguments| format!("Arguments: {arguments}")))
    }

    /// Spark can hand cached columns on as they are only if all hold plain numbers or truths.
    fn remark(&self) -> &'static str {
        let is_plain = |column: &Attribute| {
            let own = &column.data_type;
            own.is_integral() || own.is_floating() || *own == DataType::Boolean
        };
        match self.columns.iter().all(is_plain) {
            true => " (columnarIn=false, columnarOut=true)",
            false => "",
        }
    }

    fn summary(&self) -> String {
        "cached rows".to_string()
    }

    fn source(&self) -> Option<String> {
        Some(self.relation.source.clone())
    }

    fn is_columnar(&self) -> bool {
        false
    }

    fn partitioning(&self) -> Partitioning {
        self.arrangement().0
    }

    fn ordering(&self) -> Vec<Expr> {
        self.arrangement().1
    }

    fn awaiting(&self, filters: &[(Expr, String)]) -> Option<Arc<dyn Scan>> {
        Some(Arc::new(Self {
            awaited: filters.iter().map(|(_, text)| text.clone()).collect(),
            ..self.clone()
        }))
    }

    fn cached_plan(&self) -> Option<&PhysicalPlan> {
        Some(&self.relation.rows.plan)
    }

    fn cached_size(&self) -> Option<(u64, u64)> {
        let rows = &self.relation.rows;
        // One that is to keep no rows has nothing left to fill.
        rows.size().or(rows.is_released().then_some((0, 0)))
    }

    fn cached_relation(&self) -> Option<String> {
        let arguments = self.relation.arguments(&self.columns);
        let (_, ordering) = self.relation.rows.plan.root.arrangement_as(&self.columns);
        Some(match ordering.is_empty() {
            true => arguments,
            false => format!("{arguments}, [{}]", list(&ordering, ", ")),
        })
    }

    /// Until a query has read it, all that is known is that there may be several.
    fn partition_count(&self) -> usize {
        self.relation
            .rows
            .blocks()
            .map_or(2, |blocks| blocks.partition_count())
    }

    fn read(&self, _partition: usize) -> Result<Batches> {
        Err(Error::bug("a cache was read before it was scheduled"))
    }
}

impl fmt::Debug for InMemoryRelation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

impl fmt::Debug for CacheScan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.relation.fmt(f)
    }
}

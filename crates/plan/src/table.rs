//! The traits through which storage plugs into plans. This crate names no format.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use kindling_functions::{Batches, Environment, TypeParser};
use kindling_protocol::trace::{Inference, Metric};
use kindling_protocol::{PythonFunction, Result, Schema};

use crate::physical::{Partitioning, PhysicalPlan};
use crate::{Arrangement, Attribute, Expr, Name, Plan, PythonCall, Settings};

/// What the analyzer can look up by name.
pub trait Catalog {
    /// The analyzed plan of a table or view, or `None` if there is no such name.
    fn find(&self, name: &[Name]) -> Result<Option<Plan>>;

    /// The names that exist, to suggest one.
    fn names(&self) -> Vec<Name>;

    /// What `current_date` and its kin give now, for where a constant is needed.
    fn environment(&self) -> Environment;

    /// The Python function that was registered under this name, which is in lower case.
    fn python_function(&self, name: &str) -> Option<Arc<PythonFunction>>;

    /// As [`Catalog::python_function`], for a function that gives a table.
    fn python_table_function(&self, name: &str) -> Option<Arc<PythonFunction>>;

    /// Runs a table function's `analyze`, and gives the function as that has settled it. Those of
    /// `arguments` that are constant are literals, and the one at `table` is a table's row.
    fn analyze_python_table(
        &self,
        call: &PythonCall,
        arguments: &[Expr],
        table: Option<usize>,
    ) -> Result<(PythonFunction, Arrangement)>;

    /// The names of the registered Python functions, to suggest one.
    fn python_names(&self) -> Vec<Name>;

    fn type_parser(&self) -> TypeParser {
        crate::expr::no_type_parser
    }
}

/// Rows that are kept somewhere.
pub trait Table: Any + Debug + Send + Sync {
    fn schema(&self) -> Schema;

    /// Its line in a logical plan: `Relation [a#1,b#2] csv`.
    fn describe(&self, output: &[Attribute]) -> String;

    /// `spark_catalog.default.t`, if the catalog has it.
    fn full_name(&self) -> Option<String> {
        None
    }

    /// Plans how to read it, in which partitions.
    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan>;

    /// The size that decides how it is joined. With none it is taken to be too large to broadcast.
    fn size_in_bytes(&self) -> Option<u64> {
        None
    }

    /// The size of the folders that meet `filters`, where Spark would know it before it plans joins.
    fn pruned_size(&self, _columns: &[Attribute], _filters: &[Expr]) -> Option<u64> {
        None
    }

    /// Conditions that every row meets, in terms of these columns, one for each field.
    fn constraints(&self, _columns: &[Attribute]) -> Result<Vec<Expr>> {
        Ok(Vec::new())
    }

    /// How many rows it has, if they were counted.
    fn row_count(&self) -> Option<u64> {
        None
    }

    /// Where in the schema the columns are whose values name its folders.
    fn partition_columns(&self) -> Vec<usize> {
        Vec::new()
    }

    /// What was read from end to end just to find the schema.
    fn inference(&self) -> Option<Inference> {
        None
    }

    /// The files that it reads, as URIs.
    fn input_files(&self) -> Vec<String> {
        Vec::new()
    }

    /// The same table with one more column at the end, the struct `_metadata`, if it has that.
    fn with_metadata(&self) -> Option<Arc<dyn Table>> {
        None
    }

    /// Whether it is the same source, read in the same way.
    fn same_rows_as(&self, other: &dyn Table) -> bool {
        std::ptr::addr_eq(self, other)
    }
}

pub struct ScanRequest<'a> {
    /// A column for each field of the table's schema.
    pub columns: &'a [Attribute],
    /// The columns that the operators above need, besides those that `filters` read.
    pub needed: &'a [Attribute],
    /// What the operators above make of those columns.
    pub outputs: &'a [Expr],
    /// The conditions that they test, and that the scan must not.
    pub withheld: &'a [Expr],
    /// Deterministic conditions that every wanted row meets.
    pub filters: &'a [Expr],
    pub settings: &'a Settings,
}

pub struct PlannedScan {
    pub scan: Arc<dyn Scan>,
    /// The columns it gives: at least those needed and those that `remaining_filters` read.
    pub output: Vec<Attribute>,
    /// The filters that the scan does not fully apply itself.
    pub remaining_filters: Vec<Expr>,
}

pub trait Scan: Any + Debug + Send + Sync {
    /// The operator's name: `FileScan csv`.
    fn name(&self) -> String;

    /// Its line in a physical plan.
    fn describe(&self) -> String;

    /// Its name in a formatted plan.
    fn title(&self) -> String {
        self.name()
    }

    /// What follows its number in the tree of a formatted plan.
    fn remark(&self) -> &'static str {
        ""
    }

    /// Its lines in a formatted plan, after that of its output.
    fn details(&self) -> Vec<String> {
        Vec::new()
    }

    /// What it reads, in a few words: `candy.csv`.
    fn summary(&self) -> String;

    /// Whether Spark reads this source by column, and so puts `ColumnarToRow` above it.
    fn is_columnar(&self) -> bool;

    /// Whether Spark fuses this source into generated code, which `explain` marks with `*`.
    fn is_fused(&self) -> bool {
        false
    }

    /// Whether Spark puts a `Project` above it even to keep every column.
    fn is_always_projected(&self) -> bool {
        false
    }

    /// Whether Spark takes the filter above it apart, to offer it the parts.
    fn is_offered_filters(&self) -> bool {
        true
    }

    /// How its rows are spread: a table's by its buckets, and cached rows as they were computed.
    fn partitioning(&self) -> Partitioning {
        Partitioning::Unknown
    }

    /// The sort keys that each partition's rows are known to follow.
    fn ordering(&self) -> Vec<Expr> {
        Vec::new()
    }

    /// If it reads by bucket: the same scan with several buckets in each of so many partitions, or
    /// with `None`, in partitions that take no heed of buckets.
    fn regrouped(&self, _partitions: Option<usize>) -> Option<Arc<dyn Scan>> {
        None
    }

    /// The columns whose values name its folders.
    fn partition_columns(&self) -> &[Attribute] {
        &[]
    }

    /// The same scan, whose text lists these conditions too, each as it is spelled here. They
    /// hold subqueries, and so have no value until the query runs.
    fn awaiting(&self, _filters: &[(Expr, String)]) -> Option<Arc<dyn Scan>> {
        None
    }

    /// The same scan with the same text, of just the folders that meet these conditions too.
    fn pruned(&self, _filters: &[Expr]) -> Result<Option<Arc<dyn Scan>>> {
        Ok(None)
    }

    /// The plan that computes the rows, if they are cached.
    fn cached_plan(&self) -> Option<&PhysicalPlan> {
        None
    }

    /// The bytes and the rows of a cache, as Spark counts them, once all of it has been computed.
    fn cached_size(&self) -> Option<(u64, u64)> {
        None
    }

    /// If the rows are cached, the arguments of the `InMemoryRelation` that holds that plan.
    fn cached_relation(&self) -> Option<String> {
        None
    }

    /// The same for all scans of the same files or the same cache, and for no others.
    fn source(&self) -> Option<String> {
        None
    }

    /// What it reads and what it passes over, for the trace.
    fn metrics(&self) -> Vec<Metric> {
        Vec::new()
    }

    fn partition_count(&self) -> usize;

    fn read(&self, partition: usize) -> Result<Batches>;
}

/// Somewhere to write a query's rows. Nothing shows until `commit`.
pub trait Sink: Send + Sync {
    /// Writes one partition. Tasks call this at the same time.
    fn write(&self, partition: usize, batches: Batches) -> Result<()>;

    fn commit(&self) -> Result<()>;

    /// Removes what was written, and leaves the earlier data whole.
    fn abort(&self);
}

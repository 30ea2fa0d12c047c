//! The program that the page opens on, and the generated data that it reads.

use js_sys::Array;
use kindling_course::data::{CANDY, COURSE_SEED};
use web_sys::Blob;

use crate::kernel::connection::Kernel;

pub const CODE: &str = r#"from pyspark.sql import functions as F

# Read in small pieces, so that several tasks share the work.
spark.conf.set("spark.sql.files.maxPartitionBytes", "256k")
candy = spark.read.csv("candy.csv", header=True, inferSchema=True)

(candy.where(F.col("Count") >= 50)
    .groupBy("State", "Color")
    .agg(F.sum("Count").alias("Total"))
    .orderBy(F.desc("Total"))
    .show(5))
"#;

const ROWS: usize = 100_000;

pub fn add_data(kernel: Kernel) {
    let csv = CANDY.to_csv(ROWS, COURSE_SEED);
    if let Ok(blob) = Blob::new_with_str_sequence(&Array::of1(&csv.into())) {
        kernel.add_file(&format!("{}.csv", CANDY.name), &blob);
    }
}

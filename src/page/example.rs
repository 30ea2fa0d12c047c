//! The program that the page opens on, and the generated data that it reads.

use js_sys::Array;
use kindling_data::{CANDY, COURSE_SEED, Value};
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
    let field = |value: &Value| match value {
        Value::Integer(number) => number.to_string(),
        Value::Text(text) => text.to_string(),
    };
    let line = |row: Vec<Value>| row.iter().map(field).collect::<Vec<_>>().join(",") + "\n";
    let csv = "State,Color,Count\n".to_string()
        + &CANDY
            .rows(COURSE_SEED)
            .take(ROWS)
            .map(line)
            .collect::<String>();
    if let Ok(blob) = Blob::new_with_str_sequence(&Array::of1(&csv.into())) {
        kernel.add_file(&format!("{}.csv", CANDY.name), &blob);
    }
}

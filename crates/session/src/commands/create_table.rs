//! Making a table: empty, of files that exist, like another, or from a query.

use std::collections::BTreeSet;

use kindling_plan::suggest::backticked;
use kindling_plan::{Name, Plan};
use kindling_protocol::{Buckets, Error, Exception, Field, FileSource, Options, Result};
use kindling_sql::{CreateTable, TableContents};

use super::Commands;
use super::assignment::{check_unique, quoted_names};
use super::table_layout::check_layout;
use super::table_writer::Replaced;
use crate::catalog::{About, Column, Entry, Found, FullName, Table};

/// How Hive lays out a text file, in the options of the CSV format.
const HIVE_TEXT: [(&str, &str); 6] = [
    ("sep", "\u{1}"),
    ("nullValue", "\\N"),
    ("quote", "\0"),
    ("emptyValue", ""),
    ("ignoreLeadingWhiteSpace", "false"),
    ("ignoreTrailingWhiteSpace", "false"),
];

impl Commands<'_> {
    pub(super) fn create_table(&self, request: CreateTable) -> Result<()> {
        let name = self.catalog.full_name(&request.name)?;
        if self.catalog.metastore().databases().entry(&name).is_some() {
            return if request.if_not_exists {
                Ok(())
            } else {
                Err(name.taken())
            };
        }
        let table = match &request.contents {
            TableContents::Query(query) => {
                let query = self.analyze(query.clone())?;
                let table = self.define(&request, &query.schema())?;
                self.check_vacant(&table, true)?;
                return self.create_from(table, &query);
            }
            TableContents::Columns(columns) => {
                let fields = columns
                    .iter()
                    .map(|column| self.declared_column(column, "CREATE TABLE"));
                self.define(&request, &fields.collect::<Result<Vec<_>>>()?)?
            }
            TableContents::Like(source) => self.define_like(request.clone(), source)?,
            TableContents::Inferred => self.define_from_files(request)?,
        };
        if table.managed {
            self.check_vacant(&table, false)?;
        }
        // Opening no files still checks the format, its options and the columns' types.
        self.open_files(&table, Vec::new(), true)?;
        if table.managed {
            self.folders.create(&table.location)?;
        }
        self.catalog.metastore().put(table)
    }

    /// The table is in the catalog only once its rows are written.
    pub(super) fn create_from(&self, table: Table, query: &Plan) -> Result<()> {
        let rows = self.assign_by_name(&table, query)?;
        self.write_table(
            table,
            rows,
            &Replaced::Matching(Vec::new()),
            &Options::new(),
        )
    }

    /// A table that is not in the catalog yet.
    pub(super) fn define(&self, request: &CreateTable, fields: &[Field]) -> Result<Table> {
        let name = self.catalog.full_name(&request.name)?;
        check_unique(
            fields.iter().map(|field| &field.name),
            self.catalog.settings,
        )?;
        check_unique(&request.partition_by, self.catalog.settings)?;
        let own_names = |role, names: &[Name]| -> Result<Vec<Name>> {
            names
                .iter()
                .map(|wanted| {
                    Ok(self
                        .defined_column(&name, fields, role, wanted)?
                        .name
                        .clone())
                })
                .collect()
        };
        let partition_by = own_names("partition", &request.partition_by)?;
        let buckets = request.buckets.as_ref().map(|buckets| {
            let (columns, sort_by) = (
                own_names("bucket", &buckets.columns)?,
                own_names("sort", &buckets.sort_by)?,
            );
            Ok::<_, Error>(Buckets {
                count: buckets.count,
                columns,
                sort_by,
            })
        });
        let (buckets, cluster_by) = (
            buckets.transpose()?,
            own_names("cluster", &request.cluster_by)?,
        );
        let data = fields
            .iter()
            .filter(|field| !partition_by.contains(&field.name));
        let keys = partition_by
            .iter()
            .filter_map(|key| fields.iter().find(|field| field.name == *key));
        let schema = data
            .chain(keys)
            .map(Column::stored)
            .collect::<Result<_>>()?;

        let (format, mut options) = self.format_of(request)?;
        let path = take_option(&mut options, "path");
        let all = self.catalog.metastore().databases();
        let (own_folder, given) = (
            all.table_folder(&name)?,
            request.location.as_ref().or(path.as_ref()),
        );
        let location = match given {
            Some(path) => self.path_from(&all.require(&name.database)?.location, path)?,
            None if request.external => {
                let message = "An external table needs a LOCATION: the folder of its files.";
                return Err(Error::analysis(
                    "CREATE_EXTERNAL_TABLE_WITHOUT_LOCATION",
                    "42601",
                    message,
                ));
            }
            None => own_folder,
        };
        let mut properties = request.properties.clone();
        let comment = properties.remove("comment").or(request.comment.clone());
        let created_micros = self.catalog.location.host.now_micros();
        let table = Table {
            about: About {
                name,
                schema,
                comment,
                properties,
                created_micros,
            },
            format,
            options,
            location,
            managed: given.is_none(),
            hive: request.hive,
            partition_by,
            partitions: BTreeSet::new(),
            buckets,
            cluster_by,
            statistics: None,
        };
        check_layout(&table).map(|()| table)
    }

    /// A new table must not take over files by accident.
    pub(super) fn check_vacant(&self, table: &Table, is_written: bool) -> Result<()> {
        let (name, location) = (&table.about.name, &table.location);
        if self.folders.is_vacant(location) {
            Ok(())
        } else if table.managed {
            let message = format!(
                "The table's folder, `{location}`, holds files already. They may be left from an earlier session, \
                 since Spark's catalog forgets its tables when it stops. Delete the folder, or choose another name."
            );
            Err(Error::user(
                Exception::SparkRuntimeException,
                "LOCATION_ALREADY_EXISTS",
                "42710",
                message,
            )
            .with("location", format!("'file:{location}'"))
            .with("identifier", name.quoted()))
        } else if is_written
            && !self
                .configuration()
                .is_on("spark.sql.legacy.allowNonEmptyLocationInCTAS")
        {
            let message = format!(
                "`{location}` holds files already, which the new table would replace. Choose an empty folder."
            );
            Err(Error::analysis("_LEGACY_ERROR_TEMP_1241", "", message)
                .with("config", "spark.sql.legacy.allowNonEmptyLocationInCTAS")
                .with("tablePath", format!("file://{location}")))
        } else {
            Ok(())
        }
    }

    fn define_like(&self, mut request: CreateTable, source: &[Name]) -> Result<Table> {
        let source = self.catalog.require_defined(source)?;
        if let Found::Stored(Entry::Table(table)) = &source {
            if request.format.is_none() && !request.hive {
                (request.format, request.options) =
                    (Some(table.format.clone()), table.options.clone());
            }
            (request.partition_by, request.buckets) =
                (table.partition_by.clone(), table.buckets.clone());
        }
        self.define(&request, source.schema())
    }

    /// Partition columns are found too, but as in Spark, no partition until `MSCK REPAIR TABLE`.
    fn define_from_files(&self, mut request: CreateTable) -> Result<Table> {
        let blank = self.define(&request, &[])?;
        let found =
            self.folders.exists(&blank.location) || blank.location.contains(['*', '?', '{', '[']);
        let paths = found.then(|| blank.location.clone()).into_iter().collect();
        let files = self.open_files(&blank, paths, false).map_err(|error| {
            match found || blank.managed {
                true => error,
                false => error.advise(format!(
                    "A table's relative path starts at its database's folder: `{}`.",
                    blank.location
                )),
            }
        })?;
        self.catalog.remark_on(&*files);
        let schema = files.schema();
        for count in (1..schema.len()).rev() {
            let keys: Vec<_> = schema[schema.len() - count..]
                .iter()
                .map(|field| field.name.clone())
                .collect();
            if !self.folders.partitions(&blank.location, &keys)?.is_empty() {
                let table = &blank.about.name.name;
                self.session.note(format!(
                    "`{table}` has no rows until `MSCK REPAIR TABLE {table}` finds its partitions."
                ));
                request.partition_by = keys;
                break;
            }
        }
        self.define(&request, &schema)
    }

    fn open_files(
        &self,
        table: &Table,
        paths: Vec<String>,
        has_schema: bool,
    ) -> Result<std::sync::Arc<dyn kindling_plan::Table>> {
        let source = FileSource {
            format: Some(table.format.clone()),
            paths,
            schema: has_schema.then(|| table.split_columns().0.iter().cloned().collect()),
            options: self
                .configuration()
                .reader_options(Some(&table.format), &table.options),
        };
        kindling_storage::open_table(&self.catalog.location, &source, self.catalog.settings)
    }

    fn format_of(&self, request: &CreateTable) -> Result<(String, Options)> {
        let mut options = request.options.clone();
        if self
            .catalog
            .spark
            .python_source(request.format.as_deref())
            .is_some()
        {
            return Err(
                Error::unsupported("a table whose format is a Python data source")
                    .advise("Make it a temporary view."),
            );
        }
        if !request.hive {
            return Ok((
                request
                    .format
                    .clone()
                    .unwrap_or_else(|| self.catalog.settings.default_format.clone()),
                options,
            ));
        }
        self.require_hive("CREATE Hive TABLE (AS SELECT)")?;
        let format = take_option(&mut options, "fileFormat").or(request.format.clone());
        if let Some(format) = format.filter(|format| !format.eq_ignore_ascii_case("textfile")) {
            return Ok((format, options));
        }
        let separator =
            take_option(&mut options, "fieldDelim").map(|text| ("sep".to_string(), text));
        let defaults = HIVE_TEXT.map(|(key, value)| (key.to_string(), value.to_string()));
        Ok((
            "csv".to_string(),
            defaults
                .into_iter()
                .chain(options)
                .chain(separator)
                .collect(),
        ))
    }

    pub(super) fn require_hive(&self, command: &str) -> Result<()> {
        if self.configuration().has_hive() {
            return Ok(());
        }
        let message = "This is Hive's SQL. Write `USING parquet` instead, or start the session with `enableHiveSupport()`.";
        Err(Error::analysis(
            "NOT_SUPPORTED_COMMAND_WITHOUT_HIVE_SUPPORT",
            "0A000",
            message,
        )
        .with("cmd", command))
    }

    fn defined_column<'f>(
        &self,
        table: &FullName,
        fields: &'f [Field],
        role: &str,
        name: &str,
    ) -> Result<&'f Field> {
        fields.iter().find(|field| self.same_name(&field.name, name)).ok_or_else(|| {
            let message = format!("`{name}` cannot be a {role} column, since the table has no column of that name.");
            Error::analysis("COLUMN_NOT_DEFINED_IN_TABLE", "42703", message)
                .with("colType", role)
                .with("colName", backticked(&[name]))
                .with("tableName", table.quoted())
                .with("tableCols", quoted_names(fields.iter().map(|field| &field.name)))
        })
    }
}

fn take_option(options: &mut Options, key: &str) -> Option<String> {
    let spelling = options
        .keys()
        .find(|own| own.eq_ignore_ascii_case(key))?
        .clone();
    options.remove(&spelling)
}

"""What code from Databricks and Colab expects: magics, `dbutils` and lines that install Spark."""

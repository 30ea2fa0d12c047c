//! Functions of many rows.

mod approximate_percentile;
mod bitmap;
mod bitwise;
mod collect;
mod constants;
mod count;
mod count_min_sketch;
mod exact_sum;
mod extremum;
mod first_last;
mod frequent_items;
mod hash_order;
mod histogram;
mod hyperloglog;
mod java_random;
mod listagg;
mod lists;
mod measure;
mod mode;
mod moments;
mod percentile;
mod pivot;
mod quantile_summary;
mod regression;
mod sum;
mod tally;
mod top_k;
mod unsafe_row;
mod vectors;
mod within_group;

use crate::Function;

pub(super) const FAMILIES: &[&[Function]] = &[
    approximate_percentile::FUNCTIONS,
    bitmap::FUNCTIONS,
    bitwise::FUNCTIONS,
    collect::FUNCTIONS,
    count::FUNCTIONS,
    count_min_sketch::FUNCTIONS,
    extremum::FUNCTIONS,
    first_last::FUNCTIONS,
    frequent_items::FUNCTIONS,
    histogram::FUNCTIONS,
    hyperloglog::FUNCTIONS,
    listagg::FUNCTIONS,
    mode::FUNCTIONS,
    moments::FUNCTIONS,
    percentile::FUNCTIONS,
    pivot::FUNCTIONS,
    regression::FUNCTIONS,
    sum::FUNCTIONS,
    vectors::FUNCTIONS,
];

use kindling_plan::{Expr, PlannedScan};

use crate::workspace::{Frame, Workspace, partitions};

fn call(name: &str, arguments: &[&Expr]) -> Expr {
    Expr::call(name, &Vec::from_iter(arguments.iter().copied().cloned())).unwrap()
}

/// The columns `i`, `s` and the partition column `p`.
fn frame() -> (Frame, [Expr; 3]) {
    let workspace = Workspace::with(&[
        ("t/p=1/a", "1,a\n"),
        ("t/p=2/a", "2,b\n"),
        ("t/p=3/a", "3,c\n"),
    ]);
    let frame = workspace.open("csv", "t", "i int, s string", &[]).unwrap();
    let columns = [0, 1, 2].map(|at| Expr::column(&frame.columns[at]));
    (frame, columns)
}

fn without_ids(text: &str) -> String {
    let parts = text.split('#');
    parts
        .map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()))
        .collect()
}

fn detail(planned: &PlannedScan, name: &str, next: &str) -> String {
    let line = planned.scan.describe();
    let after = line.split_once(&format!("{name}: ")).unwrap().1;
    without_ids(after.split_once(&format!(", {next}")).unwrap().0)
}

#[test]
fn a_filter_on_folders_is_settled_before_reading() {
    let (frame, [i, _, p]) = frame();
    let filters = [
        call("<", &[&Expr::literal(0), &i]),
        call("=", &[&p, &Expr::literal(2)]),
    ];
    let planned = frame.plan(&[], &filters).unwrap();
    assert_eq!(
        without_ids(&planned.scan.describe()),
        "FileScan csv [i,p] Batched: false, DataFilters: [(0 < i)], Format: CSV, \
         Location: InMemoryFileIndex(1 paths)[file:/w/t], PartitionFilters: [(p = 2)], \
         PushedFilters: [GreaterThan(i,0)], ReadSchema: struct<i:int>"
    );
    assert_eq!(planned.remaining_filters, filters[..1]);
    assert_eq!(partitions(&planned).unwrap().concat(), ["2|2"]);
}

#[test]
fn a_mixed_filter_prunes_by_what_it_implies() {
    let (frame, [i, _, p]) = frame();
    let equal = |column, n: i32| call("=", &[column, &Expr::literal(n)]);
    let both = |n| call("and", &[&equal(&p, n), &equal(&i, n + 1)]);
    let planned = frame
        .plan(&[], &[call("or", &[&both(1), &both(2)])])
        .unwrap();
    assert_eq!(
        detail(&planned, "PartitionFilters", "Pushed"),
        "[((p = 1) OR (p = 2))]"
    );
    assert_eq!(
        detail(&planned, "PushedFilters", "Read"),
        "[Or(EqualTo(i,2),EqualTo(i,3))]"
    );
    assert_eq!(planned.remaining_filters.len(), 1);
    assert_eq!(partitions(&planned).unwrap().concat(), ["1|1", "2|2"]);
}

#[test]
fn only_simple_filters_are_pushed_and_long_lists_are_cut() {
    let (frame, [i, s, _]) = frame();
    let (one, three, a) = (Expr::literal(1), Expr::literal(3), Expr::literal("a"));
    let mut filters = vec![
        call("=", &[&call("+", &[&i, &one]), &three]),
        call("in", &[&i, &three, &one]),
        call("not", &[&call("<=>", &[&s, &a])]),
    ];
    let pushed =
        |filters: &[Expr]| detail(&frame.plan(&[], filters).unwrap(), "PushedFilters", "Read");
    assert_eq!(pushed(&filters), "[In(i, [1,3]), Not(EqualNullSafe(s,a))]");
    filters.extend(std::iter::repeat_n(call("isnotnull", &[&s]), 9));
    let long = pushed(&filters);
    assert_eq!((long.len(), &long[90..]), (100, "l(s), I..."));
}

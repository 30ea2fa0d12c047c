"""Random SQL that tempts the optimizer: constants, repeats, NULLs and casts at every turn."""

from random_queries import JOINS, Queries

COMPARISONS = ["=", "<=>", "<>", "<", "<=", ">", ">="]
WIDE_LITERALS = ["1L", "3000000000", "-3000000000", "1.5", "-0.5", "2.0", "1.5D", "double('nan')"]


class TemptingQueries(Queries):
    def query(self, depth=3):
        if depth == 0 or self.chance.random() < 0.5:
            return super().query(depth)
        step = self.pick(
            self.filtered,
            self.computed,
            self.constant,
            self.regrouped,
            self.ranked,
            self.nested,
            self.unused_side,
            self.tested,
            self.totalled,
            self.subtracted,
        )
        left, right = self.alias(), self.alias()
        inner = self.query(self.chance.randrange(depth))
        return step(f"({self.query(depth - 1)}) {left}", left, f"({inner}) {right}", right)

    def constant(self, source, *_):
        a, s = self.pick("a as a", "1 a", "int(null) a", "b a"), self.pick("s", "'x' s")
        return f"select {a}, b, {s} from {source} {self.pick('', '', 'where false')}"

    def regrouped(self, source, *_):
        value = self.pick("sum(n)", "max(b)", "count(b)", "count(distinct b)", "count_if(b > n)")
        groups = f"select a, b, s, count(*) n from {source} group by a, b, s, 'k'"
        return f"select a, int({value}) b, min(s) s from ({groups}) group by a"

    def ranked(self, source, x, *_):
        over = f"{self.pick('', 'partition by s', 'partition by 1')} order by b, a, s"
        rank = f"{self.pick('row_number', 'rank', 'dense_rank')}() over ({over})"
        ranks = f"select {self.number(x)} c, a, b, s, {rank} r from {source}"
        test = self.pick("r = 1", "r <= 3", "2 > r", "r < 1", "r > 2", "r < 4 and s = 'x'")
        return f"select {self.pick('a', 'c')} a, r b, s from ({ranks}) where {test}"

    def nested(self, source, x, other, y):
        packed = f"select if(a > 2, null, struct(a, b, s)) p, a k from {other} limit 100"
        join = self.pick(*JOINS[:4])
        where = self.pick("true", "p.b > 0", "p.a is null")
        return (
            f"select {x}.a, p.b, {x}.s from {source} {join} ({packed}) on {x}.b = k where {where}"
        )

    def unused_side(self, source, x, other, y):
        keys = self.pick("a", "a, b")
        side = f"(select a, count(*) n from {other} group by {keys}) z"
        distinct = self.pick("", "distinct")
        return f"select {distinct} {x}.* from {source} left join {side} on {x}.a = z.a"

    def tested(self, source, x, other, y):
        rows = f"(select {self.number(y)} from {other} where {self.condition(y, y)})"
        test = self.pick(f"{self.number(x)} in", f"{self.number(x)} not in", "exists", "not exists")
        return f"select * from {source} where {test} {rows} and {self.condition(x, x)}"

    def totalled(self, source, _, other, __):
        totals = [f"(select {call} from {other})" for call in ("min(a)", "max(b)")]
        return f"select a + {totals[0]} a, b, s from {source} where b <= {totals[1]}"

    def subtracted(self, source, x, *_):
        columns = self.pick("*", "a, b, s", "b, a, s")
        fewer = f"select {columns} from {source} where {self.condition(x, x)}"
        return f"select * from {source} except {fewer}"

    def condition(self, x, y, depth=2):
        if depth == 0:
            return super().condition(x, y)
        first, second = (self.condition(x, y, self.chance.randrange(depth)) for _ in "12")
        value, other = self.number(x), self.number(y)
        compared, truth = self.pick(*COMPARISONS), self.pick("true", "false", "null")
        shape = self.pick(
            f"{first} and {second}",
            f"{first} or {second}",
            f"not {first}",
            f"({first} and {second}) or ({first} and {y}.s = 'x')",
            f"({first} or {second}) and ({x}.b = 1 or {first})",
            f"{first} {self.pick('and', 'or')} {self.pick(truth, f'not {first}')}",
            f"({first}) {self.pick('=', '<=>')} {truth}",
            f"({first}) is {self.pick('', 'not')} null",
            f"if({first}, {truth}, {self.pick(second, 'true', 'false', 'null')}) and true",
            f"{x}.a = 1 and {value} {compared} {other}",
            f"{x}.a = {y}.b and {x}.a {compared} 1",
            f"{value} {compared} {self.pick(value, other, *WIDE_LITERALS)}",
            f"{self.pick(*WIDE_LITERALS)} {compared} {value}",
            f"{value} {self.pick('', 'not')} in (1, 1, {self.pick('2L', 'null', '2.5', other)})",
            f"{value} between 1 and {other}",
            f"{x}.s like '{self.pick('x', 'a%e', '%r%', '%one', 'x%x', '_')}'",
        )
        return f"({shape})"

    def number(self, x, depth=2):
        if depth == 0:
            return self.pick(super().number(x), f"{x}.a", f"{x}.b", "0", "2", "int(null)")
        first, second = (self.number(x, self.chance.randrange(depth)) for _ in "12")
        test = self.pick(f"{x}.a > 1", f"{x}.b is null", f"{x}.s = 'x'", "true", "null = 1")
        return self.pick(
            first,
            first,
            f"(1 + {first} + {second})",
            f"(2 * {first} * {self.pick(1, 3)})",
            f"coalesce({first}, null, {second})",
            f"nullif({first}, {second})",
            f"if({test}, {first}, {second})",
            f"case when {test} then 1 when {x}.b > 1 then {first} {self.pick('', 'else 2')} end",
            f"struct({first} as p, {second} as q).q",
        )

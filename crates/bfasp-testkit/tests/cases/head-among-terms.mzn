% A named head may stand anywhere in a linear inequality, with a coefficient.
% expect: {"args": ["--show", "s,a,d", "--all"], "status": "all-solutions", "solutions": [{"s": 0, "a": 1, "d": 3}, {"s": 1, "a": 1, "d": 2}, {"s": 2, "a": 2, "d": 2}, {"s": 3, "a": 2, "d": 2}]}
var 0..3: s;
lbfvar int: a;
ubfvar int: d;
rule (s - 2 * a + 1 <= 0) :: head(a);
rule (9 >= 3 * d + s) :: head(d);
solve satisfy;

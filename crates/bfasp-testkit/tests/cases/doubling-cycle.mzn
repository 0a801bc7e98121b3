% A cycle that leaves the supported range rises without end: it is no error.
% expect: {"args": ["--show", "s,a", "--all"], "status": "all-solutions", "solutions": [{"s": -1, "a": -1}, {"s": 0, "a": 0}]}
var -1..1: s;
lbfvar int: a;
rule a >= s;
rule a >= 2 * a;
solve satisfy;

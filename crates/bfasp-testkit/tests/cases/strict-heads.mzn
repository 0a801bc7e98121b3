% A strict head justifies the next value.
% expect: {"args": ["--show", "s,a,d", "--all"], "status": "all-solutions", "solutions": [{"s": 1, "a": 2, "d": -2}, {"s": 2, "a": 3, "d": -3}]}
var 1..2: s;
lbfvar int: a;
ubfvar int: d;
rule a > s;
rule d < -s;
solve satisfy;

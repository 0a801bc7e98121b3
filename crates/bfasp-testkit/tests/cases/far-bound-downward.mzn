% A rule may take an upper-bound variable to its lowest value, but not below.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": 0}, {"s": 1}, {"s": 2}], "warning": "d"}
var 0..4: s;
ubfvar 1..9: d;
rule d <= 5 - 2 * s;
solve satisfy;

% Finding that a cycle passes a distant far bound takes no long climb.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": false}]}
var bool: s;
lbfvar 0..1000000000000000: a;
rule a >= a + 1 <- s;
solve satisfy;

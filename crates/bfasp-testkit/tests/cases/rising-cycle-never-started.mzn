% A rising cycle that nothing starts stays at minus infinity.
% expect: {"args": ["--show", "s,a", "--all"], "status": "all-solutions", "solutions": [{"s": false, "a": "-infinity"}]}
var bool: s;
lbfvar int: a;
rule a >= 0 <- s;
rule a >= a + 1;
solve satisfy;

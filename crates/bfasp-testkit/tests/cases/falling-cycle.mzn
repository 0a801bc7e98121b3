% A negative cycle of distances falls without end.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": [false, false]}, {"s": [false, true]}, {"s": [true, false]}]}
array[1..2] of var bool: s;
array[1..2] of ubfvar int: d;
rule d[1] <= 0;
rule d[2] <= d[1] + 1000000007 <- s[1];
rule d[1] <= d[2] - 1000000008 <- s[2];
solve satisfy;

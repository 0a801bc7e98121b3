% A bound that matters from below and from above is needed exactly.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": [true, false]}]}
array[1..2] of var bool: s;
array[1..2] of ubfvar int: d;
rule d[1] <= 10 <- s[1];
rule d[1] <= 2 <- s[2];
rule d[2] <= d[1] + 5;
constraint d[2] <= 20 /\ d[2] >= 8;
solve satisfy;

% Two variables that each add the other rise without end once either is positive.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": 0}]}
var 0..2: s;
lbfvar int: a;
lbfvar int: b;
rule b >= 0;
rule a >= s + b;
rule b >= max(a, 0);
solve satisfy;

% Occurrences from lower components may be non-monotone.
% expect: {"args": ["--show", "s,odd,b", "--all"], "status": "all-solutions", "solutions": [{"s": 0, "odd": false, "b": 2}, {"s": 1, "odd": true, "b": 1}, {"s": 2, "odd": false, "b": 0}, {"s": 3, "odd": true, "b": 1}]}
var 0..3: s;
lbfvar int: a;
lbfvar bool: odd;
lbfvar int: b;
rule a >= s;
rule odd <- a mod 2 = 1;
rule b >= abs(a - 2);
solve satisfy;

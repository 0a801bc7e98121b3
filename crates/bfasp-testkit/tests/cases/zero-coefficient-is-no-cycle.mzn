% A term with a zero coefficient is no dependency, so the equality is in no cycle.
% expect: {"args": ["--show", "a,b", "--all"], "status": "all-solutions", "solutions": [{"a": 1, "b": 4}]}
array[1..2] of int: w = [0, 0];
lbfvar 0..9: a;
lbfvar 0..9: b;
rule a >= 1 + sum (i in 1..2) (w[i] * b);
rule b >= 4 <- a = 1;
solve satisfy;

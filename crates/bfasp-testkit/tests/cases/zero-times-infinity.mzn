% Zero times an infinity is zero, whether the zero is data or chosen.
% expect: {"args": ["--show", "s,a,b", "--all"], "status": "all-solutions", "solutions": [{"s": 0, "a": 3, "b": 2}, {"s": 1, "a": 3, "b": "-infinity"}]}
array[1..2] of int: w = [0, 1];
var 0..1: s;
array[1..2] of lbfvar int: x;
lbfvar int: a;
lbfvar int: b;
rule x[2] >= 3;
rule a >= sum (i in 1..2) (w[i] * x[i]);
rule b >= 2 + s * x[1];
solve satisfy;

% One negative weight among the data makes an odd loop outside the query.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": false}], "warning": "h"}
array[1..2] of int: w = [1, -1];
var bool: s;
array[1..2] of lbfvar 0..1: h;
rule forall (i in 1..2) (h[i] >= i - 1 + w[i] * h[i] <- s);
solve satisfy;

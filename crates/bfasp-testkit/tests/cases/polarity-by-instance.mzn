% One rule is a positive loop in its first instance and a negative one in its second.
% expect: {"args": ["--show", "h", "--all"], "status": "all-solutions", "solutions": [{"h": [0, 2]}]}
array[1..2] of int: w = [1, -1];
array[1..2] of int: base = [0, 4];
array[1..2] of lbfvar 0..9: h;
rule forall (i in 1..2) (h[i] >= base[i] + w[i] * h[i]);
solve satisfy;

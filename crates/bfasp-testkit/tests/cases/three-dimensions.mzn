% Founded arrays have any dimension, and index ranges start anywhere.
% expect: {"args": ["--show", "cube", "--all"], "status": "all-solutions", "solutions": [{"cube": [[[false, false], [false, true]], [[true, false], [false, true]]]}]}
array[-1..0, 0..1, 5..6] of lbfvar bool: cube;
rule cube[-1, 1, 6];
rule forall (j in 0..1, k in 5..6) (cube[0, j, k] <- cube[-1, j, k]);
rule forall (j in 0..1, k in 5..6) (cube[0, 1 - j, 11 - k] <- cube[0, j, k]);
solve satisfy;

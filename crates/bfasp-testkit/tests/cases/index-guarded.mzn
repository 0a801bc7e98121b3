% where and if keep an index in range.
% expect: {"args": ["--show", "p,a", "--all"], "status": "all-solutions", "solutions": [{"p": [true, true, true], "a": [2, 1, 0]}]}
array[1..3] of lbfvar bool: p;
array[1..3] of lbfvar int: a;
rule p[1];
rule forall (i in 1..3 where i > 1) (p[i] <- p[i - 1]);
rule forall (i in 1..3) (a[i] >= if i < 3 then a[i + 1] + 1 else 0 endif);
solve satisfy;

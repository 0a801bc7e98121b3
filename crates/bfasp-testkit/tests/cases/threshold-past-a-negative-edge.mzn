% A long edge still matters when a negative one follows it.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": true}]}
var bool: s;
array[1..3] of int: len = [0, 50, -45];
array[1..3] of ubfvar int: d;
rule d[1] <= 0 <- s;
rule forall (i in 2..3) (d[i] <= d[i - 1] + len[i]);
constraint d[3] <= 5;
solve satisfy;

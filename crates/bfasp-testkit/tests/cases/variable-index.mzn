% A standard variable may choose which founded one a rule reads.
% expect: {"args": ["--show", "k,a", "--all"], "status": "all-solutions", "solutions": [{"k": 1, "a": [0, 4]}, {"k": 2, "a": [4, 4]}]}
var 1..2: k;
array[1..2] of lbfvar 0..9: a;
rule a[2] >= 4;
rule a[1] >= a[k];
solve satisfy;

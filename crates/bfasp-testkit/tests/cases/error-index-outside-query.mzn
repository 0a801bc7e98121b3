% An index out of range is an error even where no strategy needs to look.
% expect: {"error": "unused", "line": 7}
array[1..3] of int: next = [2, 3, 4];
array[1..3] of lbfvar bool: never;
array[1..3] of lbfvar bool: unused;
var bool: s;
rule forall (i in 1..3) (never[i] <- never[i] /\ unused[next[i]]);
solve satisfy;

% An index of data in a rule must be in range as well.
% expect: {"error": "weight", "line": 6}
array[1..2] of int: weight = [1, 2];
array[1..3] of lbfvar int: a;
array[1..3] of lbfvar bool: never;
rule forall (i in 1..3) (a[i] >= weight[i] <- never[i]);
solve satisfy;

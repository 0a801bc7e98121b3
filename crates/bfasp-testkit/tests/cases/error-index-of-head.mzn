% The head has an index too.
% expect: {"error": "1..3", "line": 4}
array[1..3] of lbfvar bool: p;
rule forall (i in 1..3) (p[i - 1] <- p[i]);
solve satisfy;

% The search passes the true value of `b[2]` by far, and must not come back one value at a time.
% expect: {"eager": true, "status": "optimal", "objective": 2}
array[1..3] of int: w = [1, 1, -1];
array[1..3] of int: from = [1, 2, 2];
array[1..3] of var bool: s;
var 1..3: k;
array[1..3, 1..3] of ubfvar bool: a;
array[1..3] of ubfvar int: b;
rule forall (i in 1..3) (b[i] <= 2);
rule not a[2, 2] <- (b[1] != k);
rule forall (i in 1..3) (b[i] <= if (s[from[i]] <-> s[min(i, i)]) then (b[(4 - i)] + (k div w[i])) else k endif);
solve maximize (sum (i in 1..3) ((w[i] * s[i])) + (let { var int: t = b[2] } in t - b[1]));

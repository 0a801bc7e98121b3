% Unbounded variables in a loop of differences and thresholds are not searched one value at a time.
% expect: {"status": "optimal", "objective": 9, "eager": true}
array[1..4] of int: w = [-1, 2, 1, 1];
array[1..4] of int: cost = [2, 7, 1, 1];
array[1..4] of int: from = [4, 1, 2, 3];
array[1..4] of int: to = [4, 4, 1, 1];
array[1..4, 1..4] of int: m = array2d(1..4, 1..4, [3, 3, 0, 0, 1, -1, 1, 0, 0, 0, 0, -1, 1, 2, 0, 0]);
array[1..4, 1..4] of int: link = array2d(1..4, 1..4, [2, 2, 4, 2, 3, 4, 4, 4, 3, 2, 4, 2, 4, 2, 4, 2]);
array[1..4] of var bool: s;
array[1..4] of lbfvar int: a;
rule forall (i in 1..4) (a[to[i]] >= (a[from[i]] - cost[i]) <- s[i]);
rule forall (i in 1..4) (a[i] >= (sum (j in 1..4) ((w[j] * s[link[i, j]])) + sum (j in 1..4) ((m[i, j] * (a[j] >= 1)))));
constraint (a[3] >= 3);
solve minimize max (i in 1..4) (a[i]);

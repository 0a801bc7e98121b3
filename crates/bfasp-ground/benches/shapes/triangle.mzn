% A triangle join: n^3 instances, of which those with all three edges are kept.
int: n;
array[1..n] of var bool: on;
array[1..n, 1..n] of lbfvar bool: edge;
array[1..n] of lbfvar bool: cyclic;
rule forall (x in 1..n, step in {1, 2, n - 3, 17}) (edge[x, (x + step - 1) mod n + 1] <- on[x]);
rule forall (x, y, z in 1..n) (cyclic[x] <- edge[x, y] /\ edge[y, z] /\ edge[z, x]);
constraint cyclic[1];
solve satisfy;

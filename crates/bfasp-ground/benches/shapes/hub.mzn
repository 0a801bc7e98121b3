% A hub: every edge leaves one node or returns to it.
int: n;
array[1..n] of int: from = [1 | e in 1..n];
array[1..n] of int: to = [e + 1 | e in 1..n];
array[1..n] of var bool: built;
array[1..n + 1] of lbfvar bool: reached;
rule reached[2];
rule forall (e in 1..n) (reached[to[e]] <- reached[from[e]] /\ built[e]);
rule forall (e in 1..n) (reached[from[e]] <- reached[to[e]] /\ built[e]);
constraint reached[n + 1];
solve satisfy;

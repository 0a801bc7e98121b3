% A chain: one round for each link.
int: n;
array[1..n] of var bool: open;
array[1..n] of lbfvar bool: reached;
rule reached[1];
rule forall (i in 2..n) (reached[i] <- reached[i - 1] /\ open[i]);
constraint reached[n];
solve satisfy;

% Two rules with n terms each, whose variables are created one in a round.
int: n;
array[1..n] of var bool: open;
array[1..n] of lbfvar bool: reached;
lbfvar bool: everywhere;
lbfvar 0..n: visited;
rule reached[1];
rule forall (i in 2..n) (reached[i] <- reached[i - 1] /\ open[i]);
rule everywhere <- forall (i in 1..n) (reached[i]);
rule visited >= sum (i in 1..n) (reached[i]);
constraint everywhere \/ visited >= 2;
solve satisfy;

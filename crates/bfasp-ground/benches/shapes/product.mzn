% An index that cannot be inverted.
int: n;
int: side = ceil(sqrt(n));
array[1..side * side] of var bool: on;
array[1..side * side] of lbfvar bool: number;
array[1..side, 1..side] of lbfvar bool: factors;
rule forall (k in 1..side * side where k mod 3 != 0) (number[k] <- on[k]);
rule forall (i, j in 1..side) (factors[i, j] <- number[i * j]);
constraint factors[2, 2];
solve satisfy;

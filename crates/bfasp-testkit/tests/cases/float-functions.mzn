% Each function of reals may stand in a rule.
% expect: {"args": ["--show", "y", "--all"], "status": "all-solutions", "solutions": [{"y": [8.0, 1.41421, 7.38905, 0.69314, 0.90929, -0.41614, 2.0]}]}
lbfvar 1.0..3.0: x;
array[1..7] of lbfvar float: y;
rule x >= 2.0;
rule y[1] >= pow(x, 3.0);
rule y[2] >= sqrt(x);
rule y[3] >= exp(x);
rule y[4] >= ln(x);
rule y[5] >= sin(x);
rule y[6] >= cos(x);
rule y[7] >= abs(-x);
solve satisfy;

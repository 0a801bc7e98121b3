% A loop through a square root rises to its fixpoint.
% expect: {"args": ["--show", "x", "--all"], "status": "all-solutions", "solutions": [{"x": 4.0}]}
lbfvar 0.0..9.0: x;
rule x >= 2.0 + sqrt(x);
solve satisfy;

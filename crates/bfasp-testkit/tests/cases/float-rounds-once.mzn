% Only the whole bound is rounded, not its terms.
% expect: {"args": ["--show", "x,y", "--float-precision", "0.1", "--all"], "status": "all-solutions", "solutions": [{"x": 0.5, "y": 0.5}]}
lbfvar 0.0..1.0: x;
lbfvar 0.0..1.0: y;
rule x >= 0.5;
rule y >= 0.5 * x + 0.5 * x;
solve satisfy;

% A reciprocal joins the two directions in a positive loop.
% expect: {"args": ["--show", "x,y", "--all"], "status": "all-solutions", "solutions": [{"x": 2.0, "y": 0.5}]}
lbfvar 1.0..10.0: x;
ubfvar 0.1..1.0: y;
rule x >= 2.0;
rule y <= 1.0 / x;
rule x >= 1.0 / y;
solve satisfy;

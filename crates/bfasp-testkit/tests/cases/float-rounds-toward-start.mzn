% A justified bound is rounded toward the start.
% expect: {"args": ["--show", "x,y,z", "--float-precision", "0.01", "--all"], "status": "all-solutions", "solutions": [{"x": 0.66, "y": 0.67, "z": -0.67}]}
lbfvar 0.0..1.0: x;
ubfvar 0.0..1.0: y;
lbfvar -1.0..1.0: z;
rule x >= 2.0 / 3.0;
rule y <= 2.0 / 3.0;
rule z >= -2.0 / 3.0;
solve satisfy;

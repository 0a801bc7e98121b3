% A cycle that a minimum stops has a solution, however high.
% expect: {"args": ["--show", "a", "--all"], "status": "all-solutions", "solutions": [{"a": 1000000000000}], "unverified": true}
lbfvar int: a;
rule a >= 0;
rule a >= min(a + 1, 1000000000000);
solve satisfy;

% One occurrence of a is kept and the other is fixed.
% expect: {"args": ["--show", "a", "--all"], "status": "all-solutions", "solutions": [{"a": 2}]}
lbfvar 0..9: a;
rule a >= min(a + 1, 4 - a);
solve satisfy;

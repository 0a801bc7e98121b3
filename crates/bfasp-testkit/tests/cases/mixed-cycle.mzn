% Without a change of sign, a cycle through both directions is a choice.
% expect: {"args": ["--show", "a,d", "--all"], "status": "all-solutions", "solutions": [{"a": 0, "d": 0}, {"a": 1, "d": 1}, {"a": 2, "d": 2}]}
lbfvar 0..2: a;
ubfvar 0..2: d;
rule a >= d;
rule d <= a;
solve satisfy;

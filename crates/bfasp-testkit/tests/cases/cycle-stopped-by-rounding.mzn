% Integer division makes this cycle stop at its first fixpoint, not its second.
% expect: {"args": ["--show", "a", "--all"], "status": "all-solutions", "solutions": [{"a": 19}]}
lbfvar 0..100: a;
rule a >= a div 2 + 10;
solve satisfy;

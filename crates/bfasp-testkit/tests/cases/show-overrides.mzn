% --show overrides the annotations.
% expect: {"args": ["--show", "a", "--all"], "status": "all-solutions", "solutions": [{"a": 1}, {"a": 2}]}
var 0..2: s :: add_to_output;
lbfvar 1..9: a;
rule a >= s;
solve satisfy;

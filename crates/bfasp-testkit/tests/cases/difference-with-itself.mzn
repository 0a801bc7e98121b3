% Inside a rule a - a is not zero.
% expect: {"args": ["--show", "a", "--all"], "status": "unsatisfiable"}
lbfvar 0..9: a;
rule a >= 2 + a - a;
solve satisfy;

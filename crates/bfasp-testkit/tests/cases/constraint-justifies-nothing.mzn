% A constraint cannot lift a founded variable.
% expect: {"args": ["--show", "a", "--all"], "status": "unsatisfiable"}
lbfvar 0..9: a;
lbfvar 0..9: b;
rule a >= b;
rule b >= a;
constraint a >= 1;
solve satisfy;

% abs falls over a domain that is not positive, so this loop is a positive one.
% expect: {"args": ["--show", "a,d", "--all"], "status": "all-solutions", "solutions": [{"a": 2, "d": -2}]}
lbfvar 0..9: a;
ubfvar -9..0: d;
rule d <= -2;
rule a >= abs(d);
rule d <= -a;
solve satisfy;

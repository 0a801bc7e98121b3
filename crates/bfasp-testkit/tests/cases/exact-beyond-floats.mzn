% Integers past 2^53 stay exact.
% expect: {"args": ["--show", "a,p", "--all"], "status": "all-solutions", "solutions": [{"a": 9007199254740993, "p": true}]}
lbfvar int: a;
lbfvar bool: p;
rule a >= 9007199254740992 + 1;
rule p <- a > 9007199254740992;
solve satisfy;

% Two negations cancel, so none of these rules supports itself.
% expect: {"args": ["--show", "p,a,q", "--all"], "status": "all-solutions", "solutions": [{"p": false, "a": 0, "q": false}]}
lbfvar bool: p;
lbfvar 0..5: a;
lbfvar bool: q;
rule p <- not (not p);
rule a >= 0 - (0 - a);
rule q <- not (bool2int(q) <= 0);
solve satisfy;

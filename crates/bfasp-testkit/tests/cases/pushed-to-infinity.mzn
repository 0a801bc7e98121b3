% A rule that justifies an infinity leaves no stable solution.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": true}], "warning": "a"}
var bool: s;
ubfvar int: d;
lbfvar int: a;
rule d <= 4 <- s;
rule a >= d;
solve satisfy;

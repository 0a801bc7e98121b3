% Both factors are kept when their domains are not negative.
% expect: {"args": ["--show", "s,a,b", "--all"], "status": "all-solutions", "solutions": [{"s": false, "a": 0, "b": 2}, {"s": true, "a": 6, "b": 2}]}
var bool: s;
lbfvar 0..9: a;
lbfvar 0..9: b;
rule b >= 2;
rule a >= 1 <- s;
rule a >= min(a * b, 6);
rule b >= min(a, 2);
solve satisfy;

% The branches of an if are kept.
% expect: {"args": ["--show", "s,a", "--all"], "status": "all-solutions", "solutions": [{"s": false, "a": 1}, {"s": true, "a": 0}]}
var bool: s;
lbfvar 0..9: a;
rule a >= if s then a else max(a, 1) endif;
solve satisfy;

% Polarity is followed through predicates and functions.
% expect: {"args": ["--show", "s,p,a", "--all"], "status": "all-solutions", "solutions": [{"s": false, "p": false, "a": 0}, {"s": true, "p": true, "a": 3}]}
predicate fails(var bool: b) = not b;
function var int: gap(var int: x, var int: y) = x - y;
var bool: s;
lbfvar bool: p;
lbfvar 0..9: a;
rule p <- s \/ fails(gap(2, a) > 0);
rule a >= 3 <- fails(fails(p));
solve satisfy;

% An array is undefined if one of its items is, chosen or not: in a rule just as in a constraint.
% expect: {"args": ["--show", "s,d,a,c,same", "--all"], "status": "all-solutions", "solutions": [{"s": false, "d": 0, "a": 0, "c": 0, "same": false}, {"s": false, "d": 1, "a": 0, "c": 5, "same": false}, {"s": true, "d": 0, "a": 5, "c": 0, "same": true}, {"s": true, "d": 1, "a": 5, "c": 5, "same": true}]}
var bool: s;
var 0..1: d;
var 1..1: k;
lbfvar int: b;
lbfvar 0..9: a;
lbfvar 0..9: c;
var bool: same = [5, b - b][k] = 5;
rule b >= 1 <- s;
rule a >= [5, b - b][k];
rule c >= [5, 1 div d][1];
solve satisfy;

% A cycle through both directions is positive when each step changes the sign.
% expect: {"args": ["--show", "s,a,d", "--all"], "status": "all-solutions", "solutions": [{"s": false, "a": 0, "d": 0}, {"s": true, "a": 3, "d": -3}]}
var bool: s;
lbfvar 0..9: a;
ubfvar -9..0: d;
rule a >= 3 <- s;
rule a >= -d;
rule d <= -a;
solve satisfy;

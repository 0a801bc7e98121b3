% An objective can be unbounded through a founded variable.
% expect: {"status": "unbounded"}
var int: x;
lbfvar int: a;
rule a >= x - 5;
solve maximize a;

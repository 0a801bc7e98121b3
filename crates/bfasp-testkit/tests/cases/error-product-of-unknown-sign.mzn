% A factor that can have either sign makes a product non-monotone.
% expect: {"error": "level", "line": 5}
var -1..1: s;
lbfvar 0..9: level;
rule level >= s * level;
solve satisfy;

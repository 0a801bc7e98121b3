% A ubfvar bool is true until a rule closes it, and two doors do not close each other.
% expect: {"args": ["--show", "blocked,open", "--all"], "status": "all-solutions", "solutions": [{"blocked": false, "open": [true, true, true]}, {"blocked": true, "open": [false, false, true]}]}
var bool: blocked;
array[1..3] of ubfvar bool: open;
rule not open[1] <- blocked;
rule not open[2] <- not open[1];
rule not open[1] <- not open[2];
solve satisfy;

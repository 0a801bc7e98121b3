% Nothing outside the query can rule a solution out, so magic keeps no rule and does not warn.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": false}, {"s": true}], "warning": null, "rules": {"exhaustive": 10, "magic": 0, "magic-unstratified": 0}}
var bool: s;
array[1..3] of ubfvar int: d;
rule d[1] <= 0;
rule forall (i, j in 1..3) (d[i] <= d[j] + 1 <- s);
solve satisfy;

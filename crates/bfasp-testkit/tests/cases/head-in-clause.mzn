% A named head may be one literal of a clause.
% expect: {"args": ["--show", "s,p", "--all"], "status": "all-solutions", "solutions": [{"s": [false, false], "p": false}, {"s": [false, true], "p": false}, {"s": [true, false], "p": true}, {"s": [true, true], "p": false}]}
array[1..2] of var bool: s;
lbfvar bool: p;
rule (not s[1] \/ p \/ s[2]) :: head(p);
solve satisfy;

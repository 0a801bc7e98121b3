% By default a solution shows the standard variables that have no definition.
% expect: {"args": ["--all"], "status": "all-solutions", "solutions": [{"s": false}, {"s": true}]}
var bool: s;
var bool: t = not s;
lbfvar bool: p;
rule p <- t;
solve satisfy;

% Stable solutions that differ only in what is hidden are listed once.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": false}, {"s": true}]}
var bool: s;
lbfvar bool: p;
lbfvar bool: q;
rule p <- not q;
rule q <- not p;
solve satisfy;

% Division by zero is false at the nearest Boolean, also under a negation.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": -1}, {"s": 0}]}
var -1..1: s;
constraint not (4 div s > 0);
solve satisfy;

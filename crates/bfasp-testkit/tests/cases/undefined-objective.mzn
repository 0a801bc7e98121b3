% A choice that leaves the objective undefined is no solution.
% expect: {"status": "optimal", "objective": 3}
var 0..2: s;
solve minimize 6 div s;

% With only infinite objectives there is no solution.
% expect: {"status": "unsatisfiable"}
var bool: s;
lbfvar int: a;
solve minimize a + s;

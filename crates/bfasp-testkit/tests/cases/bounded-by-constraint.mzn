% A var int that a constraint stops has an optimum.
% expect: {"status": "optimal", "objective": -7}
var int: x;
constraint 2 * x >= -15;
solve minimize x;

% A contradictory cycle of constraints over wide domains is found without climbing.
% expect: {"status": "unsatisfiable"}
var int: x;
var int: y;
var int: z;
constraint x < y /\ y <= z /\ z - 1 < x;
solve satisfy;

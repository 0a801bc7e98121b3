% An objective that only the implicit range stops is unbounded.
% expect: {"status": "unbounded"}
var int: x;
var int: y;
constraint x + 3 <= y;
solve minimize x;

% An undefined difference makes the nearest Boolean false, and justifies nothing.
% expect: {"args": ["--show", "holds,a", "--all"], "status": "all-solutions", "solutions": [{"holds": [false, false, true, true], "a": 0}]}
ubfvar int: x;
ubfvar int: y;
array[1..4] of lbfvar bool: holds;
lbfvar 0..9: a;
rule holds[1] <- x - y >= 0;
rule holds[2] <- x - y < 0;
rule holds[3] <- not (x - y >= 0);
rule holds[4] <- x >= y;
rule a >= max(x - y, 5);
solve satisfy;

% A component that can rule a solution out brings what it reads into the query.
% expect: {"args": ["--show", "s", "--all"], "status": "all-solutions", "solutions": [{"s": [false, false]}, {"s": [false, true]}, {"s": [true, false]}], "warning": "load"}
array[1..2] of var bool: s;
array[1..2] of lbfvar 0..3: part;
lbfvar 0..5: load;
rule forall (i in 1..2) (part[i] >= 3 <- s[i]);
rule load >= part[1] + part[2];
solve satisfy;

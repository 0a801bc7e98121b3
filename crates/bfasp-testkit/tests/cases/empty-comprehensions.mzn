% An empty forall holds and an empty sum is 0, though they read no variable.
% expect: {"args": ["--show", "ready,level", "--all"], "status": "all-solutions", "solutions": [{"ready": [true, true, true], "level": [0, 1, 3]}]}
array[1..3] of lbfvar bool: ready;
array[1..3] of lbfvar int: level;
rule forall (i in 1..3) (ready[i] <- forall (j in 1..i - 1) (ready[j]));
rule forall (i in 1..3) (level[i] >= sum (j in 1..3 where j < i) (level[j] + 1));
solve satisfy;

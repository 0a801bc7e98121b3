% add_to_output chooses what is shown, and each shown assignment is listed once.
% expect: {"args": ["--all"], "status": "all-solutions", "solutions": [{"p": false}, {"p": true}]}
array[1..3] of var bool: s;
lbfvar bool: p :: add_to_output;
rule p <- exists (i in 1..3) (s[i]);
solve satisfy;

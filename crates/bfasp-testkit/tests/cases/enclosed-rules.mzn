% forall, conjunction, let and a fixed if may enclose rules.
% expect: {"args": ["--show", "a,b", "--all"], "status": "all-solutions", "solutions": [{"a": [2, 4, 0], "b": [0, 0, 5]}]}
array[1..3] of lbfvar 0..9: a;
array[1..3] of lbfvar 0..9: b;
rule forall (i in 1..3) (
  let { int: double = 2 * i } in
  if i < 3 then a[i] >= double else (b[i] >= a[i - 1] + 1) /\ (b[i] >= 1) endif
);
solve satisfy;

include "globals.mzn"; enum E = {A, B, C}; array[E] of var E: x; var {1, 3}: y; var int: t = sum(x) + lb(y);
predicate even(var int: n) = let { var 0..9: h; constraint n = 2 * h } in true;
constraint circuit(x) /\ (even(t) -> lex_less(x, [y, 1])) /\ table([y, t], [| 1, 2 | 3, 6 |]);
constraint cumulative(x, [1, 2, y], x, 4) xor regular(x, 1, 3, [| 1, 1, 0 |], 1, {1});
solve :: int_search(x, first_fail) minimize max (e in E where x[e] != A) (x[x[e]] mod y);
output ["\(x[A..B]) \(dom(y))", show_float(6, 2, t / 7), join(", ", [i: show(i) | i in 0..<2])];

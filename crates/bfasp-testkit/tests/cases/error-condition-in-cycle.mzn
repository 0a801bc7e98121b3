% An if is not monotone in its condition.
% expect: {"error": "lit", "line": 6}
lbfvar bool: lit;
lbfvar 0..9: a;
rule lit <- a >= 3;
rule a >= if lit then 5 else 4 endif;
solve satisfy;

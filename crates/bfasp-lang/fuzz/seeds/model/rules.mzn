array[1..3] of lbfvar int: h; array[1..3, 0..2] of ubfvar 0..9: d; lbfvar bool: p; var 0..3: s;
function int: f(int: n) = if n < 2 then 1 else n * f(n - 1) endif;
rule forall (i in 1..3, j in {i, 2} diff {1}, k = i + j where k > 2) (h[i] >= f(j) + min(d[i, ..]) <- not p);
rule forall (i in 1..2) (let { 1..2: k = i } in (s + 2 * h[k] > max([1] ++ [h[j] | j in 1..i])) :: head(h[k]));
rule forall (i in 1..3) (if i = 1 then p else d[i, 0] <= [s, 4, h[1]][i] div 2 endif);

% An index that only a product takes out of range.
% expect: {"error": "1..8", "line": 5}
array[1..8] of lbfvar bool: cell;
lbfvar bool: found;
rule found <- exists (i, j in 1..3) (cell[i * j]);
solve satisfy;

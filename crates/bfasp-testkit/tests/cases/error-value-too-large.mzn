% A value past the supported range that no cycle made is an error.
% expect: {"error": "range"}
lbfvar int: a;
lbfvar int: b;
rule a >= 4000000000000;
rule b >= a * a;
constraint b >= 0;
solve satisfy;

% Literals, sums and products are exact decimals.
% expect: {"args": ["--show", "p,q", "--all"], "status": "all-solutions", "solutions": [{"p": true, "q": true}]}
lbfvar 0.0..1.0: x;
lbfvar bool: p;
lbfvar bool: q;
rule x >= 0.1;
rule p <- x + 0.2 <= 0.3;
rule q <- x * x * 3.0 = 0.03;
solve satisfy;

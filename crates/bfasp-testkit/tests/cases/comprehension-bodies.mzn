% Each aggregate may stand in a body.
% expect: {"args": ["--show", "total,volume,least,most,some,every", "--all"], "status": "all-solutions", "solutions": [{"total": 9, "volume": 24, "least": 2, "most": 4, "some": true, "every": false}]}
array[1..3] of lbfvar 0..9: a;
lbfvar int: total;
lbfvar int: volume;
lbfvar int: least;
lbfvar int: most;
lbfvar bool: some;
lbfvar bool: every;
rule forall (i in 1..3) (a[i] >= i + 1);
rule total >= sum (i in 1..3) (a[i]);
rule volume >= product (i in 1..3) (a[i]);
rule least >= min (i in 1..3) (a[i]);
rule most >= max (i in 1..3) (a[i]);
rule some <- exists (i in 1..3) (a[i] >= 4);
rule every <- forall (i in 1..3) (a[i] >= 3);
solve satisfy;

% commute.mzn in plain MiniZinc. Its answer is wrong: nothing stops a distance from being too short.
int: N;
int: E;
array[1..E] of 1..N: from;
array[1..E] of 1..N: to;
array[1..E] of int: len;
array[1..E] of int: cost;
1..N: home;
1..N: work;
int: limit;

array[1..E] of var bool: built;
array[1..N] of var 0..100: dist;

constraint dist[home] <= 0;
constraint forall (e in 1..E) (dist[to[e]] <= dist[from[e]] + len[e] <- built[e]);

constraint dist[work] <= limit;
solve minimize sum (e in 1..E) (cost[e] * built[e]);

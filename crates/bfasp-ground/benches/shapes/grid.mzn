% One distance that depends on all the others: the query demands everything.
int: n;
int: side = ceil(sqrt(n / 4));
array[1..side, 1..side] of var bool: open;
array[1..side, 1..side] of ubfvar int: distance;
rule distance[1, 1] <= 0;
rule forall (x in 2..side, y in 1..side) (
  (distance[x, y] <= distance[x - 1, y] + 1 <- open[x, y]) /\ (distance[x - 1, y] <= distance[x, y] + 1 <- open[x - 1, y]) /\
  (distance[y, x] <= distance[y, x - 1] + 1 <- open[y, x]) /\ (distance[y, x - 1] <= distance[y, x] + 1 <- open[y, x - 1])
);
solve minimize distance[side, side];

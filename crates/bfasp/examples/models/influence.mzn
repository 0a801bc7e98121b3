% Happiness with linear influence: the cheapest gifts that make everyone content.
% Each person is as happy as their gift and a share of each friend's happiness make them, and no happier.
int: N;
set of int: Person = 1..N;

array[Person] of float: price;
array[Person, Person] of float: influence;
float: content;

array[Person] of var 0.0..1.0: gift;
array[Person] of lbfvar 0.0..1.0: happy;

rule forall (p in Person) (
  happy[p] >= min(1.0, gift[p] + sum (q in Person) (influence[p, q] * happy[q]))
);

constraint forall (p in Person) (happy[p] >= content);

solve minimize sum (p in Person) (price[p] * gift[p]);

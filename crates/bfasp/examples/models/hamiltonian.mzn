% Hamiltonian cycle: the shortest round trip that visits every node once.
% One arc into and one out of each node still allows several separate loops. Founded reachability does not.
int: N;
int: A;
set of int: Node = 1..N;
set of int: Arc = 1..A;

array[Arc] of Node: from;
array[Arc] of Node: to;
array[Arc] of int: len;

array[Arc] of var bool: used;
array[Node] of lbfvar bool: reached;

rule reached[1];
rule forall (a in Arc) (reached[to[a]] <- reached[from[a]] /\ used[a]);

constraint forall (n in Node) (sum (a in Arc where from[a] = n) (used[a]) = 1);
constraint forall (n in Node) (sum (a in Arc where to[a] = n) (used[a]) = 1);
constraint forall (n in Node) (reached[n]);

solve minimize sum (a in Arc) (len[a] * used[a]);

% Without rules, each kind of founded variable keeps its start.
% expect: {"args": ["--show", "p,q,a,b,c,d,x,y,z", "--all"], "status": "all-solutions", "solutions": [{"p": false, "q": true, "a": -2, "b": 7, "c": "-infinity", "d": "infinity", "x": 0.25, "y": 1.5, "z": "infinity"}]}
lbfvar bool: p;
ubfvar bool: q;
lbfvar -2..7: a;
ubfvar -2..7: b;
lbfvar int: c;
ubfvar int: d;
lbfvar 0.25..1.5: x;
ubfvar 0.25..1.5: y;
ubfvar float: z;
solve satisfy;

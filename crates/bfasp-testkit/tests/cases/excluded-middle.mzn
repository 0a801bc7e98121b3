% With one occurrence fixed, p or not p does not justify p.
% expect: {"args": ["--show", "p", "--all"], "status": "unsatisfiable"}
lbfvar bool: p;
rule p <- p \/ not p;
solve satisfy;

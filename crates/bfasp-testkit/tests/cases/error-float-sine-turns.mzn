% sin is not monotone over a domain that holds a peak.
% expect: {"error": "angle", "line": 4}
lbfvar 0.0..2.0: angle;
rule angle >= sin(angle);
solve satisfy;

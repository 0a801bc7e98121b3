% Validity is judged on arrays, even if no ground cycle exists.
% expect: {"error": "step", "line": 4}
array[1..2] of lbfvar 0..9: step;
rule step[2] >= 1 <- step[1] = 0;
solve satisfy;

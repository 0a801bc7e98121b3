% An infinity absorbs terms, and survives abs, div and non-zero factors.
% expect: {"args": ["--show", "holds", "--all"], "status": "all-solutions", "solutions": [{"holds": [true, true, true, true, true, false, true]}]}
ubfvar int: high;
lbfvar int: low;
array[1..7] of lbfvar bool: holds;
rule holds[1] <- high - 1000 > 1000000;
rule holds[2] <- abs(low) = high;
rule holds[3] <- high div -2 = low;
rule holds[4] <- -3 * low = high;
rule holds[5] <- high <= high;
rule holds[6] <- high < high + 1;
rule holds[7] <- min(high, 4) + max(low, 1) = 5;
solve satisfy;

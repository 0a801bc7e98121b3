var 0.0..1.5: x; var float: y; lbfvar float: z; ubfvar -1.0..1e6: u; array[1..2] of float: w = [0.5, 1.0 / 3];
rule z > sum (i in 1..2) (w[i] * x) / y + pow(u, 2) - sin(x);
rule grid_steps(u) <= mul_div(floor(z), 2, 3) + grid_function("ln", 0, 6, round(x));
constraint y * x = sqrt(abs(y)) \/ exp(x) ^ 0.25 < infinity;
solve maximize if x > 0.5 then w[ceil(x)] else ln(y) endif;

//! `z = x * y` over all integers.

use crate::engine::{Conflict, Context, Lit, Propagator, Shifted, Sum, TOP, Trail, View, saturate};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Product {
    pub(crate) x: Shifted,
    pub(crate) y: Shifted,
    pub(crate) z: Shifted,
}

fn times(a: i64, b: i64) -> i64 {
    saturate(i128::from(a) * i128::from(b))
}

fn ceiling(dividend: i64, divisor: i64) -> i64 {
    -(-dividend).div_euclid(divisor)
}

fn magnitude(value: Shifted, trail: &Trail) -> (i64, [Lit; 2]) {
    let most = value.upper(trail).max(-value.lower(trail));
    (most, [value.at_most(most), value.at_least(-most)])
}

impl Product {
    /// The same equation with either factor first, and with every choice of signs.
    fn variants(self) -> impl Iterator<Item = Product> {
        [self, Product { x: self.y, y: self.x, z: self.z }].into_iter().flat_map(|Product { x, y, z }| {
            [(x, y, z), (x, -y, -z), (-x, y, -z), (-x, -y, z)].map(|(x, y, z)| Product { x, y, z })
        })
    }

    /// For `x >= 0`: the lower bounds of `z` and `y`.
    fn raise(self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let Product { x, y, z } = self;
        let (least, most, factor) = (x.lower(context), x.upper(context), y.lower(context));
        let x_at_most = [x.at_least(0), x.at_most(most)];
        if factor >= 0 {
            context.set(z.at_least(times(least, factor)), [x.at_least(least), y.at_least(factor)])?;
        } else {
            context
                .set(z.at_least(times(most, factor)), x_at_most.into_iter().chain([y.at_least(factor)]))?;
        }
        let product = z.lower(context);
        let z_at_least = z.at_least(product);
        if product > 0 && most > 0 {
            context.set(y.at_least(ceiling(product, most)), x_at_most.into_iter().chain([z_at_least]))?;
            context.set(x.at_least(1), [x.at_least(0), z.at_least(1)])?;
        } else if least > 0 && product != -TOP {
            context.set(y.at_least(ceiling(product, least)), [x.at_least(least), z_at_least])?;
        }
        if x == y {
            if product > 0 {
                context.set(x.at_least((product - 1).isqrt() + 1), [x.at_least(0), z_at_least])?;
            }
            let square = z.upper(context);
            if (0..TOP).contains(&square) {
                context.set(x.at_most(square.isqrt()), [z.at_most(square)])?;
            }
        }
        Ok(())
    }

    /// For factors of unknown sign: the upper bounds of `z` and `x`.
    fn confine(self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let [(x, x_within), (y, y_within)] = [self.x, self.y].map(|factor| magnitude(factor, context));
        context.set(self.z.at_most(times(x, y)), x_within.into_iter().chain(y_within))?;
        if self.z.lower(context) > 0 {
            let most = self.z.upper(context);
            context.set(self.x.at_most(most), [self.z.at_least(1), self.z.at_most(most)])?;
        }
        Ok(())
    }
}

impl Propagator for Product {
    fn watches(&self) -> Vec<View> {
        [self.x, self.y, self.z].into_iter().flat_map(|value| [value.view, -value.view]).collect()
    }

    fn propagate(&mut self, context: &mut Context<'_>, _: &[u32]) -> Result<(), Conflict> {
        *context.work += 8;
        for variant in self.variants() {
            if variant.x.lower(context) >= 0 {
                variant.raise(context)?;
            } else if variant.x.upper(context) > 0 {
                variant.confine(context)?;
            }
        }
        Ok(())
    }

    /// With `x >= least >= 0` and `y >= 0`, `z >= least * y`; with `x` fixed, for any `y`.
    fn linearised(&self, view: View, trail: &Trail, because: &mut Vec<Lit>) -> Option<Sum> {
        self.variants().find_map(|Product { x, y, z }| {
            let (least, is_fixed) = (x.lower(trail), trail.fixed(x.view).is_some());
            let applies = (z.view == view || -y.view == view) && (1..1 << 32).contains(&least);
            let is_steadier = trail.history(x.view).next() <= trail.history(y.view).next();
            (applies && (is_fixed || (is_steadier && y.lower(trail) >= 0))).then(|| {
                because.extend([x.at_least(least), if is_fixed { x.at_most(least) } else { y.at_least(0) }]);
                let mut sum = Sum::from(-z);
                sum.add(least, &y.into());
                sum.merged()
            })
        })
    }

    #[cfg(feature = "check-explanations")]
    fn refutes(&self, bounds: &mut Trail) -> bool {
        crate::engine::fails_from_scratch(*self, bounds)
    }
}

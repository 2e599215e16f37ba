//! The integrals of survival over a span of ages, from which the measures of lifespan are built.

use crate::numerics::vector::{Kernel, Lanes, exp_of_negative};

/// Below this log survival, nobody is taken to be left.
pub const LOG_NOBODY: f64 = -700.0;

/// With s(x) the share alive at age x of those who enter the span.
#[derive(Clone, Copy)]
pub struct Integrals {
    /// s at the end of the span, and its logarithm.
    pub passing: f64,
    pub log_passing: f64,
    /// The integrals of s, x s, s^2 and -s ln s. They are infinite if some never die.
    pub years: f64,
    pub moment: f64,
    pub squares: f64,
    pub disparity: f64,
}

impl Integrals {
    /// Those of a span of no length.
    pub const EMPTY: Self = Integrals::new(0.0, 1.0, [0.0; 4]);

    pub const fn new(log_passing: f64, passing: f64, sums: [f64; 4]) -> Self {
        let [years, moment, squares, disparity] = sums;
        Integrals { passing, log_passing, years, moment, squares, disparity }
    }

    /// Those of this span and the `next` one together.
    pub fn then(self, next: Self) -> Self {
        let Integrals { passing, log_passing, .. } = self;
        if log_passing <= LOG_NOBODY {
            return self;
        }
        // Zero times an endless life is no loss.
        let earlier_losses = if log_passing < 0.0 { -log_passing * next.years } else { 0.0 };
        Integrals {
            passing: passing * next.passing,
            log_passing: log_passing + next.log_passing,
            years: self.years + passing * next.years,
            moment: self.moment + passing * next.moment,
            squares: self.squares + passing * passing * next.squares,
            disparity: self.disparity + passing * (next.disparity + earlier_losses),
        }
    }
}

/// The four integrals by quadrature, if s is exp(`factor` times `logs`) at the padded `ages`.
pub struct Quadrature<'a> {
    pub ages: &'a [f64],
    pub weights: &'a [f64],
    pub logs: &'a [f64],
    pub factor: f64,
}

impl Kernel for Quadrature<'_> {
    type Output = [f64; 4];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 4] {
        let [mut years, mut moment, mut squares, mut disparity] = [V::splat(0.0); 4];
        for j in (0..self.ages.len()).step_by(V::WIDTH) {
            // Far beyond underflow, but finite, so that its product with no survivors is zero.
            let hazard = (V::load(self.logs, j) * V::splat(-self.factor)).at_most(V::splat(1e3));
            let alive = exp_of_negative(hazard);
            let mass = alive * V::load(self.weights, j);
            years = years + mass;
            moment = mass.times_plus(V::load(self.ages, j), moment);
            squares = mass.times_plus(alive, squares);
            disparity = mass.times_plus(hazard, disparity);
        }
        [years.total(), moment.total(), squares.total(), disparity.total()]
    }
}

//! The length of life under a law.

use super::law::{FlatStartLaw, Law};
use crate::distributions::lifetime::Lifetime;
use crate::numerics::special::dual::Dual;

pub(super) struct LawLifetime<L, const N: usize> {
    pub curve: FlatStartLaw<L, N>,
    pub theta: [Dual<0>; N],
}

impl<L: Law<N>, const N: usize> LawLifetime<L, N> {
    pub fn new(law: L, theta: &[f64]) -> Self {
        LawLifetime { curve: FlatStartLaw { law, flat_until: 0.0 }, theta: Dual::variables(theta) }
    }
}

impl<L: Law<N>, const N: usize> Lifetime for LawLifetime<L, N> {
    fn log_survival(&self, age: f64) -> f64 {
        self.log_survival_between(self.curve.law.origin(), age.max(self.curve.law.origin()))
    }

    fn log_survival_between(&self, from: f64, to: f64) -> f64 {
        match to.is_infinite() {
            true => f64::NEG_INFINITY,
            false => -self.curve.cumulative(&self.theta, from, to).value,
        }
    }

    fn hazard(&self, age: f64) -> f64 {
        self.curve.law.hazard(&self.theta, age).value
    }

    fn pace(&self, age: f64) -> f64 {
        let flat_until = self.curve.flat_until;
        self.hazard(if age < flat_until { 0.5 * flat_until } else { age })
    }

    fn mean_age_at_death(&self) -> f64 {
        let origin = self.curve.law.origin();
        let years = self.curve.years_lived(&self.theta, origin, f64::INFINITY);
        origin + years.map_or_else(|| self.person_years(origin, f64::INFINITY), |years| years.value)
    }
}

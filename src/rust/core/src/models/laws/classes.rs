//! The class probabilities or death rates of any law, with derivatives from [`Dual`].

use super::law::{FlatStartLaw, Law};
use super::lifetime::LawLifetime;
use crate::distributions::lifetime::Lifetime;
use crate::models::model::{Prediction, Predictor};
use crate::models::observations::{Grid, Observations, Sampling};
use crate::models::parameters::Vector;
use crate::numerics::special::dual::Dual;
use crate::numerics::special::quadrature::panel;

/// Whether a class's rate is its deaths over its years lived, and not the hazard at mid-age.
pub(super) fn is_wide(from: f64, to: f64) -> bool {
    to - from > 1.0
}

pub(super) fn write_class<const N: usize>(out: &mut Prediction, class: usize, value: Dual<N>) {
    out.values[class] = value.value;
    for i in 0..N {
        out.jacobian[(i, class)] = value.gradient[i];
    }
}

pub(super) struct LawClasses<L, const N: usize> {
    curve: FlatStartLaw<L, N>,
    grid: Grid,
    rates: bool,
    /// The classes whose value is the rate of more than a year.
    pub wide: Vec<usize>,
}

impl<L: Law<N>, const N: usize> LawClasses<L, N> {
    pub fn new(curve: FlatStartLaw<L, N>, data: &Observations) -> Self {
        let (grid, rates) = (data.grid.clone(), data.sampling == Sampling::Poisson);
        let limits = grid.limits();
        let wide = (0..grid.classes()).filter(|&j| rates && is_wide(limits[j], limits[j + 1]));
        LawClasses { curve, wide: wide.collect(), grid, rates }
    }

    pub fn fill_wide(&self, theta: &Vector, out: &mut Prediction) {
        let limits = self.grid.limits();
        for &j in &self.wide {
            write_class(out, j, self.rate(&Dual::variables(theta), limits[j], limits[j + 1]));
        }
    }

    fn death_probability(&self, theta: &[Dual<N>; N], from: f64, to: f64) -> Dual<N> {
        match to.is_infinite() {
            true => Dual::constant(1.0),
            false => -(-self.curve.cumulative(theta, from, to)).exp_m1(),
        }
    }

    /// [`Lifetime::rate`] with its derivatives.
    fn rate(&self, theta: &[Dual<N>; N], from: f64, to: f64) -> Dual<N> {
        if !is_wide(from, to) {
            return self.curve.law.hazard(theta, 0.5 * (from + to));
        }
        if let Some(years) = self.curve.years_lived(theta, from, to) {
            return self.death_probability(theta, from, to) / years;
        }
        let (mut years, mut alive) = (Dual::constant(0.0), Dual::constant(1.0));
        let mut add = |start, end, _| {
            let reaching = |age| alive * (-self.curve.cumulative(theta, start, age)).exp();
            years =
                panel(start, end).fold(years, |sum, (age, weight)| sum + reaching(age) * weight);
            alive = reaching(end);
        };
        let plain =
            LawLifetime { curve: self.curve, theta: theta.map(|dual| Dual::constant(dual.value)) };
        match plain.panels(from, to, &mut add) {
            true => self.death_probability(theta, from, to) / years,
            false => Dual::constant(0.0),
        }
    }
}

impl<L: Law<N>, const N: usize> Predictor for LawClasses<L, N> {
    fn fill(&mut self, theta: &Vector, out: &mut Prediction) {
        let (theta, mut alive) = (Dual::variables(theta), Dual::constant(1.0));
        for (j, (from, to)) in self.grid.spans().enumerate() {
            let value = if self.rates {
                self.rate(&theta, from, to)
            } else if alive.value == 0.0 {
                Dual::constant(0.0)
            } else if to.is_infinite() {
                alive
            } else {
                let hazard = self.curve.cumulative(&theta, from, to);
                let dying = -alive * (-hazard).exp_m1();
                alive = alive * (-hazard).exp();
                dying
            };
            write_class(out, j, value);
        }
    }
}

//! A weighted sum of components: density, tails, quantiles, draws and summaries.

pub use super::part::{Part, Quantity, Role};

use super::lifetime::Lifetime;
use super::moments::Moments;
use crate::numerics::special::log_sum_exp;
use crate::numerics::special::quadrature::panel;
use crate::numerics::special::search::root;
use crate::numerics::vector::padded;
use rand::{Rng, RngExt};
use statrs::distribution::{ContinuousCDF, Normal};

/// Below this a vector result may have lost digits to underflow, and is redone in logs.
const TINY: f64 = 1e-280;
/// Points evaluated at a time: a few rows of this length stay in the fastest cache.
const CHUNK: usize = 512;

#[derive(Clone)]
pub struct Mixture {
    pub parts: Vec<Part>,
    /// Whether life expectancy and the components' summaries leave out the mass below age 0. A fit
    /// to death rates pays nothing for putting some there.
    pub given_birth: bool,
}

impl Mixture {
    pub fn log_value(&self, quantity: Quantity, x: f64) -> f64 {
        if x.is_infinite() {
            let whole = quantity == if x > 0.0 { Quantity::Below } else { Quantity::Above };
            return if whole { 0.0 } else { f64::NEG_INFINITY };
        }
        let sum = |quantity| log_sum_exp(self.parts.iter().map(|part| part.log_term(quantity, x)));
        // The logarithm of a probability near 1 keeps its digits only through the other tail.
        match (quantity, sum(quantity)) {
            (Quantity::Below, direct) if direct > -0.01 => (-sum(Quantity::Above).exp()).ln_1p(),
            (Quantity::Above, direct) if direct > -0.01 => (-sum(Quantity::Below).exp()).ln_1p(),
            (_, direct) => direct,
        }
    }

    /// Writes `quantity` at each of `x` into `out`. A missing `x` is copied.
    pub fn fill(&self, quantity: Quantity, x: &[f64], log: bool, out: &mut [f64]) {
        let mut ages = [0.0; CHUNK];
        let is_tail = quantity != Quantity::Density;
        for (x, out) in x.chunks(CHUNK).zip(out.chunks_mut(CHUNK)) {
            ages[..x.len()].copy_from_slice(x);
            let mut sums = [0.0; CHUNK];
            for part in &self.parts {
                part.add_terms(quantity, &ages[..padded(x.len())], &mut sums);
            }
            for ((&x, &sum), out) in x.iter().zip(&sums).zip(out) {
                // Near age 0 the infant's lower tail is a difference from 1.
                let inexact = sum < TINY || is_tail && (x.abs() < 0.01 || log && sum > 0.99);
                *out = if x.is_nan() {
                    x
                } else if inexact || x.is_infinite() {
                    let value = self.log_value(quantity, x);
                    if log { value } else { value.exp() }
                } else if log {
                    sum.ln()
                } else if is_tail {
                    sum.min(1.0)
                } else {
                    sum
                };
            }
        }
    }

    /// For ages of a human life; [`Lifetime::log_hazard`] serves any age.
    pub fn log_hazards(&self, ages: &[f64]) -> Vec<f64> {
        let (mut hazards, mut survivals) = (vec![0.0; ages.len()], vec![0.0; ages.len()]);
        self.fill(Quantity::Density, ages, true, &mut hazards);
        self.fill(Quantity::Above, ages, true, &mut survivals);
        hazards.iter_mut().zip(survivals).for_each(|(hazard, survival)| *hazard -= survival);
        hazards
    }

    /// The age at which the tail `Below` or `Above` has a log probability, as a function of it.
    pub fn quantiles(&self, tail: Quantity) -> impl Fn(f64) -> f64 {
        let (mean, variance) = self.mean_and_variance();
        move |log_p| self.quantile_near(mean, variance.sqrt(), tail, log_p)
    }

    fn quantile_near(&self, mean: f64, sd: f64, tail: Quantity, log_p: f64) -> f64 {
        if log_p > 0.0 || log_p.is_nan() {
            return f64::NAN;
        }
        // The smaller tail has the digits.
        let (above, log_p) = match log_p > -std::f64::consts::LN_2 {
            true => (tail != Quantity::Above, (-log_p.exp_m1()).ln()),
            false => (tail == Quantity::Above, log_p),
        };
        let (tail, outward) = if above { (Quantity::Above, 1.0) } else { (Quantity::Below, -1.0) };
        if log_p == f64::NEG_INFINITY {
            return outward * f64::INFINITY;
        }
        let excess = |x: f64| (self.log_value(tail, x) - log_p).max(-1e300);
        let depth = -Normal::standard().inverse_cdf(log_p.exp().max(1e-300));
        let guess = mean + outward * sd * depth;
        let bracket = |direction: f64| {
            let ends = (0..400).map(|k| guess + outward * direction * sd * 2f64.powi(k - 1));
            ends.into_iter().find(|&x| direction * excess(x) <= 0.0).unwrap_or(f64::NAN)
        };
        root(excess, bracket(-1.0), bracket(1.0), 1e-15)
    }

    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        let mut left: f64 = rng.random();
        let chosen = self.parts.iter().find(|part| {
            left -= part.weight;
            left < 0.0
        });
        chosen.unwrap_or(&self.parts[self.parts.len() - 1]).component.draw(rng)
    }

    /// The share of the deaths that `part` has, and the moments of their ages.
    pub fn share_and_moments(&self, part: &Part) -> (f64, Moments) {
        let moments = part.component.moments();
        if !self.given_birth {
            return (part.weight, moments);
        }
        let born = part.component.log_tail(0.0, true).exp();
        let mut raw = moments.raw();
        if born < 1.0 {
            let width = 2.0 * moments.sd;
            let ends = (0..5).map(|k| -width * f64::from(k));
            for (x, weight) in ends.flat_map(|end| panel(end - width, end)) {
                let mass = weight * part.component.log_density(x).exp();
                raw = [raw[0] - mass * x, raw[1] - mass * x * x, raw[2] - mass * x * x * x];
            }
        }
        let share = part.weight * born / self.log_value(Quantity::Above, 0.0).exp();
        (share, Moments::from_raw(0.0, 1.0, raw.map(|moment| moment / born)))
    }

    pub fn mean_and_variance(&self) -> (f64, f64) {
        let parts: Vec<_> = self.parts.iter().map(|part| self.share_and_moments(part)).collect();
        Moments::pooled(parts.iter().copied())
    }
}

impl Lifetime for Mixture {
    /// The papers' closed form, which counts the little mass below age 0 where it lies.
    fn mean_age_at_death(&self) -> f64 {
        self.mean_and_variance().0
    }

    /// Deaths over years lived in every class: in the first year of life the hazard is too steep
    /// for its value at mid-age to serve.
    fn rate(&self, from: f64, to: f64) -> f64 {
        -self.log_survival_between(from, to).exp_m1() / self.person_years(from, to)
    }

    fn log_survival(&self, age: f64) -> f64 {
        self.log_value(Quantity::Above, age)
    }

    fn fill_survival(&self, ages: &[f64], out: &mut [f64]) -> bool {
        self.fill(Quantity::Above, ages, false, out);
        true
    }

    fn hazard(&self, age: f64) -> f64 {
        self.log_hazard(age).exp()
    }

    fn log_hazard(&self, age: f64) -> f64 {
        if age == f64::INFINITY {
            return age;
        }
        let log_survival = self.log_survival(age);
        if log_survival > -1e6 {
            return self.log_value(Quantity::Density, age) - log_survival;
        }
        // So far out the two logarithms are too large to subtract, and the slope is exact enough.
        let fall = self.log_survival(age * (1.0 - 1e-6)) - self.log_survival(age * (1.0 + 1e-6));
        (fall / (2e-6 * age)).ln()
    }
}

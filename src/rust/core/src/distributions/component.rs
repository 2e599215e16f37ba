//! One component of a mixture, and its summaries.

use super::bounded::Bounded;
use super::earlier::Earlier;
use super::infant::Infant;
pub use super::moments::Moments;
use super::skew_normal::{SkewNormal, Tails};
use crate::numerics::special::search::peak;
use crate::numerics::special::{log_sum_exp, logit};
use rand::{Rng, RngExt};
use rand_distr::{Open01, StandardNormal};
use std::f64::consts::{FRAC_1_PI, FRAC_2_PI};

#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate for every fit reported")]
pub enum Component {
    Infant(Infant),
    Skew(SkewNormal, Tails),
    /// z^2 times a skew normal: the second term of the skew bimodal normal.
    SquaredSkew(SkewNormal, Tails),
    Bounded(Bounded),
    Earlier(Earlier),
}

impl Component {
    pub fn skew(direct: SkewNormal) -> Self {
        Component::Skew(direct, Tails::new::<f64>(direct.lambda))
    }

    pub fn squared_skew(direct: SkewNormal) -> Self {
        Component::SquaredSkew(direct, Tails::new::<f64>(direct.lambda))
    }

    fn both(earlier: &Earlier) -> [Self; 2] {
        earlier.0.map(|(direct, tails)| Component::Skew(direct, tails))
    }

    pub fn log_density(&self, x: f64) -> f64 {
        match self {
            Component::Bounded(bounded) => bounded.log_density(x),
            Component::Earlier(earlier) => {
                let [a, b] = &Self::both(earlier);
                let comes_first =
                    |(own, other): (&Self, &Self)| own.log_density(x) + other.log_tail(x, true);
                log_sum_exp([(a, b), (b, a)].into_iter().map(comes_first))
            }
            Component::Infant(infant) => infant.log_density(x),
            Component::Skew(direct, tails) | Component::SquaredSkew(direct, tails) => {
                let z = direct.standardise(x);
                let point = tails.scaled_at(z);
                let factor = if matches!(self, Component::Skew(..)) { 1.0 } else { z * z };
                point.exponent + (factor * point.density / direct.omega).ln()
            }
        }
    }

    /// ln of the probability below `x`, or with `upper` above it.
    pub fn log_tail(&self, x: f64, upper: bool) -> f64 {
        match self {
            Component::Bounded(bounded) => bounded.log_tail(x, upper),
            Component::Earlier(earlier) => {
                let [a, b] = Self::both(earlier);
                let past_first = a.log_tail(x, true) + b.log_tail(x, upper);
                if upper {
                    past_first
                } else {
                    log_sum_exp([a.log_tail(x, false), past_first].into_iter())
                }
            }
            Component::Infant(infant) if upper => infant.log_survival(x),
            Component::Infant(infant) => infant.cdf(x).ln(),
            Component::Skew(direct, tails) | Component::SquaredSkew(direct, tails) => {
                let z = direct.standardise(x);
                let point = tails.scaled_at(z);
                let mut tail = point.tail;
                if matches!(self, Component::SquaredSkew(..)) {
                    tail += z.signum() * squared_term(z, direct.lambda, point.density, point.edge);
                }
                let outward = point.exponent + tail.ln();
                if z.is_sign_positive() == upper { outward } else { (-outward.exp()).ln_1p() }
            }
        }
    }

    pub fn moments(&self) -> Moments {
        match self {
            Component::Bounded(bounded) => bounded.moments(),
            Component::Earlier(earlier) => earlier.moments(),
            Component::Infant(infant) => {
                Moments::from_raw(0.0, infant.scale, infant.standard_moments())
            }
            Component::Skew(direct, _) => {
                let [mean, sd, skewness] = direct.centred();
                Moments { mean, sd, skewness }
            }
            Component::SquaredSkew(direct, _) => {
                // The third to fifth moments of the standard skew normal.
                let delta = direct.delta();
                let (mean, square) = (FRAC_2_PI.sqrt() * delta, delta * delta);
                let fifth = mean * (15.0 - 10.0 * square + 3.0 * square * square);
                Moments::from_raw(direct.xi, direct.omega, [mean * (3.0 - square), 3.0, fifth])
            }
        }
    }

    pub fn mode(&self) -> f64 {
        match self {
            Component::Bounded(bounded) => bounded.mode(),
            Component::Earlier(earlier) => earlier.mode(),
            Component::Infant(_) => 0.0,
            Component::Skew(direct, _) => direct.mode(),
            Component::SquaredSkew(direct, _) => {
                let age = |z: f64| direct.xi + direct.omega * z * direct.lambda.signum();
                age(peak(|z| self.log_density(age(z)), 1.3, 1.7))
            }
        }
    }

    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        let (direct, normals) = match self {
            Component::Bounded(bounded) => return bounded.age_at(logit(rng.sample(Open01))),
            Component::Earlier(earlier) => {
                let [a, b] = Self::both(earlier);
                return a.draw(rng).min(b.draw(rng));
            }
            Component::Infant(infant) => return infant.draw(rng),
            Component::Skew(direct, _) => (direct, 1),
            Component::SquaredSkew(direct, _) => (direct, 3),
        };
        // |z| is chi distributed whatever lambda is, and positive with probability Phi(lambda |z|).
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let distance = (0..normals).map(|_| normal().powi(2)).sum::<f64>().sqrt();
        let z = if normal() < direct.lambda * distance { distance } else { -distance };
        direct.xi + direct.omega * z
    }
}

/// What the factor z^2 takes from the skew normal's distribution function.
pub fn squared_term(z: f64, lambda: f64, density: f64, edge: f64) -> f64 {
    z * density + lambda * FRAC_1_PI * edge / (1.0 + lambda * lambda)
}

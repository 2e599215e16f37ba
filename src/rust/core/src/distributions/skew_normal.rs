//! The skew normal, with density (2 / omega) phi(z) Phi(lambda z) at z = (x - xi) / omega.

use crate::numerics::special::normal_tails::{Mills, NORMAL_PEAK, Wedge};
use crate::numerics::special::search::newton;
use crate::numerics::vector::{Lanes, exp_of_negative};
use std::f64::consts::{FRAC_1_PI, FRAC_2_PI, FRAC_PI_2, PI};

/// gamma = SKEWNESS_FACTOR c^3, where c = (mu - xi) / sigma.
pub const SKEWNESS_FACTOR: f64 = (4.0 - PI) / 2.0;

/// |z| is cut here, far beyond underflow, so that infinite ages give zeros and never NaN.
const FARTHEST: f64 = 1e100;

/// Beyond this lambda z, Phi(lambda z) is 1 to 17 digits and the skew normal is a half normal.
pub const PAST_THE_EDGE: f64 = 8.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkewNormal {
    pub xi: f64,
    pub omega: f64,
    pub lambda: f64,
}

/// (mu - xi) / sigma for the skewness gamma.
pub fn mean_offset(gamma: f64) -> f64 {
    (gamma / SKEWNESS_FACTOR).cbrt()
}

impl SkewNormal {
    /// From the mean, standard deviation and skewness; needs |gamma| < 0.99527.
    pub fn from_centred(mu: f64, sigma: f64, gamma: f64) -> Self {
        Self::from_offset(mu, sigma, mean_offset(gamma))
    }

    pub(super) fn from_offset(mu: f64, sigma: f64, c: f64) -> Self {
        SkewNormal {
            xi: mu - sigma * c,
            omega: sigma * (1.0 + c * c).sqrt(),
            lambda: c * (FRAC_PI_2 / (1.0 - (FRAC_PI_2 - 1.0) * c * c)).sqrt(),
        }
    }

    pub fn delta(&self) -> f64 {
        self.lambda / self.lambda.hypot(1.0)
    }

    /// The mode is at the z for which t = |lambda z| is lambda^2 phi(t) / Phi(t). In ln t that
    /// equation is convex, and the start lies above its root.
    pub fn mode(&self) -> f64 {
        let squared = self.lambda * self.lambda;
        if squared < 1e-200 {
            return self.xi;
        }
        let excess = |log_t: f64| {
            let t = log_t.exp();
            let density = NORMAL_PEAK * (-0.5 * t * t).exp();
            let ratio = density / (1.0 - density * Mills::default().at(t));
            ((t / (squared * ratio)).ln(), 1.0 + t * (t + ratio))
        };
        let t = newton(excess, 0.5 * (2.0 * squared.ln_1p()).ln()).exp();
        self.xi + self.omega * t / self.lambda
    }

    /// The mean, standard deviation and skewness.
    pub fn centred(&self) -> [f64; 3] {
        let mean = FRAC_2_PI.sqrt() * self.delta();
        let sd = (1.0 - mean * mean).sqrt();
        [self.xi + self.omega * mean, self.omega * sd, SKEWNESS_FACTOR * (mean / sd).powi(3)]
    }

    #[inline(always)]
    pub fn standardise<V: Lanes>(&self, x: V) -> V {
        let z = (x - V::splat(self.xi)) * V::splat(1.0 / self.omega);
        z.at_most(V::splat(FARTHEST)).at_least(V::splat(-FARTHEST))
    }
}

/// The density of a standard skew normal at a point, and the exponentials that it is made of.
#[derive(Clone, Copy)]
pub struct Density<V> {
    /// 2 phi(z) Phi(lambda z).
    pub density: V,
    /// exp(-z^2 (1 + lambda^2) / 2), the factor of every derivative in lambda.
    pub edge: V,
    normal: V,
    mills_of_skewed: V,
}

#[inline(always)]
pub fn standard_density<V: Lanes>(z: V, lambda: f64, mills: Mills) -> Density<V> {
    let skewed = z * V::splat(lambda);
    let normal = exp_of_negative(V::splat(0.5) * z * z);
    let edge = normal * exp_of_negative(V::splat(0.5) * skewed * skewed);
    let mills_of_skewed = mills.at(skewed.magnitude());
    let short_side = V::splat(FRAC_1_PI) * edge * mills_of_skewed;
    let long_side = V::splat(2.0 * NORMAL_PEAK) * normal - short_side;
    Density { density: skewed.if_negative(short_side, long_side), edge, normal, mills_of_skewed }
}

/// The tails of a standard skew normal, each with a small relative error.
#[derive(Clone, Copy)]
pub struct Tails {
    lambda: f64,
    stretch: f64,
    mills: Mills,
    wedge: Wedge,
}

impl Tails {
    #[inline(always)]
    pub fn new<V: Lanes>(lambda: f64) -> Self {
        let opening = if lambda.abs() < 1.0 { lambda.abs() } else { 1.0 / lambda.abs() };
        let stretch = (1.0 + lambda * lambda).sqrt();
        Tails { lambda, stretch, mills: Mills::default(), wedge: Wedge::new::<V>(opening) }
    }

    /// pi times the short tail beyond |z|, over `edge`. A wedge wider than 45 degrees is a
    /// quadrant less a narrow one.
    #[inline(always)]
    fn scaled_short_tail<V: Lanes>(&self, distance: V, mills: V, mills_of_skewed: V) -> V {
        let wedge = self.wedge.at(distance * V::splat(self.stretch));
        if self.lambda.abs() < 1.0 { mills * mills_of_skewed - wedge } else { wedge }
    }

    /// The probability beyond z, on the side away from 0, and the density at z.
    #[inline(always)]
    pub fn at<V: Lanes>(&self, z: V) -> (V, Density<V>) {
        let point = standard_density(z, self.lambda, self.mills);
        let distance = z.magnitude();
        let mills = self.mills.at(distance);
        let scaled = self.scaled_short_tail(distance, mills, point.mills_of_skewed);
        let short = V::splat(FRAC_1_PI) * point.edge * scaled;
        // The two tails add up to those of the normal.
        let long = V::splat(2.0 * NORMAL_PEAK) * point.normal * mills - short;
        ((z * V::splat(self.lambda)).if_negative(short, long), point)
    }

    /// What [`Self::at`] gives, to rounding, where lambda z is above [`PAST_THE_EDGE`].
    #[inline(always)]
    pub fn past_the_edge<V: Lanes>(&self, z: V) -> (V, V) {
        let density = V::splat(2.0 * NORMAL_PEAK) * exp_of_negative(V::splat(0.5) * z * z);
        (density * self.mills.at(z.magnitude()), density)
    }

    /// The tail, density and `edge` factor of [`Self::at`] where lambda z is negative.
    #[inline(always)]
    pub fn on_the_short_side<V: Lanes>(&self, z: V) -> (V, V, V) {
        let distance = z.magnitude();
        let radius = distance * V::splat(self.stretch);
        let edge = exp_of_negative(V::splat(0.5) * radius * radius);
        let mills_of_skewed = self.mills.at(distance * V::splat(self.lambda.abs()));
        // Only a wide wedge needs this ratio.
        let mills = if self.lambda.abs() < 1.0 { self.mills.at(distance) } else { V::splat(0.0) };
        let scaled = self.scaled_short_tail(distance, mills, mills_of_skewed);
        let height = V::splat(FRAC_1_PI) * edge;
        (height * scaled, height * mills_of_skewed, edge)
    }

    /// As [`Self::at`], but as factors of exp(`exponent`), so that nothing underflows.
    pub fn scaled_at(&self, z: f64) -> ScaledPoint {
        let skewed = z * self.lambda;
        let (mills, mills_of_skewed) = (self.mills.at(z.abs()), self.mills.at(skewed.abs()));
        let tail = FRAC_1_PI * self.scaled_short_tail(z.abs(), mills, mills_of_skewed);
        let density = FRAC_1_PI * mills_of_skewed;
        if skewed.is_sign_negative() {
            return ScaledPoint {
                exponent: -0.5 * (z * z + skewed * skewed),
                tail,
                density,
                edge: 1.0,
            };
        }
        let edge = exp_of_negative(0.5 * skewed * skewed);
        ScaledPoint {
            exponent: -0.5 * z * z,
            tail: 2.0 * NORMAL_PEAK * mills - edge * tail,
            density: 2.0 * NORMAL_PEAK - edge * density,
            edge,
        }
    }
}

pub struct ScaledPoint {
    pub exponent: f64,
    pub tail: f64,
    pub density: f64,
    pub edge: f64,
}

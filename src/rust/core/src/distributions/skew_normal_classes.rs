//! A skew normal's probabilities of age classes, with their first and second derivatives.
//!
//! Every derivative of the distribution function is a polynomial in z times the density or the
//! `edge` factor, so one pass over the class limits serves them all.

pub use super::parametrised::Parametrised;
use super::skew_normal::{PAST_THE_EDGE, SkewNormal, Tails};
use crate::numerics::blocks::{blocks, blocks_mut};
use crate::numerics::vector::{BLOCK, Kernel, Lanes, dispatch, padded};
use std::f64::consts::FRAC_1_PI;

/// Below minus this lambda z, the short tail and its density are too small for a double.
const UNDERFLOW: f64 = 38.0;

/// Working memory for one skew normal on one set of class limits.
pub struct SkewNormalClasses {
    parameters: Parametrised,
    /// The distribution that the rows belong to. One that is held is evaluated only once.
    evaluated: Option<SkewNormal>,
    z: Vec<f64>,
    /// F(z) below 0 and F(z) - 1 above, so that differences keep their digits in both tails.
    signed_tail: Vec<f64>,
    density: Vec<f64>,
    edge: Vec<f64>,
}

/// Where [`SkewNormalClasses::fill`] writes, each padded to whole blocks.
pub struct ClassRows<'a> {
    pub probability: &'a mut [f64],
    /// `weight` times the derivatives of the probabilities in the three parameters.
    pub slopes: [&'a mut [f64]; 3],
    pub weight: f64,
}

/// The survival at each limit, and its derivatives in the three parameters.
pub struct SurvivalRows {
    pub survival: Vec<f64>,
    pub slopes: [Vec<f64>; 3],
}

impl SurvivalRows {
    pub fn new(limits: usize) -> Self {
        let row = || vec![0.0; padded(limits)];
        SurvivalRows { survival: row(), slopes: [row(), row(), row()] }
    }
}

impl SkewNormalClasses {
    pub fn new(limits: usize) -> Self {
        let row = || vec![0.0; padded(limits) + BLOCK];
        let parameters = Parametrised::direct(0.0, 1.0, 0.0);
        SkewNormalClasses {
            parameters,
            evaluated: None,
            z: row(),
            signed_tail: row(),
            density: row(),
            edge: row(),
        }
    }

    /// `limits` is padded with copies of the last one, so that the classes beyond it are empty.
    pub fn fill(&mut self, parameters: Parametrised, limits: &[f64], rows: ClassRows) {
        self.parameters = parameters;
        let ClassRows { probability, slopes: [first, second, third], weight } = rows;
        let rows = ClassRows { probability, slopes: [first, second, &mut *third], weight };
        dispatch(Fill { memory: self, limits, rows });
        if let Some(slope) = parameters.nearly_symmetric_slope() {
            let at = |j: usize| weight * self.density[j] * slope(self.z[j].clamp(-50.0, 50.0));
            for (j, cell) in third.iter_mut().enumerate() {
                *cell = at(j + 1) - at(j);
            }
        }
    }

    /// As [`Self::fill`], for a model that multiplies survivals before it takes their differences.
    pub fn fill_survival(
        &mut self,
        parameters: Parametrised,
        limits: &[f64],
        rows: &mut SurvivalRows,
    ) {
        self.parameters = parameters;
        dispatch(FillSurvival { memory: self, limits, rows });
        if let Some(slope) = parameters.nearly_symmetric_slope() {
            for (j, cell) in rows.slopes[2].iter_mut().enumerate() {
                *cell = -self.density[j] * slope(self.z[j].clamp(-50.0, 50.0));
            }
        }
    }

    /// Fills the four rows. Each ends with a copy of its last cell. The limits are sorted, so the
    /// two ends of a block tell whether all of it is to one side of the edge, which saves work.
    #[inline(always)]
    fn evaluate<V: Lanes>(&mut self, limits: &[f64]) {
        let SkewNormalClasses { parameters, evaluated, z, signed_tail, density, edge } = self;
        if evaluated.replace(parameters.direct) == Some(parameters.direct) {
            return;
        }
        let (direct, tails) = (parameters.direct, Tails::new::<V>(parameters.direct.lambda));
        let (skew, zero) = (direct.lambda / direct.omega, V::splat(0.0));
        let outer = blocks_mut::<V>(z).zip(blocks_mut::<V>(signed_tail));
        let rows = outer.zip(blocks_mut::<V>(density).zip(blocks_mut::<V>(edge)));
        for (limits, ((z, signed_tail), (density, edge))) in blocks::<V>(limits).zip(rows) {
            let at = direct.standardise(V::load(limits, 0));
            let [first, last] = [limits[0], limits[V::WIDTH - 1]];
            let (first, last) = ((first - direct.xi) * skew, (last - direct.xi) * skew);
            let (tail, height, factor) = if first > PAST_THE_EDGE && last > PAST_THE_EDGE {
                let (tail, height) = tails.past_the_edge(at);
                (tail, height, zero)
            } else if first < -UNDERFLOW && last < -UNDERFLOW {
                (zero, zero, zero)
            } else if first < 0.0 && last < 0.0 {
                tails.on_the_short_side(at)
            } else {
                let (tail, point) = tails.at(at);
                (tail, point.density, point.edge)
            };
            at.store(z, 0);
            at.if_negative(tail, zero - tail).store(signed_tail, 0);
            height.store(density, 0);
            factor.store(edge, 0);
        }
        for row in [z, signed_tail, density, edge] {
            row[limits.len()] = row[limits.len() - 1];
        }
    }

    /// z, the standard density and the `edge` factor at limit `j`, after [`Self::fill`].
    pub fn at_limit(&self, j: usize) -> (f64, f64, f64) {
        (self.z[j], self.density[j], self.edge[j])
    }

    /// Gradient and Hessian of the sum over the limits of `weights[j]` F(limit j).
    pub fn curvature(&self, weights: &[f64]) -> ([f64; 3], [[f64; 3]; 3]) {
        let (f, e) = dispatch(Moments { memory: self, weights });
        let SkewNormal { omega, lambda, .. } = self.parameters.direct;
        let (per_omega, shrink) = (1.0 / omega, 1.0 / (1.0 + lambda * lambda));
        let e = e.map(|moment| moment * FRAC_1_PI);
        let bend = |k: usize| lambda * e[k] - f[k + 1];
        let xi_xi = bend(0) * per_omega * per_omega;
        let xi_omega = (bend(1) + f[0]) * per_omega * per_omega;
        let omega_omega = (bend(2) + 2.0 * f[1]) * per_omega * per_omega;
        let (xi_lambda, omega_lambda) = (-e[1] * per_omega, -e[2] * per_omega);
        let lambda_lambda = lambda * shrink * (e[2] + 2.0 * shrink * e[0]);
        self.parameters.chain(
            [-f[0] * per_omega, -f[1] * per_omega, -e[0] * shrink],
            [
                [xi_xi, xi_omega, xi_lambda],
                [xi_omega, omega_omega, omega_lambda],
                [xi_lambda, omega_lambda, lambda_lambda],
            ],
        )
    }
}

struct Fill<'a> {
    memory: &'a mut SkewNormalClasses,
    limits: &'a [f64],
    rows: ClassRows<'a>,
}

impl Kernel for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Fill { memory, limits, rows } = self;
        memory.evaluate::<V>(limits);
        let chain = Chain::new(&memory.parameters, rows.weight);
        // Slices of known length let the compiler drop the checks of bounds.
        let end = limits.len();
        let (z, signed_tail) = (&memory.z[..=end], &memory.signed_tail[..=end]);
        let (density, edge) = (&memory.density[..=end], &memory.edge[..=end]);
        let ClassRows { probability, slopes: [first, second, third], .. } = rows;
        let (probability, first) = (&mut probability[..end], &mut first[..end]);
        let (second, third) = (&mut second[..end], &mut third[..end]);
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        for block in 0..end / V::WIDTH {
            let j = block * V::WIDTH;
            let (z0, z1) = (V::load(z, j), V::load(z, j + 1));
            let (f0, f1) = (V::load(density, j), V::load(density, j + 1));
            let crossing = z1.if_negative(zero, one) - z0.if_negative(zero, one);
            let tail_change = V::load(signed_tail, j + 1) - V::load(signed_tail, j);
            (tail_change + crossing).store(probability, j);
            let edge_change = V::load(edge, j + 1) - V::load(edge, j);
            let slopes = chain.slopes(f1 - f0, z1 * f1 - z0 * f0, edge_change);
            slopes[0].store(first, j);
            slopes[1].store(second, j);
            slopes[2].store(third, j);
        }
    }
}

struct FillSurvival<'a> {
    memory: &'a mut SkewNormalClasses,
    limits: &'a [f64],
    rows: &'a mut SurvivalRows,
}

impl Kernel for FillSurvival<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let FillSurvival { memory, limits, rows } = self;
        memory.evaluate::<V>(limits);
        let chain = Chain::new(&memory.parameters, -1.0);
        for j in (0..limits.len()).step_by(V::WIDTH) {
            let (z, density) = (V::load(&memory.z, j), V::load(&memory.density, j));
            let side = z.if_negative(V::splat(1.0), V::splat(0.0));
            (side - V::load(&memory.signed_tail, j)).store(&mut rows.survival, j);
            let slopes = chain.slopes(density, z * density, V::load(&memory.edge, j));
            for (slope, row) in slopes.into_iter().zip(&mut rows.slopes) {
                slope.store(row, j);
            }
        }
    }
}

/// The derivatives of a weight times F in the three parameters are these multiples of the density,
/// of z times the density and of the `edge` factor. The rest of that matrix is zero.
struct Chain([f64; 6]);

impl Chain {
    #[inline(always)]
    fn new(parameters: &Parametrised, weight: f64) -> Self {
        let (SkewNormal { omega, lambda, .. }, s) = (parameters.direct, &parameters.slopes);
        let (by_xi, by_lambda) = (-weight / omega, -weight * FRAC_1_PI / (1.0 + lambda * lambda));
        Chain([
            by_xi,
            by_xi * s[0][1],
            by_xi * s[1][1],
            by_xi * s[0][2],
            by_xi * s[1][2],
            by_lambda * s[2][2],
        ])
    }

    #[inline(always)]
    fn slopes<V: Lanes>(&self, density: V, moment: V, edge: V) -> [V; 3] {
        let Chain(c) = self;
        let partial = moment.times_plus(V::splat(c[4]), density * V::splat(c[3]));
        [
            density * V::splat(c[0]),
            moment.times_plus(V::splat(c[2]), density * V::splat(c[1])),
            edge.times_plus(V::splat(c[5]), partial),
        ]
    }
}

/// Weighted sums of z^k times the density (k to 3) and times the `edge` factor (k to 2).
struct Moments<'a> {
    memory: &'a SkewNormalClasses,
    weights: &'a [f64],
}

impl Kernel for Moments<'_> {
    type Output = ([f64; 4], [f64; 3]);

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let (mut f, mut e) = ([V::splat(0.0); 4], [V::splat(0.0); 3]);
        let SkewNormalClasses { z, density, edge, .. } = self.memory;
        let rows = blocks::<V>(z).zip(blocks::<V>(density).zip(blocks::<V>(edge)));
        for (weights, (z, (density, edge))) in blocks::<V>(self.weights).zip(rows) {
            let (z, weight) = (V::load(z, 0), V::load(weights, 0));
            let mut term = weight * V::load(density, 0);
            for sum in &mut f {
                (*sum, term) = (*sum + term, term * z);
            }
            term = weight * V::load(edge, 0);
            for sum in &mut e {
                (*sum, term) = (*sum + term, term * z);
            }
        }
        (
            [f[0].total(), f[1].total(), f[2].total(), f[3].total()],
            [e[0].total(), e[1].total(), e[2].total()],
        )
    }
}

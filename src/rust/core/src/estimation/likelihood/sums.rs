//! The likelihood's sums over the classes.

use super::expansion::{Curvature, Expansion};
use crate::models::Prediction;
use crate::models::observations::{Observations, Sampling};
use crate::numerics::blocks::{blocks, blocks_mut};
use crate::numerics::vector::{Kernel, Lanes, ln};

/// Keeps the logarithm and the squared weights finite where a model leaves a class empty.
pub const FLOOR: f64 = 1e-140;

pub struct Weights {
    /// The derivative of the log-likelihood in each class's value.
    pub score: Vec<f64>,
    information: Vec<f64>,
    /// Two rows of the Jacobian times `information`.
    weighted: [Vec<f64>; 2],
}

impl Weights {
    pub fn new(length: usize) -> Self {
        let row = || vec![0.0; length];
        Weights { score: row(), information: row(), weighted: [row(), row()] }
    }
}

/// The sum of deaths times ln v, and of `base` times v.
pub struct Value<'a> {
    pub data: &'a Observations,
    pub values: &'a [f64],
}

impl Kernel for Value<'_> {
    type Output = (f64, f64);

    #[inline(always)]
    fn run<V: Lanes>(self) -> (f64, f64) {
        let (mut log_sum, mut total) = (V::splat(0.0), V::splat(0.0));
        let data = blocks::<V>(&self.data.counts).zip(blocks::<V>(&self.data.base));
        for (values, (counts, base)) in blocks::<V>(self.values).zip(data) {
            let value = V::load(values, 0);
            log_sum = ln(value.at_least(V::splat(FLOOR))).times_plus(V::load(counts, 0), log_sum);
            total = value.times_plus(V::load(base, 0), total);
        }
        (log_sum.total(), total.total())
    }
}

/// The gradient and the Jacobian's weighted square, on the natural scale.
pub struct Derivatives<'a> {
    pub data: &'a Observations,
    pub prediction: &'a Prediction,
    pub weights: &'a mut Weights,
    pub size: usize,
    /// Expected deaths are this times `base` times v.
    pub level: f64,
    pub curvature: Curvature,
    pub out: &'a mut Expansion,
}

impl Kernel for Derivatives<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Derivatives { data, prediction, weights, size, level, curvature, out } = self;
        let Weights { score, information, weighted: [first, second] } = weights;
        let cost = V::splat(if data.sampling == Sampling::Whole { 0.0 } else { 1.0 });
        let given = blocks::<V>(&data.counts).zip(blocks::<V>(&data.base));
        let made = blocks_mut::<V>(score).zip(blocks_mut::<V>(information));
        for ((values, (counts, base)), (score, information)) in
            blocks::<V>(&prediction.values).zip(given).zip(made)
        {
            let inverse = V::splat(1.0) / V::load(values, 0).at_least(V::splat(FLOOR));
            let observed = V::load(counts, 0) * inverse;
            let expected = V::load(base, 0) * V::splat(level);
            (observed - cost * expected).store(score, 0);
            let weight = if curvature == Curvature::Observed { observed } else { expected };
            (weight * inverse).store(information, 0);
        }

        let length = score.len();
        let jacobian = prediction.jacobian.as_slice().expect("the Jacobian is stored by rows");
        // Rows go in pairs, which halves the loads. The Jacobian has room for an odd one's partner.
        for i in (0..size).step_by(2) {
            let rows = pair(jacobian, i, length);
            let sums = weigh::<V>(rows, score, information, [first, second]);
            let has_partner = i + 1 < size;
            let mut set = |a: usize, b: usize, sum: f64| {
                (out.information[a][b], out.information[b][a]) = (sum, sum);
            };
            for j in (0..=i).step_by(2) {
                let sums = products::<V>([first, second], pair(jacobian, j, length));
                set(i, j, sums[0]);
                if j < i {
                    set(i, j + 1, sums[1]);
                }
                if has_partner {
                    set(i + 1, j, sums[2]);
                    set(i + 1, j + 1, sums[3]);
                }
            }
            out.gradient[i] = sums[0];
            out.gradient[i + 1] = if has_partner { sums[1] } else { 0.0 };
        }
    }
}

#[inline(always)]
fn pair(jacobian: &[f64], first: usize, length: usize) -> [&[f64]; 2] {
    [&jacobian[first * length..][..length], &jacobian[(first + 1) * length..][..length]]
}

/// Writes two `rows` times `weights` into `out`, and returns their products with `score`.
#[inline(always)]
fn weigh<V: Lanes>(
    rows: [&[f64]; 2],
    score: &[f64],
    weights: &[f64],
    out: [&mut [f64]; 2],
) -> [f64; 2] {
    let (mut sums, [first, second]) = ([V::splat(0.0); 2], out);
    let given = blocks::<V>(rows[0]).zip(blocks::<V>(rows[1]));
    let shared = blocks::<V>(score).zip(blocks::<V>(weights));
    let made = blocks_mut::<V>(first).zip(blocks_mut::<V>(second));
    for (((a, b), (score, weights)), (first, second)) in given.zip(shared).zip(made) {
        let (a, b, score, weights) =
            (V::load(a, 0), V::load(b, 0), V::load(score, 0), V::load(weights, 0));
        sums = [a.times_plus(score, sums[0]), b.times_plus(score, sums[1])];
        (a * weights).store(first, 0);
        (b * weights).store(second, 0);
    }
    [sums[0].total(), sums[1].total()]
}

/// The products of each left row with each right one.
#[inline(always)]
fn products<V: Lanes>(left: [&[f64]; 2], right: [&[f64]; 2]) -> [f64; 4] {
    let mut sums = [V::splat(0.0); 4];
    let right = blocks::<V>(right[0]).zip(blocks::<V>(right[1]));
    for ((a, b), (c, d)) in blocks::<V>(left[0]).zip(blocks::<V>(left[1])).zip(right) {
        let (a, b, c, d) = (V::load(a, 0), V::load(b, 0), V::load(c, 0), V::load(d, 0));
        sums[0] = a.times_plus(c, sums[0]);
        sums[1] = a.times_plus(d, sums[1]);
        sums[2] = b.times_plus(c, sums[2]);
        sums[3] = b.times_plus(d, sums[3]);
    }
    [sums[0].total(), sums[1].total(), sums[2].total(), sums[3].total()]
}

//! Formulas whose derivatives are written out, and the loops that run them in vector lanes.

use super::classes::{LawClasses, write_class};
use super::law::{FlatStartLaw, Law};
use crate::models::model::{Prediction, Predictor};
use crate::models::observations::Observations;
use crate::models::parameters::{MOST, Matrix, Vector};
use crate::numerics::special::dual::Dual;
use crate::numerics::vector::{Kernel, Lanes, dispatch};

/// A value with its derivatives in `N` parameters.
pub(super) struct Jet<V, const N: usize> {
    pub value: V,
    pub slopes: [V; N],
    /// The lower triangle of the second derivatives.
    pub bends: [[V; N]; N],
}

impl<V: Lanes, const N: usize> Jet<V, N> {
    #[inline(always)]
    pub fn flat(value: V, slopes: [V; N]) -> Self {
        Jet { value, slopes, bends: [[V::splat(0.0); N]; N] }
    }
}

/// A function of `K` ages, at given values of `N` parameters.
pub(super) trait Formula<const N: usize, const K: usize>: Copy + 'static {
    fn new(theta: &Vector) -> Self;

    /// False at the rare parameters where the formula would lose its digits.
    fn holds(&self) -> bool {
        true
    }

    /// It is inlined, so a loop pays only for the derivatives that it reads.
    fn at<V: Lanes>(&self, ages: [V; K]) -> Jet<V, N>;
}

#[inline(always)]
fn load_all<V: Lanes, const K: usize>(rows: &[Vec<f64>; K], at: usize) -> [V; K] {
    let mut loaded = [V::splat(0.0); K];
    for k in 0..K {
        loaded[k] = V::load(&rows[k], at);
    }
    loaded
}

/// Writes the values and their slopes at padded rows of ages.
pub(super) struct Fill<'a, F, const N: usize, const K: usize> {
    pub formula: F,
    pub ages: &'a [Vec<f64>; K],
    pub out: &'a mut Prediction,
}

impl<F: Formula<N, K>, const N: usize, const K: usize> Kernel for Fill<'_, F, N, K> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let (values, slopes) = self.out.rows_mut();
        for j in (0..values.len()).step_by(V::WIDTH) {
            let jet = self.formula.at::<V>(load_all(self.ages, j));
            jet.value.store(values, j);
            for i in 0..N {
                jet.slopes[i].store(slopes[i], j);
            }
        }
    }
}

/// The Hessian of the weighted sum of the values.
pub(super) struct Bend<'a, F, const N: usize, const K: usize> {
    pub formula: F,
    pub ages: &'a [Vec<f64>; K],
    pub weights: &'a [f64],
}

impl<F: Formula<N, K>, const N: usize, const K: usize> Kernel for Bend<'_, F, N, K> {
    type Output = Matrix;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Matrix {
        let mut sums = [[V::splat(0.0); N]; N];
        for j in (0..self.weights.len()).step_by(V::WIDTH) {
            let jet = self.formula.at::<V>(load_all(self.ages, j));
            let weight = V::load(self.weights, j);
            for i in 0..N {
                for k in 0..i + 1 {
                    sums[i][k] = jet.bends[i][k].times_plus(weight, sums[i][k]);
                }
            }
        }
        let mut hessian = [[0.0; MOST]; MOST];
        for i in 0..N {
            for k in 0..i + 1 {
                hessian[i][k] = sums[i][k].total();
                hessian[k][i] = hessian[i][k];
            }
        }
        hessian
    }
}

/// A formula for each class's value. The law's general predictor serves the rates of wide classes,
/// and all classes where the formula does not hold.
pub(super) struct InLanes<L, F, const N: usize, const K: usize> {
    general: LawClasses<L, N>,
    classes: usize,
    ages: [Vec<f64>; K],
    latest: Option<F>,
}

impl<L: Law<N>, F: Formula<N, K>, const N: usize, const K: usize> InLanes<L, F, N, K> {
    /// `ages` gives the formula's ages from the limits of a class.
    pub fn boxed(
        curve: FlatStartLaw<L, N>,
        data: &Observations,
        ages: impl Fn(f64, f64) -> [f64; K],
    ) -> Box<dyn Predictor> {
        let (limits, classes) = (data.grid.padded_limits(), data.grid.classes());
        // The padding repeats the last class.
        let of_class = |j: usize| ages(limits[j.min(classes - 1)], limits[(j + 1).min(classes)]);
        let ages = std::array::from_fn(|k| (0..limits.len()).map(|j| of_class(j)[k]).collect());
        Box::new(Self { general: LawClasses::new(curve, data), classes, ages, latest: None })
    }
}

impl<L: Law<N>, F: Formula<N, K>, const N: usize, const K: usize> Predictor
    for InLanes<L, F, N, K>
{
    fn fill(&mut self, theta: &Vector, out: &mut Prediction) {
        self.latest = Some(F::new(theta)).filter(F::holds);
        let Some(formula) = self.latest else { return self.general.fill(theta, out) };
        dispatch(Fill { formula, ages: &self.ages, out });
        self.general.fill_wide(theta, out);
        (self.classes..out.values.len())
            .for_each(|j| write_class(out, j, Dual::<N>::constant(0.0)));
    }

    fn curvature(&mut self, weights: &[f64]) -> Option<Matrix> {
        let formula = self.latest.filter(|_| self.general.wide.is_empty())?;
        Some(dispatch(Bend { formula, ages: &self.ages, weights }))
    }
}

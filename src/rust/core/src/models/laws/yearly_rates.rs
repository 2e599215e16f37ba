//! Death rates of classes of any width, from a hazard that is constant between birthdays.

use super::classes::{LawClasses, is_wide, write_class};
use super::formula::Formula;
use super::law::{FlatStartLaw, Law};
use super::years::{Products, Years, fates};
use crate::distributions::lifetime::EXTINCT;
use crate::models::model::{Prediction, Predictor};
use crate::models::observations::Observations;
use crate::models::parameters::{Matrix, Vector};
use crate::numerics::special::dual::Dual;

/// One piece, for a person who is alive at the start of its class.
struct Piece<const N: usize> {
    years: Dual<N>,
    alive_at_end: Dual<N>,
}

pub(super) struct YearlyRates<L, F, const N: usize> {
    years: Years<F, N>,
    /// It serves if some outlive the pieces of the open class.
    general: LawClasses<L, N>,
    outlived: bool,
    is_open: bool,
    pieces: Vec<Piece<N>>,
}

impl<L: Law<N>, F: Formula<N, 1>, const N: usize> YearlyRates<L, F, N> {
    /// The open class is followed up to `last_age`, which lies beyond its start.
    pub fn boxed(
        curve: FlatStartLaw<L, N>,
        data: &Observations,
        last_age: f64,
    ) -> Box<dyn Predictor> {
        let seen = |(from, to): (f64, f64)| match is_wide(from, to) {
            true => (from, to.min(last_age)),
            false => (0.5 * (from + to), (0.5 * (from + to)).floor() + 1.0),
        };
        let (years, general) =
            (Years::new(data.grid.spans().map(seen)), LawClasses::new(curve, data));
        let pieces = Vec::with_capacity(years.widths.len());
        Box::new(Self { years, general, outlived: false, is_open: data.grid.is_open(), pieces })
    }

    /// Follows a class through its pieces while anyone is left. Gives its deaths and years lived.
    fn follow(&mut self, class: usize) -> [Dual<N>; 2] {
        let (hazard, zero) = (self.years.hazards(), Dual::constant(0.0));
        let (mut deaths, mut lived, mut alive) = (zero, zero, Dual::constant(1.0));
        self.pieces.clear();
        for k in self.years.classes[class].clone() {
            let hazard = hazard(k);
            let [dying, living] = fates(hazard * self.years.widths[k]);
            let died = alive * dying;
            let piece = Piece { years: died / hazard, alive_at_end: alive * living };
            (deaths, lived, alive) = (deaths + died, lived + piece.years, piece.alive_at_end);
            self.pieces.push(piece);
            if alive.value < EXTINCT {
                return [deaths, lived];
            }
        }
        self.outlived = self.is_open && class + 1 == self.years.classes.len();
        [deaths, lived]
    }
}

impl<L: Law<N>, F: Formula<N, 1>, const N: usize> Predictor for YearlyRates<L, F, N> {
    fn fill(&mut self, theta: &Vector, out: &mut Prediction) {
        self.years.fill(theta);
        self.outlived = false;
        for j in 0..self.years.classes.len() {
            let pieces = self.years.classes[j].clone();
            if pieces.len() == 1 {
                write_class(out, j, self.years.hazards()(pieces.start));
            } else {
                let [deaths, lived] = self.follow(j);
                write_class(out, j, deaths / lived);
            }
        }
        if self.outlived {
            self.general.fill_wide(theta, out);
        }
    }

    /// A rate's gradient is the sum of each hazard's gradient times the rate's derivative in that
    /// hazard. Dual numbers give the gradient of that derivative in turn.
    fn curvature(&mut self, weights: &[f64]) -> Option<Matrix> {
        if self.outlived {
            return None;
        }
        let mut products = Products::new();
        self.years.weights.fill(0.0);
        for j in 0..self.years.classes.len() {
            let first = self.years.classes[j].start;
            if self.years.classes[j].len() == 1 {
                self.years.weights[first] = weights[j];
                continue;
            }
            let [deaths, lived] = self.follow(j);
            let (rate, per_year) = (deaths / lived, Dual::constant(weights[j]) / lived);
            let (survivors, mut later) = (self.pieces.last()?.alive_at_end, Dual::constant(0.0));
            for (k, piece) in (first..first + self.pieces.len()).zip(&self.pieces).rev() {
                let (hazard, width) = (self.years.hazards()(k), self.years.widths[k]);
                let lived_slope =
                    (piece.alive_at_end * width - piece.years) / hazard - later * width;
                let slope = (survivors * width - rate * lived_slope) * per_year;
                self.years.weights[k] = slope.value;
                products.add(slope, hazard);
                later = later + piece.years;
            }
        }
        self.years.curvature(&products)
    }
}

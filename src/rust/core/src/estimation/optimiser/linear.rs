//! Positive definite systems in a model's parameters.

use crate::models::parameters::{MOST, Matrix, Vector};
use crate::numerics::vector::{BLOCK, Kernel, Lanes, dispatch};

/// The parameters that take part in a system.
pub type Mask = [bool; MOST];

/// L D L' of the rows and columns of a symmetric matrix that a mask picks.
#[derive(Clone, Copy)]
pub struct Factor {
    lower: Matrix,
    /// Zero for the parameters left out, which takes them out of every later step.
    inverse_pivots: Vector,
    size: usize,
}

/// How many parameters there are up to the last that takes part.
fn extent(mask: &Mask) -> usize {
    mask.iter().rposition(|&picked| picked).map_or(0, |last| last + 1)
}

/// A pivot that is tiny beside its diagonal entry is rounding error.
#[inline(always)]
fn is_usable(pivot: f64, diagonal: f64) -> bool {
    pivot > 1e-14 * diagonal.abs()
}

impl Factor {
    /// `None` unless `matrix` plus the diagonal `ridge` is positive definite.
    pub fn new(matrix: &Matrix, ridge: &Vector, mask: &Mask) -> Option<Self> {
        let size = extent(mask);
        let mut factor = Factor { lower: [[0.0; MOST]; MOST], inverse_pivots: [0.0; MOST], size };
        let mut rest = *matrix;
        for k in 0..size {
            if !mask[k] {
                continue;
            }
            let pivot = rest[k][k] + ridge[k];
            if !is_usable(pivot, matrix[k][k]) {
                return None;
            }
            let (inverse, row) = (1.0 / pivot, rest[k]);
            factor.inverse_pivots[k] = inverse;
            for i in k + 1..size {
                let multiple = if mask[i] { row[i] * inverse } else { 0.0 };
                factor.lower[i][k] = multiple;
                for j in i..size {
                    rest[i][j] -= multiple * row[j];
                }
            }
        }
        Some(factor)
    }

    /// The solution, with zeros for the parameters left out.
    pub fn solve(&self, right: &Vector) -> Vector {
        let mut x = [0.0; MOST];
        for i in 0..self.size {
            if self.inverse_pivots[i] > 0.0 {
                x[i] = (0..i).fold(right[i], |rest, k| rest - self.lower[i][k] * x[k]);
            }
        }
        for i in (0..self.size).rev() {
            let scaled = x[i] * self.inverse_pivots[i];
            x[i] = (i + 1..self.size).rev().fold(scaled, |rest, k| rest - self.lower[k][i] * x[k]);
        }
        x
    }

    pub fn inverse(&self) -> Matrix {
        std::array::from_fn(|i| self.solve(&std::array::from_fn(|j| f64::from(i == j))))
    }
}

/// What [`Factor::new`] and [`Factor::solve`] give, faster for one right-hand side.
#[inline]
pub fn solve(matrix: &Matrix, ridge: &Vector, mask: &Mask, right: &Vector) -> Option<Vector> {
    match mask[BLOCK..].contains(&true) {
        false => dispatch(Elimination::<BLOCK> { matrix, ridge, mask, right }),
        true => dispatch(Elimination::<MOST> { matrix, ridge, mask, right }),
    }
}

/// Gauss-Jordan elimination of the first `N` parameters. It does more arithmetic than a
/// factorisation, but on whole columns, and leaves no triangular systems to solve one by one.
struct Elimination<'a, const N: usize> {
    matrix: &'a Matrix,
    ridge: &'a Vector,
    mask: &'a Mask,
    right: &'a Vector,
}

/// Row k has ones, except for a zero in place k.
static OTHERS: Matrix = {
    let mut rows = [[1.0; MOST]; MOST];
    let mut k = 0;
    while k < MOST {
        rows[k][k] = 0.0;
        k += 1;
    }
    rows
};

#[inline(always)]
fn add_multiple<V: Lanes, const N: usize>(to: &mut [f64; N], factor: f64, of: &[f64; N]) {
    for block in 0..N / V::WIDTH {
        let i = block * V::WIDTH;
        V::load(of, i).times_plus(V::splat(factor), V::load(to, i)).store(to, i);
    }
}

impl<const N: usize> Kernel for Elimination<'_, N> {
    type Output = Option<Vector>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Option<Vector> {
        let Elimination { matrix, ridge, mask, right } = self;
        let (mut columns, mut x, mut inverses) = ([[0.0; N]; N], [0.0; N], [0.0; N]);
        for k in 0..N {
            columns[k].copy_from_slice(&matrix[k][..N]);
        }
        x.copy_from_slice(&right[..N]);
        for k in 0..N {
            if !mask[k] {
                continue;
            }
            let pivot = columns[k][k] + ridge[k];
            if !is_usable(pivot, matrix[k][k]) {
                return None;
            }
            inverses[k] = 1.0 / pivot;
            let mut multiples = [0.0; N];
            for block in 0..N / V::WIDTH {
                let i = block * V::WIDTH;
                let others = V::load(&columns[k], i) * V::load(&OTHERS[k], i);
                (others * V::splat(-inverses[k])).store(&mut multiples, i);
            }
            for column in &mut columns[k + 1..] {
                add_multiple::<V, N>(column, column[k], &multiples);
            }
            let factor = x[k];
            add_multiple::<V, N>(&mut x, factor, &multiples);
        }
        let mut solution = [0.0; MOST];
        for k in 0..N {
            solution[k] = if mask[k] { x[k] * inverses[k] } else { 0.0 };
        }
        Some(solution)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::dense::inner;

    #[test]
    fn both_solvers_satisfy_the_picked_equations() {
        let matrix: Matrix =
            std::array::from_fn(|i| std::array::from_fn(|j| 0.8_f64.powi(i.abs_diff(j) as i32)));
        let (ridge, right) = ([0.25; MOST], std::array::from_fn(|i| (i as f64).sin()));
        for size in [1, 3, 8, 9, 13, MOST] {
            let mask: Mask = std::array::from_fn(|i| i < size && i != 2);
            let factored = Factor::new(&matrix, &ridge, &mask).unwrap().solve(&right);
            for x in [factored, solve(&matrix, &ridge, &mask, &right).unwrap()] {
                for i in 0..MOST {
                    let left = inner(&matrix[i], &x) + ridge[i] * x[i];
                    assert!(if mask[i] { (left - right[i]).abs() < 1e-13 } else { x[i] == 0.0 });
                }
            }
            assert!(solve(&matrix, &[-1.5; MOST], &mask, &right).is_none());
        }
    }
}

//! Small positive definite matrices.

use crate::error::{Error, Result};
use crate::numerics::dense::{add_multiple, cholesky, inner};
use ndarray::{Array1, Array2};

pub type Matrix = Array2<f64>;
pub type Column = Array1<f64>;

/// A square matrix from one row after another.
pub fn square(cells: &[f64]) -> Matrix {
    let size = cells.len().isqrt();
    Matrix::from_shape_fn((size, size), |(i, j)| cells[i * size + j])
}

pub fn inverse(matrix: &Matrix) -> Result<Matrix> {
    Ok(inverse_and_log_det(matrix)?.0)
}

/// From the Cholesky factor, by Takahashi's recurrence: each row follows from those after it. The
/// log determinant is that of `matrix`.
pub fn inverse_and_log_det(matrix: &Matrix) -> Result<(Matrix, f64)> {
    let (size, mut log_det) = (matrix.nrows(), 0.0);
    let (factor, mut cells) =
        (cholesky(matrix.flatten().to_vec(), size, 0.0), vec![0.0; size * size]);
    for (j, own) in factor.chunks_exact(size.max(1)).enumerate().rev() {
        if !(own[j] > 0.0 && own[j].is_finite()) {
            return Err(Error::Other(
                "The pool's rates could not be estimated. Check its deaths and exposures.".into(),
            ));
        }
        log_det += 2.0 * own[j].ln();
        let ((row, later), scale) = (cells[j * size..].split_at_mut(size), own[j].recip());
        for (other, entry) in later.chunks_exact(size).zip(&own[j + 1..]) {
            add_multiple(&mut row[j + 1..], -scale * entry, &other[j + 1..]);
        }
        row[j] = scale * (scale - inner(&own[j + 1..], &row[j + 1..]));
        later.chunks_exact_mut(size).zip(&row[j + 1..]).for_each(|(other, cell)| other[j] = *cell);
    }
    Ok((Matrix::from_shape_vec((size, size), cells).expect("the matrix is square"), log_det))
}

/// The X for which X A X = C. It is the geometric mean of C and the inverse of A, on which their
/// arithmetic and harmonic means close in quadratically.
pub fn riccati(a: &Matrix, c: &Matrix) -> Result<Matrix> {
    let (mut arithmetic, mut harmonic) = (inverse(a)?, c.clone());
    for _ in 0..60 {
        let next = 2.0 * inverse(&(inverse(&arithmetic)? + inverse(&harmonic)?))?;
        arithmetic = 0.5 * (arithmetic + harmonic);
        harmonic = next;
        if largest(&(&arithmetic.diag() / &harmonic.diag() - 1.0)) < 1e-9 {
            break;
        }
    }
    Ok(arithmetic)
}

/// A matrix times a column. For ones this small, it is much quicker than ndarray's `dot`.
pub fn times(matrix: &Matrix, column: &Column) -> Column {
    match (matrix.as_slice(), column.as_slice()) {
        (Some(cells), Some(values)) => {
            cells.chunks_exact(values.len()).map(|row| inner(row, values)).collect()
        }
        _ => matrix.dot(column),
    }
}

pub fn outer(column: &Column) -> Matrix {
    Matrix::from_shape_fn((column.len(), column.len()), |(i, j)| column[i] * column[j])
}

/// `sides` times `middle` times the transpose of `sides`.
pub fn sandwich(sides: &Matrix, middle: &Matrix) -> Matrix {
    sides.dot(middle).dot(&sides.t())
}

/// The trace of the product of two symmetric matrices.
pub fn trace_of_product(a: &Matrix, b: &Matrix) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn largest(column: &Column) -> f64 {
    column.fold(0.0, |most, value| value.abs().max(most))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decaying(rate: f64) -> Matrix {
        Matrix::from_shape_fn((6, 6), |(i, j)| {
            rate.powi(i.abs_diff(j) as i32) * (i + 1) as f64 * (j + 1) as f64
        })
    }

    #[test]
    fn an_inverse_undoes_its_matrix() {
        let product = inverse(&decaying(0.9)).unwrap().dot(&decaying(0.9));
        assert!((product - Matrix::eye(6)).iter().all(|cell| cell.abs() < 1e-12));
        let log_det = 5.0 * (1.0 - 0.81_f64).ln() + 2.0 * 720.0_f64.ln();
        assert!((inverse_and_log_det(&decaying(0.9)).unwrap().1 - log_det).abs() < 1e-12);
        assert!(inverse(&-decaying(0.9)).is_err());
    }

    #[test]
    fn the_riccati_equation_is_solved() {
        let (a, c) = (1e3 * decaying(0.3), decaying(0.95));
        let residual = sandwich(&riccati(&a, &c).unwrap(), &a) - c;
        assert!(residual.iter().all(|cell| cell.abs() < 1e-6));
    }
}

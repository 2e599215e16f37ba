//! Small dense vectors and matrices: products, Cholesky's factor, and Jacobians by differences.

use ndarray::Array2;

pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

pub fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn squared_length(values: &[f64]) -> f64 {
    inner(values, values)
}

/// The upper triangle U, row after row, for which U'U is the symmetric matrix in `cells`. A direction
/// with no more than the share `least` of its variance left gets a row of zeros.
pub fn cholesky(mut cells: Vec<f64>, size: usize, least: f64) -> Vec<f64> {
    for j in 0..size {
        let (done, rest) = cells.split_at_mut(j * size);
        let (variance, (below, row)) = (rest[j], rest[..size].split_at_mut(j));
        for above in done.chunks_exact(size) {
            add_multiple(row, -above[j], &above[j..]);
        }
        let scale = if row[0] > least * variance { row[0].sqrt().recip() } else { 0.0 };
        row.iter_mut().for_each(|cell| *cell *= scale);
        below.fill(0.0);
    }
    cells
}

pub fn add_multiple(to: &mut [f64], factor: f64, of: &[f64]) {
    to.iter_mut().zip(of).for_each(|(sum, value)| *sum += factor * value);
}

/// A row for each of the `values`, which are `centre` at `at`, and a column for each of `steps`: a
/// coordinate, and the two offsets between which its difference is taken. Equal ones give zeros.
pub fn jacobian<const N: usize>(
    at: &[f64; N],
    centre: &[f64],
    steps: impl ExactSizeIterator<Item = (usize, [f64; 2])>,
    mut values: impl FnMut(&[f64; N]) -> Vec<f64>,
) -> Array2<f64> {
    let mut slopes = Array2::zeros((centre.len(), steps.len()));
    for (k, (i, [from, to])) in steps.enumerate().filter(|(_, (_, [from, to]))| from != to) {
        let [before, after] = [from, to].map(|offset| {
            let mut moved = *at;
            moved[i] += offset;
            (offset != 0.0).then(|| values(&moved))
        });
        let [before, after] = [&before, &after].map(|own| own.as_deref().unwrap_or(centre));
        (0..centre.len()).for_each(|j| slopes[(j, k)] = (after[j] - before[j]) / (to - from));
    }
    slopes
}

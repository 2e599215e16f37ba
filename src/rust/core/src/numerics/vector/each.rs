//! Exponentials and logarithms of rows of any length.

use super::lanes::{Kernel, Lanes, padded};
use super::math::{exp, ln, ln_1p};
use super::paths::dispatch;

#[derive(Clone, Copy)]
pub enum Each {
    Exp,
    Ln,
    Ln1p,
}

impl Each {
    pub fn of(self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let values = values.into_iter();
        let mut row = Vec::with_capacity(padded(values.size_hint().0));
        row.extend(values);
        self.apply(&mut row);
        row
    }

    /// Outside the range of the function's vector form, the standard one is used.
    pub fn apply(self, row: &mut Vec<f64>) {
        let (least, most, standard): (_, _, fn(f64) -> f64) = match self {
            Each::Exp => (-700.0, 700.0, f64::exp),
            Each::Ln => (1e-307, 1e307, f64::ln),
            Each::Ln1p => (0.0, 1e307, f64::ln_1p),
        };
        // Without a short circuit, the compiler tests several values at once.
        if !row.iter().fold(true, |all, &value| all & (value >= least) & (value <= most)) {
            return row.iter_mut().for_each(|value| *value = standard(*value));
        }
        let length = row.len();
        row.resize(padded(length), 1.0);
        dispatch(InPlace(self, row));
        row.truncate(length);
    }
}

struct InPlace<'a>(Each, &'a mut [f64]);

impl Kernel for InPlace<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let InPlace(function, row) = self;
        for at in (0..row.len()).step_by(V::WIDTH) {
            let x = V::load(row, at);
            match function {
                Each::Exp => exp(x),
                Each::Ln => ln(x),
                Each::Ln1p => ln_1p(x),
            }
            .store(row, at);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_agree_with_std_inside_and_outside_the_range() {
        let row: Vec<f64> = (1..12).map(|k| 0.37 * f64::from(k)).collect();
        let standard = [f64::exp, f64::ln, f64::ln_1p];
        for (each, standard) in [Each::Exp, Each::Ln, Each::Ln1p].into_iter().zip(standard) {
            let found = each.of(row.clone());
            assert_eq!(found.len(), row.len());
            assert!(found.iter().zip(&row).all(|(y, &x)| (y / standard(x) - 1.0).abs() < 1e-13));
            assert!(each.of([1.0, f64::NAN])[1].is_nan());
            assert_eq!(each.of([0.0, f64::INFINITY]), [standard(0.0), f64::INFINITY]);
        }
    }
}

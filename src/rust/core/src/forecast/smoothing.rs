//! Death rates smoothed over age, by a Poisson likelihood with a penalty on their curvature.

use super::MIDDLE_AGE;
use super::ages::Ages;

/// The weight of the squared curvature of the log rates. It starts near zero, for the bends of
/// childhood and youth, and is full from [`MIDDLE_AGE`]. Forecasts hardly depend on it.
const STIFFNESS: f64 = 1e4;

/// An open class from this age on is so short that it continues the curve.
pub const SHORT_OPEN_CLASS: f64 = 100.0;

/// The diagonal and the two above it of a symmetric matrix, by row.
type Bands = Vec<[f64; 3]>;

/// Log rates. Infancy and a wide open class are left as they are, so they must have deaths.
pub fn smooth_log_rates(ages: &Ages, deaths: &[f64], exposure: &[f64]) -> Vec<f64> {
    let (penalty, n) = (curvature_penalty(ages), ages.classes());
    let mut curve: Vec<f64> =
        (0..n).map(|i| ((deaths[i] + 0.5) / (exposure[i] + 1.0)).ln()).collect();
    for _ in 0..50 {
        let (mut system, mut right) = (penalty.clone(), vec![0.0; n]);
        for i in 0..n {
            let expected = exposure[i] * curve[i].exp();
            // The least weight keeps a class that has neither data nor neighbours where it is.
            let weight = expected + 1e-8;
            system[i][0] += weight;
            right[i] = weight * curve[i] + deaths[i] - expected;
        }
        let mut largest = 0.0_f64;
        for (value, next) in curve.iter_mut().zip(solve(system, right)) {
            let step = (next - *value).clamp(-2.0, 2.0);
            *value += step;
            largest = largest.max(step.abs());
        }
        if largest < 1e-8 {
            break;
        }
    }
    curve
}

/// As [`smooth_log_rates`], where a class without deaths counts a tenth of one.
pub fn smooth_sparse_log_rates(ages: &Ages, mut deaths: Vec<f64>, exposure: &[f64]) -> Vec<f64> {
    for (deaths, exposure) in deaths.iter_mut().zip(exposure).filter(|(deaths, _)| **deaths == 0.0)
    {
        *deaths = 0.1 * exposure.min(1.0);
    }
    smooth_log_rates(ages, &deaths, exposure)
}

fn curvature_penalty(ages: &Ages) -> Bands {
    let n = ages.classes();
    let end = if ages.limits[n - 1] >= SHORT_OPEN_CLASS { n } else { n - 1 };
    let mut bands = vec![[0.0; 3]; n];
    for i in (0..end.saturating_sub(2)).filter(|&i| ages.limits[i] >= 1.0) {
        let [left, centre, right] = [i, i + 1, i + 2].map(|class| ages.middle(class));
        let (before, after, span) =
            (1.0 / (centre - left), 1.0 / (right - centre), 0.5 * (right - left));
        let difference = [before, -before - after, after];
        let weight = STIFFNESS * (centre / MIDDLE_AGE).min(1.0).powi(3) / span;
        for a in 0..3 {
            for b in a..3 {
                bands[i + a][b - a] += weight * difference[a] * difference[b];
            }
        }
    }
    bands
}

/// Gaussian elimination, for a positive definite matrix.
fn solve(mut bands: Bands, mut right: Vec<f64>) -> Vec<f64> {
    let n = right.len();
    for i in 0..n {
        let row = bands[i];
        for below in 1..3.min(n - i) {
            let multiple = row[below] / row[0];
            for column in below..3 {
                bands[i + below][column - below] -= multiple * row[column];
            }
            right[i + below] -= multiple * right[i];
        }
    }
    for i in (0..n).rev() {
        let known: f64 = (1..3.min(n - i)).map(|k| bands[i][k] * right[i + k]).sum();
        right[i] = (right[i] - known) / bands[i][0];
    }
    right
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{InfantRule, Sex};

    #[test]
    fn a_gompertz_line_is_kept_and_bridges_classes_without_data() {
        let limits = (0..=105).map(f64::from).chain([f64::INFINITY]).collect();
        let ages = Ages { limits, sex: Sex::Both, infant_rule: InfantRule::CoaleDemeny };
        let line = |i: usize| if i == 0 { -4.0 } else { -10.0 + 0.09 * i as f64 };
        let exposure: Vec<f64> =
            (0..106).map(|i| if (50..55).contains(&i) || i > 100 { 0.0 } else { 1e4 }).collect();
        let deaths: Vec<f64> = (0..106).map(|i| exposure[i] * line(i).exp()).collect();
        for (i, smooth) in smooth_log_rates(&ages, &deaths, &exposure).into_iter().enumerate() {
            assert!((smooth - line(i)).abs() < 1e-6, "class {i}");
        }
    }
}

//! Yearly changes, estimated from a run of years.

use super::history::History;
use crate::numerics::dense::mean;

/// Slopes of neighbouring ages are joined until their standard error is this small.
const SLOPE_ERROR: f64 = 0.01;

/// The prior standard deviation of a slope, which shrinks that of a class with few deaths to zero.
const SLOPE_PRIOR: f64 = 0.05;

/// Weighted least squares is a weighted mean of the slopes between pairs of years. This is their
/// weighted median, which one odd year, or one fit on a bound, does not move.
pub fn robust_slope(times: &[f64], values: &[f64], weights: &[f64]) -> f64 {
    let mut pairs = Vec::new();
    for j in 0..times.len() {
        for i in 0..j {
            let gap = times[j] - times[i];
            pairs.push(((values[j] - values[i]) / gap, weights[i] * weights[j] * gap * gap));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = 0.5 * pairs.iter().map(|pair| pair.1).sum::<f64>();
    let reaches_half = |pair: &&(f64, f64)| {
        left -= pair.1;
        left <= 0.0
    };
    pairs.iter().find(reaches_half).map_or(0.0, |pair| pair.0)
}

pub fn least_squares_slope(x: &[f64], y: &[f64]) -> f64 {
    let centre = mean(x.iter().copied());
    let cross: f64 = x.iter().zip(y).map(|(x, y)| (x - centre) * y).sum();
    cross / x.iter().map(|x| (x - centre).powi(2)).sum::<f64>()
}

/// The yearly change of each class's log rate, smoothed over the ages after infancy.
pub fn rate_slopes(history: &History, weights: &[f64]) -> Vec<f64> {
    let (ages, times) = (&history.ages, history.times());
    let own: Vec<(f64, f64)> =
        (0..ages.classes()).map(|class| poisson_slope(history, class, &times, weights)).collect();
    let smoothed = |i: usize| {
        let is_peer = |j: &usize| (ages.limits[*j] < 1.0) == (ages.limits[i] < 1.0);
        let mut slope = 0.0;
        for reach in [4.0, 6.0, 9.0, 14.0, 20.0, 30.0] {
            let (mut sum, mut information) = (0.0, 0.0);
            for j in (0..own.len()).filter(is_peer) {
                let nearness = (1.0 - (ages.middle(j) - ages.middle(i)).abs() / reach).max(0.0);
                sum += nearness * own[j].1 * own[j].0;
                information += nearness * own[j].1;
            }
            slope = sum / (information + SLOPE_PRIOR.powi(-2));
            if information >= SLOPE_ERROR.powi(-2) {
                break;
            }
        }
        slope
    };
    (0..own.len()).map(smoothed).collect()
}

/// A Poisson regression on time, with the level profiled out: the slope and its information.
fn poisson_slope(history: &History, class: usize, times: &[f64], weights: &[f64]) -> (f64, f64) {
    let years = || history.years.iter().zip(times).zip(weights);
    let deaths: f64 = years().map(|((year, _), weight)| weight * year.deaths(class)).sum();
    let moment: f64 = years().map(|((year, t), weight)| weight * year.deaths(class) * t).sum();
    if deaths <= 0.0 {
        return (0.0, 0.0);
    }
    let (mut slope, mut information) = (0.0_f64, 0.0);
    for _ in 0..50 {
        let mut sums = [0.0; 3];
        for ((year, &t), weight) in years() {
            let expected = weight * year.exposure[class] * (slope * t).exp();
            sums = [sums[0] + expected, sums[1] + expected * t, sums[2] + expected * t * t];
        }
        let mean = sums[1] / sums[0];
        information = deaths * (sums[2] / sums[0] - mean * mean).max(0.0);
        // A far weaker prior than the final one, which only keeps the slope finite.
        let ridge = 10.0;
        let step = (moment - deaths * mean - ridge * slope) / (information + ridge);
        slope += step.clamp(-0.05, 0.05);
        if step.abs() < 1e-10 {
            break;
        }
    }
    (slope, information)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_robust_slope_ignores_an_odd_year_and_minds_gaps() {
        let times = [0.0, 1.0, 2.0, 5.0, 6.0, 9.0, 10.0, 11.0];
        let mut values = times.map(|t| 3.0 - 0.25 * t);
        assert!((least_squares_slope(&times, &values) + 0.25).abs() < 1e-12);
        values[6] = -40.0;
        assert!((robust_slope(&times, &values, &[1.0; 8]) + 0.25).abs() < 1e-12);
    }
}

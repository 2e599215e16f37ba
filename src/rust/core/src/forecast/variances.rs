//! How far life expectancy may depart from its central forecast.
//!
//! A departure is noise, which is independent between years, and a permanent part. That is the sum of an error in
//! the starting point, a random walk, an error in the drift, and changes of trend.

use super::PERSISTENCE;
use super::slopes::least_squares_slope;

/// The variance of a year's permanent change in a typical country, in years squared.
const USUAL_WALK: f64 = 0.04;

/// The variances of the transitory and of the permanent part of a year's change in life expectancy.
#[derive(Clone, Copy, Debug)]
pub struct Volatility {
    pub noise: f64,
    pub walk: f64,
}

impl Volatility {
    /// About the line through the ends, a change over g of T years has the variance
    /// 2 noise + walk g (1 - g / T). That is fitted to the changes over one to four tables.
    /// `sampling` is the Poisson variance of a year's value.
    pub fn of(times: &[f64], values: &[f64], sampling: f64) -> Self {
        let n = times.len();
        let span = times[n - 1] - times[0];
        let drift = (values[n - 1] - values[0]) / span;
        let at_lag = |lag: usize| {
            let (mut reach, mut square) = (0.0, 0.0);
            for i in lag..n {
                let gap = times[i] - times[i - lag];
                reach += gap * (1.0 - gap / span);
                square += (values[i] - values[i - lag] - drift * gap).powi(2);
            }
            (reach / (n - lag) as f64, square / (n - lag) as f64)
        };
        let (reaches, squares): (Vec<f64>, Vec<f64>) =
            (1..=(n / 2).clamp(1, 4)).map(at_lag).unzip();
        let most = squares[0] / reaches[0];
        // At least a tenth of the variance is permanent, however noisy the years are.
        let walk = least_squares_slope(&reaches, &squares).max(0.1 * most).min(most);
        // In a small population, the walk exceeds the usual one only as far as the variance exceeds
        // the Poisson variance by two standard errors.
        let by_chance = 2.0 * sampling * (1.0 + 2.0 * (3.0 / n as f64).sqrt());
        let walk = walk.min(USUAL_WALK.max((squares[0] - by_chance) / reaches[0]));
        Volatility { noise: 0.5 * (most - walk) * reaches[0], walk }
    }

    pub fn permanent_share(self) -> f64 {
        if self.noise > 0.0 { self.walk / (self.walk + self.noise) } else { 1.0 }
    }
}

/// The sources of the permanent departure of life expectancy, in years squared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Variances {
    pub start: f64,
    pub walk: f64,
    pub drift: f64,
    pub trend: f64,
}

impl Variances {
    /// Between the departures `s` and `t` years ahead, both at least 1. The first year's step is
    /// in `start` and in the noise.
    pub fn covariance(&self, s: usize, t: usize) -> f64 {
        let (near, far, rho) = (s.min(t) as f64, s.max(t) as f64, PERSISTENCE);
        // The sum of rho^|i - j| over the years i up to `near` and j up to `far`.
        let power = |years: f64| rho.powi(years as i32);
        let faded = rho * (1.0 - power(near)) * (1.0 + power(far - near)) / (1.0 - rho).powi(2);
        let trend = near * (1.0 + rho) / (1.0 - rho) - faded;
        self.start + self.walk * (near - 1.0) + self.drift * near * far + self.trend * trend
    }

    /// Starts a path with these covariances, from standard normals.
    pub fn path(&self, normal: &mut impl FnMut() -> f64) -> Path {
        let [level, drift, trend] =
            [self.start, self.drift, self.trend].map(|variance| variance.sqrt() * normal());
        let (step, bend) = (self.walk.sqrt(), (self.trend * (1.0 - PERSISTENCE.powi(2))).sqrt());
        Path { level, drift, trend, step, bend }
    }
}

pub struct Path {
    level: f64,
    drift: f64,
    trend: f64,
    /// The standard deviations of a year's change in the level, and in the trend.
    step: f64,
    bend: f64,
}

impl Path {
    pub fn next_year(&mut self, normal: &mut impl FnMut() -> f64) -> f64 {
        let departure = self.level + self.drift + self.trend;
        self.level = departure + self.step * normal();
        self.trend = PERSISTENCE * self.trend + self.bend * normal();
        departure
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::workers::stream;
    use rand::RngExt;
    use rand_distr::StandardNormal;

    #[test]
    fn drawn_paths_have_the_stated_covariances() {
        let variances = Variances { start: 0.3, walk: 0.05, drift: 0.002, trend: 0.004 };
        let (mut rng, mut path, count) = (stream(1, 0), [0.0; 30], 40_000);
        let (pairs, mut sums) = ([(1, 1), (5, 30), (30, 30)], [0.0; 3]);
        for _ in 0..count {
            let mut normal = || rng.sample(StandardNormal);
            let mut drawn = variances.path(&mut normal);
            path.fill_with(|| drawn.next_year(&mut normal));
            for (sum, (s, t)) in sums.iter_mut().zip(pairs) {
                *sum += path[s - 1] * path[t - 1] / f64::from(count);
            }
        }
        for (sum, (s, t)) in sums.iter().zip(pairs) {
            assert!((sum / variances.covariance(s, t) - 1.0).abs() < 0.03, "{s}, {t}");
        }
    }

    #[test]
    fn noise_is_told_from_a_random_walk() {
        let (mut rng, mut level) = (stream(2, 0), 0.0);
        let times: Vec<f64> = (0..20_000).map(f64::from).collect();
        let observe = |t: &f64| {
            level += 0.2 * rng.sample::<f64, _>(StandardNormal);
            level + 0.25 * t + 0.3 * rng.sample::<f64, _>(StandardNormal)
        };
        let found = Volatility::of(&times, &times.iter().map(observe).collect::<Vec<_>>(), 0.09);
        assert!(
            (found.walk - 0.04).abs() < 0.004 && (found.noise - 0.09).abs() < 0.005,
            "{found:?}"
        );
    }
}

//! The methods that a backtest sets beside the forecast.

use super::ages::Survival;
use super::history::History;
use super::learning::carried_forward;
use super::slopes::least_squares_slope;
use super::smoothing::smooth_log_rates;
use crate::error::Result;
use crate::inference::covariance::normal_quantile;
use crate::numerics::dense::{add_multiple, inner, mean, squared_length};

/// Lee and Carter's log rates a(x) + b(x) k(t), with an index k that is a random walk with drift.
pub struct Baseline {
    start: Vec<f64>,
    pattern: Vec<f64>,
    drift: f64,
    /// Of a year's step; NaN for a method without intervals.
    variance: f64,
    span: f64,
    survival: Survival,
}

impl Baseline {
    fn new(history: &History, start: Vec<f64>, pattern: Vec<f64>, index: &[f64]) -> Result<Self> {
        let (times, n) = (history.times(), index.len());
        let drift = (index[n - 1] - index[0]) / -times[0];
        let square = |t: usize| {
            let gap = times[t] - times[t - 1];
            (index[t] - index[t - 1] - drift * gap).powi(2) / gap
        };
        let variance = (1..n).map(square).sum::<f64>() / (n - 2) as f64;
        let (span, survival) = (-times[0], survival(history)?);
        Ok(Baseline { start, pattern, drift, variance, span, survival })
    }

    fn moved(&self, by: f64) -> Vec<f64> {
        self.start.iter().zip(&self.pattern).map(|(start, slope)| start + slope * by).collect()
    }

    pub fn log_rates(&self, ahead: f64) -> Vec<f64> {
        self.moved(self.drift * ahead)
    }

    /// Life expectancy, and then the lower and upper end at each level. The intervals hold the
    /// steps of the index and the error of its drift.
    pub fn expectancy(&self, ahead: f64, levels: &[f64]) -> Vec<f64> {
        let at = |departure: f64| {
            self.survival.at_log_rates(&self.moved(self.drift * ahead + departure))
        };
        let sd = (self.variance * ahead * (1.0 + ahead / self.span)).sqrt();
        let interval = |level: &f64| {
            let reach = sd * normal_quantile(*level);
            let ends = if reach.is_nan() { [reach; 2] } else { [at(-reach), at(reach)] };
            [ends[0].min(ends[1]), ends[0].max(ends[1])]
        };
        [at(0.0)].into_iter().chain(levels.iter().flat_map(interval)).collect()
    }
}

fn survival(history: &History) -> Result<Survival> {
    Ok(Survival::near(&history.ages.life_table(&history.last().rates)?))
}

/// Lee-Carter from the fitted last year; and Lee-Miller, whose index gives each year's life
/// expectancy, from the observed last year.
pub fn lee_carter_and_miller(history: &History) -> Result<[Baseline; 2]> {
    let years: Vec<Vec<f64>> = history.years.iter().map(|year| year.log_rates()).collect();
    let mean_of = |class: usize| mean(years.iter().map(|year| year[class]));
    let mean: Vec<f64> = (0..history.ages.classes()).map(mean_of).collect();
    let centre = |year: &Vec<f64>| year.iter().zip(&mean).map(|(x, mean)| x - mean).collect();
    let centred: Vec<Vec<f64>> = years.iter().map(centre).collect();
    let pattern = first_singular_vector(&centred);
    let index: Vec<f64> = centred.iter().map(|year| inner(year, &pattern)).collect();

    let fitted = |k: f64| mean.iter().zip(&pattern).map(|(a, b)| a + b * k).collect::<Vec<_>>();
    let survival = survival(history)?;
    let matched =
        |(&k, target): (&f64, f64)| nearest(|k| survival.at_log_rates(&fitted(k)) - target, k);
    let refitted: Vec<f64> = index.iter().zip(history.expectancies()).map(matched).collect();
    Ok([
        Baseline::new(history, fitted(index[index.len() - 1]), pattern.clone(), &index)?,
        Baseline::new(history, history.last().log_rates(), pattern.clone(), &refitted)?,
    ])
}

/// By power iteration, of unit length; all zeros if the rows are.
fn first_singular_vector(rows: &[Vec<f64>]) -> Vec<f64> {
    let longest = rows.iter().max_by(|a, b| squared_length(a).total_cmp(&squared_length(b)));
    let mut vector = longest.cloned().unwrap_or_default();
    for _ in 0..5000 {
        let mut next = vec![0.0; vector.len()];
        rows.iter().for_each(|row| add_multiple(&mut next, inner(row, &vector), row));
        let length = squared_length(&next).sqrt().max(f64::MIN_POSITIVE);
        next.iter_mut().for_each(|x| *x /= length);
        let change: f64 = next.iter().zip(&vector).map(|(a, b)| (a - b).abs()).sum();
        vector = next;
        if change < 1e-11 {
            break;
        }
    }
    vector
}

/// The root of `excess` by damped Newton steps from `x`. Where rates move both ways there may be
/// none, and this ends where the excess is least.
fn nearest(excess: impl Fn(f64) -> f64, mut x: f64) -> f64 {
    for _ in 0..30 {
        let here = excess(x);
        let full = -here * 1e-6 / (excess(x + 1e-6) - here);
        let mut steps = (0..20).map(|halvings| full * 0.5_f64.powi(halvings));
        match steps.find(|step| excess(x + step).abs() < here.abs()) {
            Some(step) if here.abs() > 1e-9 => x += step,
            _ => break,
        }
    }
    x
}

/// The slopes of log rates by age, averaged over five years of age after infancy and over all
/// populations, and added to the smoothed rates of the last three years.
pub fn common_trend(histories: &[History]) -> Result<Vec<Baseline>> {
    let own: Vec<Vec<f64>> = histories.iter().map(smoothed_slopes).collect();
    let baseline = |history: &History| {
        let ages = &history.ages;
        let peers = || histories.iter().zip(&own);
        let slope = |i| mean(peers().filter_map(|(peer, slopes)| peer.slope_for(slopes, ages, i)));
        let pattern: Vec<f64> = (0..ages.classes()).map(slope).collect();
        let (mut deaths, exposure) = carried_forward(history, -3.0, &pattern);
        // The smoother leaves infancy and a wide open class alone.
        for class in [0, ages.classes() - 1] {
            if deaths[class] == 0.0 && exposure[class] > 1.0 {
                deaths[class] = 0.5;
            }
        }
        let start = smooth_log_rates(ages, &deaths, &exposure);
        let survival = survival(history)?;
        Ok(Baseline { start, pattern, drift: 1.0, variance: f64::NAN, span: f64::NAN, survival })
    };
    histories.iter().map(baseline).collect()
}

fn smoothed_slopes(history: &History) -> Vec<f64> {
    let (ages, times) = (&history.ages, history.times());
    let years: Vec<Vec<f64>> = history.years.iter().map(|year| year.log_rates()).collect();
    let slope = |i: usize| {
        least_squares_slope(&times, &years.iter().map(|year| year[i]).collect::<Vec<_>>())
    };
    let slopes: Vec<f64> = (0..ages.classes()).map(slope).collect();
    let smoothed = |i: usize| {
        let is_near = |j: &usize| {
            (ages.middle(*j) - ages.middle(i)).abs() <= 2.0
                && (ages.limits[*j] < 1.0) == (ages.limits[i] < 1.0)
        };
        mean((0..slopes.len()).filter(is_near).map(|j| slopes[j]))
    };
    (0..slopes.len()).map(smoothed).collect()
}

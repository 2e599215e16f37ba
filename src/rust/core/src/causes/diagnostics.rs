//! R-hat and effective sizes of Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021), and
//! intervals of highest density.

use crate::error::Result;
use crate::numerics::vector::{dot, padded};
use crate::numerics::workers::{Signals, Workers};
use statrs::distribution::{ContinuousCDF, Normal};

/// Half chains of one variable, each less its mean and followed by zeros.
struct Halves {
    rows: Vec<Vec<f64>>,
    length: usize,
    /// The mean variance within the halves, and the estimate of the whole variance.
    within: f64,
    whole: f64,
}

impl Halves {
    fn new(values: &[f64], length: usize) -> Self {
        let (n, mut means, mut rows) = (length as f64, Vec::new(), Vec::new());
        for half in values.chunks(length) {
            let mean = half.iter().sum::<f64>() / n;
            let mut row: Vec<f64> = half.iter().map(|value| value - mean).collect();
            row.resize(padded(length) + crate::numerics::vector::BLOCK, 0.0);
            means.push(mean);
            rows.push(row);
        }
        let count = means.len() as f64;
        let centre = means.iter().sum::<f64>() / count;
        let between = means.iter().map(|mean| (mean - centre).powi(2)).sum::<f64>() / (count - 1.0);
        let mut halves = Halves { rows, length, within: 0.0, whole: 0.0 };
        let spread = halves.autocovariance(0);
        (halves.within, halves.whole) = (spread * n / (n - 1.0), spread + between);
        halves
    }

    fn autocovariance(&self, lag: usize) -> f64 {
        let span = padded(self.length - lag);
        let sum: f64 = self.rows.iter().map(|row| dot(&row[..span], &row[lag..lag + span])).sum();
        sum / (self.length * self.rows.len()) as f64
    }

    fn rhat(&self) -> f64 {
        (self.whole / self.within).sqrt()
    }

    /// By Geyer's initial monotone sequence of sums of pairs of autocorrelations.
    fn effective_size(&self, signals: &Signals) -> Result<f64> {
        if self.whole == 0.0 {
            return Ok(f64::NAN);
        }
        let correlation = |lag| 1.0 - (self.within - self.autocovariance(lag)) / self.whole;
        let (mut even, mut pair) = (1.0, 1.0 + correlation(1));
        let (mut lag, mut sum, mut least) = (0, 0.0, f64::INFINITY);
        while lag + 5 < self.length && pair > 0.0 {
            signals.check()?;
            least = least.min(pair);
            (sum, lag) = (sum + least, lag + 2);
            even = correlation(lag);
            pair = even + correlation(lag + 1);
        }
        // The last even term steadies the estimate for antithetic chains.
        let last = if pair >= 0.0 { even } else { even.max(0.0) };
        let draws = (self.length * self.rows.len()) as f64;
        Ok(draws / (2.0 * sum - 1.0 + last).max(1.0 / draws.log10()))
    }
}

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let at = probability * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[at.floor() as usize], sorted[at.ceil() as usize]);
    below + at.fract() * (above - below)
}

/// Replaces values by the normal scores of their ranks. `scores` goes by half ranks, for ties.
fn normalised(values: &[f64], scores: &[f64]) -> Vec<f64> {
    let mut order: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut result, mut before) = (vec![0.0; values.len()], 0);
    for tied in order.chunk_by(|a, b| a.0 == b.0) {
        tied.iter().for_each(|&(_, i)| result[i] = scores[2 * before + tied.len() - 1]);
        before += tied.len();
    }
    result
}

/// R-hat and the effective sizes of one variable; NaN if it never moves.
pub struct Mixing {
    pub rhat: f64,
    pub bulk_size: f64,
    pub tail_size: f64,
}

/// `values` has the chains of one variable after another, each of `draws` values, at least 12.
pub fn diagnose(
    values: &[f64],
    draws: usize,
    chains: usize,
    workers: &Workers,
) -> Result<Vec<Mixing>> {
    let (half, normal) = (draws / 2, Normal::standard());
    let count = 2 * half * chains;
    let score = |k: usize| normal.inverse_cdf((0.5 * k as f64 + 0.625) / (count as f64 + 0.25));
    let scores: Vec<f64> = (0..2 * count - 1).map(score).collect();
    let variable = |i: usize, signals: &Signals| {
        let all = &values[i * draws * chains..][..draws * chains];
        // The middle draw of an odd number belongs to neither half.
        let halves = all.chunks(draws).flat_map(|chain| [&chain[..half], &chain[draws - half..]]);
        let (split, order) = (halves.collect::<Vec<_>>().concat(), sorted(all));
        let median = quantile(&order, 0.5);
        let folded: Vec<f64> = split.iter().map(|value| (value - median).abs()).collect();
        let bulk = Halves::new(&normalised(&split, &scores), half);
        let rhat = bulk.rhat().max(Halves::new(&normalised(&folded, &scores), half).rhat());
        let tail = |probability| {
            let cut = quantile(&order, probability);
            let below: Vec<f64> = split.iter().map(|&value| f64::from(value <= cut)).collect();
            Halves::new(&below, half).effective_size(signals)
        };
        signals.tick()?;
        if order[0] == order[order.len() - 1] {
            return Ok(Mixing { rhat: f64::NAN, bulk_size: f64::NAN, tail_size: f64::NAN });
        }
        let tail_size = tail(0.05)?.min(tail(0.95)?);
        Ok(Mixing { rhat, bulk_size: bulk.effective_size(signals)?, tail_size })
    };
    workers.each(values.len() / (draws * chains), variable)
}

/// The shortest interval that holds the share `level` of the values.
pub fn highest_density(values: &[f64], level: f64) -> [f64; 2] {
    let held = ((level * values.len() as f64).ceil() as usize).clamp(1, values.len());
    let order = sorted(values);
    let ends = order.windows(held).map(|window| [window[0], window[held - 1]]);
    ends.min_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap_or([f64::NAN; 2])
}

//! The methods that a backtest sets beside the forecast.

use super::RECENT_YEARS;
use super::ages::{Ages, Survival, human_range, moved, rates_of, sensitivities};
use super::central::once_each;
use super::history::{History, Observed};
use super::learning::{Learned, carried_forward};
use super::slopes::least_squares_slope;
use super::smoothing::{SHORT_OPEN_CLASS, smooth_log_rates, smooth_sparse_log_rates};
use super::world::Standard;
use crate::error::Result;
use crate::inference::covariance::normal_quantile;
use crate::numerics::dense::{add_multiple, inner, mean, squared_length};
use crate::numerics::special::search::peak;

/// The yearly gain of the method `constant_gain`: about that of rich countries since 1950.
const CONSTANT_GAIN: f64 = 0.2;

/// A random walk with drift.
#[derive(Clone, Copy)]
struct Walk {
    drift: f64,
    /// Of a year's step; NaN for a method without intervals.
    variance: f64,
    span: f64,
}

impl Walk {
    fn through(history: &History, values: &[f64]) -> Self {
        let (times, n) = (history.times(), values.len());
        let drift = (values[n - 1] - values[0]) / -times[0];
        let square = |t: usize| {
            let gap = times[t] - times[t - 1];
            (values[t] - values[t - 1] - drift * gap).powi(2) / gap
        };
        Walk { drift, variance: (1..n).map(square).sum::<f64>() / (n - 2) as f64, span: -times[0] }
    }

    fn steady(drift: f64) -> Self {
        Walk { drift, variance: f64::NAN, span: f64::NAN }
    }
}

/// Lee and Carter's log rates a(x) + b(x) k(t). The index k is the `walk`; or, without a `pattern` b,
/// life expectancy itself is.
pub struct Baseline {
    start: Vec<f64>,
    pattern: Vec<f64>,
    walk: Walk,
    survival: Survival,
    /// Life expectancy at the start, and the limits at which it stops.
    expectancy: f64,
    range: [f64; 2],
}

impl Baseline {
    fn new(history: &History, start: Vec<f64>, pattern: Vec<f64>, walk: Walk) -> Result<Self> {
        let survival = survival(history)?;
        let expectancy = survival.at_log_rates(&start);
        let [lowest, highest] = human_range(&history.ages, expectancy);
        // No population has stayed below 20 for years, even after a genocide.
        let range = [lowest.max(20.0 - history.ages.limits[0]), highest];
        Ok(Baseline { start, pattern, walk, survival, expectancy, range })
    }

    /// The log rates when the walk has moved `by`.
    fn at(&self, by: f64) -> Vec<f64> {
        let (start, pattern, [lowest, highest]) = (&self.start, &self.pattern, self.range);
        if pattern.is_empty() {
            return self.survival.moved_to((self.expectancy + by).clamp(lowest, highest), start);
        }
        let log_rates = moved(start, pattern, by);
        let reached = self.survival.at_log_rates(&log_rates);
        if (lowest..=highest).contains(&reached) {
            return log_rates;
        }
        let limit = reached.clamp(lowest, highest);
        match self.survival.shift_to(limit, start, pattern, [0.0, by]) {
            Some(by) => moved(start, pattern, by),
            None => self.survival.moved_to(limit, start),
        }
    }

    pub fn log_rates(&self, ahead: f64) -> Vec<f64> {
        self.at(self.walk.drift * ahead)
    }

    /// Life expectancy, and then the lower and upper end at each level. The intervals hold the
    /// steps of the walk and the error of its drift.
    pub fn expectancy(&self, ahead: f64, levels: &[f64]) -> Vec<f64> {
        let Walk { drift, variance, span } = self.walk;
        let at = |departure: f64| self.survival.at_log_rates(&self.at(drift * ahead + departure));
        let (centre, sd) = (at(0.0), (variance * ahead * (1.0 + ahead / span)).sqrt());
        let interval = |level: &f64| {
            let reach = sd * normal_quantile(*level);
            if reach.is_nan() {
                return [reach; 2];
            }
            // Where rates move both ways, life expectancy may turn between the ends.
            let ends = [at(-reach), at(reach)];
            let higher = if ends[0] > ends[1] { -reach } else { reach };
            let turns = !self.pattern.is_empty() && at(0.99 * higher) > ends[0].max(ends[1]);
            let inside = if turns { at(peak(at, -reach, reach)).max(centre) } else { centre };
            [ends.into_iter().fold(centre, f64::min), ends.into_iter().fold(inside, f64::max)]
        };
        [centre].into_iter().chain(levels.iter().flat_map(interval)).collect()
    }
}

fn survival(history: &History) -> Result<Survival> {
    Ok(Survival::near(&history.ages.life_table(&history.last().rates)?))
}

/// Each year's log rates. A class that is empty in some year is shrunk to its rate over all years, by
/// one death. Half a death in the empty cells alone would raise a small population's mortality.
fn filled_log_rates(history: &History) -> Vec<Vec<f64>> {
    let classes = history.ages.classes();
    let (deaths, exposure) = carried_forward(history, f64::NEG_INFINITY, &vec![0.0; classes]);
    let usual = smooth_sparse_log_rates(&history.ages, deaths, &exposure);
    let is_sparse = |i: usize| history.years.iter().any(|year| year.rates[i] <= 0.0);
    let sparse: Vec<bool> = (0..classes).map(is_sparse).collect();
    let log_rate = |year: &Observed, i: usize| match sparse[i] {
        true => ((year.deaths(i) + 1.0) / (year.exposure[i] + (-usual[i]).exp())).ln(),
        false => year.rates[i].ln(),
    };
    history.years.iter().map(|year| (0..classes).map(|i| log_rate(year, i)).collect()).collect()
}

/// Lee and Carter's b(x) and k(t). The noise of the last ages, or of a small population's single ones,
/// would be the first singular vector. So the last ages follow age 100, and a small population's are
/// smoothed and weighted by their deaths.
fn pattern_and_index(
    history: &History,
    years: &[Vec<f64>],
    mean: &[f64],
) -> Result<(Vec<f64>, Vec<f64>)> {
    let (ages, open) = (&history.ages, mean.len() - 1);
    let oldest = ages.limits.partition_point(|&age| age < SHORT_OPEN_CLASS).min(open);
    let is_small = history.years.iter().any(|year| year.rates[..oldest].contains(&0.0));
    let centre = |year: &Vec<f64>| {
        let changes = moved(&year[..=oldest], mean, -1.0);
        if is_small { five_year_means(ages, &changes) } else { changes }
    };
    let centred: Vec<Vec<f64>> = years.iter().map(centre).collect();
    let deaths = |i| history.years.iter().map(|year| year.deaths(i)).sum::<f64>();
    let weights: Vec<f64> =
        (0..=oldest).map(|i| if is_small { deaths(i).sqrt() } else { 1.0 }).collect();
    let weigh = |values: &Vec<f64>| -> Vec<f64> {
        values.iter().zip(&weights).map(|(x, weight)| x * weight).collect()
    };
    let weighted: Vec<Vec<f64>> = centred.iter().map(weigh).collect();
    let along = |vector: &[f64]| -> Vec<f64> {
        let size = squared_length(vector).max(f64::MIN_POSITIVE);
        weighted.iter().map(|year| inner(year, vector) / size).collect()
    };
    let index = along(&first_singular_vector(&weighted));
    let (mut pattern, size) =
        (vec![0.0; oldest + 1], squared_length(&index).max(f64::MIN_POSITIVE));
    centred.iter().zip(&index).for_each(|(year, k)| add_multiple(&mut pattern, k / size, year));
    pattern.resize(open + 1, pattern[oldest]);

    // If its effects on life expectancy mostly cancel, it is noise all the same.
    let rates = rates_of(mean);
    let effects = ages.life_table(&rates)?.ex_slopes();
    let gross: f64 = effects.iter().zip(&pattern).map(|(effect, b)| (effect * b).abs()).sum();
    if is_small && inner(&effects, &pattern).abs() < 0.5 * gross {
        let pattern = sensitivities(&rates);
        let index = along(&weigh(&pattern));
        return Ok((pattern, index));
    }
    Ok((pattern, index))
}

/// Lee-Carter from the fitted last year; and Lee-Miller, whose index gives each year's life
/// expectancy, from the observed last year.
pub fn lee_carter_and_miller(history: &History) -> Result<[Baseline; 2]> {
    let (years, survival) = (filled_log_rates(history), survival(history)?);
    let mean_of = |class: usize| mean(years.iter().map(|year| year[class]));
    let mean: Vec<f64> = (0..history.ages.classes()).map(mean_of).collect();
    let (pattern, index) = pattern_and_index(history, &years, &mean)?;
    let last = years.len() - 1;
    let fitted = moved(&mean, &pattern, index[last]);
    let carter = Baseline::new(history, fitted, pattern.clone(), Walk::through(history, &index))?;

    // Where rates move both ways there may be a far root, so each is sought ever further from its start.
    let spread = 2.0 * index.iter().fold(0.0, |most, k| k.abs().max(most));
    let matched = |(&k, target): (&f64, f64)| {
        let mut reaches = [0.1, -0.1, 0.4, -0.4, 1.0, -1.0].into_iter();
        reaches.find_map(|by| survival.shift_to(target, &mean, &pattern, [k, k + by * spread]))
    };
    let refitted: Option<Vec<f64>> =
        index.iter().zip(history.expectancies()).map(matched).collect();
    let observed = survival.moved_to(history.last().expectancy, &years[last]);
    let miller = match refitted {
        Some(index) => Baseline::new(history, observed, pattern, Walk::through(history, &index))?,
        // A pattern that cannot give the observed life expectancies is noise.
        None => by_expectancy(history, &observed, Walk::through(history, &history.expectancies()))?,
    };
    Ok([carter, miller])
}

/// Life expectancy takes the `walk` from its last observed value, and all rates move with it.
fn by_expectancy(history: &History, log_rates: &[f64], walk: Walk) -> Result<Baseline> {
    let start = survival(history)?.moved_to(history.last().expectancy, log_rates);
    Baseline::new(history, start, Vec::new(), walk)
}

/// Life expectancy with its own drift, and with a constant gain.
pub fn drift_and_constant_gain(one: &Learned, standard: &Standard) -> Result<[Baseline; 2]> {
    let (history, start) = (&one.history, &one.start);
    let gain = match history.ages.limits[0] {
        0.0 => CONSTANT_GAIN,
        _ => standard.worth(CONSTANT_GAIN, start.expectancy),
    };
    Ok([
        by_expectancy(history, &start.log_rates, Walk::through(history, &history.expectancies()))?,
        by_expectancy(history, &start.log_rates, Walk::steady(gain))?,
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

/// The slopes of log rates by age, averaged over five years of age after infancy and over all
/// populations, and added to the smoothed rates of the last three years.
pub fn common_trend(histories: &[&History]) -> Result<Vec<Baseline>> {
    let own: Vec<Vec<f64>> = histories.iter().copied().map(smoothed_slopes).collect();
    let (patterns, places) =
        once_each(histories.iter().map(|history| &history.ages.limits), |first| {
            let (ages, peers) = (&histories[first].ages, || histories.iter().zip(&own));
            let slope =
                |i| mean(peers().filter_map(|(peer, slopes)| peer.slope_for(slopes, ages, i)));
            Ok((0..ages.classes()).map(slope).collect::<Vec<_>>())
        })?;
    let baseline = |(history, place): (&History, usize)| {
        let (ages, pattern) = (&history.ages, patterns[place].clone());
        let (mut deaths, exposure) = carried_forward(history, -(RECENT_YEARS as f64), &pattern);
        // The smoother leaves infancy and a wide open class alone.
        for class in [0, ages.classes() - 1] {
            if deaths[class] == 0.0 && exposure[class] > 1.0 {
                deaths[class] = 0.5;
            }
        }
        let start = smooth_log_rates(ages, &deaths, &exposure);
        Baseline::new(history, start, pattern, Walk::steady(1.0))
    };
    histories.iter().copied().zip(places).map(baseline).collect()
}

fn smoothed_slopes(history: &History) -> Vec<f64> {
    let (ages, times) = (&history.ages, history.times());
    let years = filled_log_rates(history);
    let slope = |i: usize| {
        least_squares_slope(&times, &years.iter().map(|year| year[i]).collect::<Vec<_>>())
    };
    five_year_means(ages, &(0..ages.classes()).map(slope).collect::<Vec<_>>())
}

/// Infancy is left as it is.
fn five_year_means(ages: &Ages, values: &[f64]) -> Vec<f64> {
    let smoothed = |i: usize| {
        let is_near = |j: &usize| {
            (ages.middle(*j) - ages.middle(i)).abs() <= 2.0
                && (ages.limits[*j] < 1.0) == (ages.limits[i] < 1.0)
        };
        mean((0..values.len()).filter(is_near).map(|j| values[j]))
    };
    (0..values.len()).map(smoothed).collect()
}

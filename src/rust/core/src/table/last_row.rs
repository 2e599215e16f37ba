//! What the values say of a last row that is not marked: that it holds all higher ages, or that the
//! table was cut after it. `studies/false-alarms.R` measures how often they mislead.

use super::{Source, Table, cell, is_count};
use std::ops::Range;

/// A cut is looked for at these last ages. Later, the two kinds of class are much alike.
const CUT_AGES: Range<f64> = 30.0..100.0;
/// A cut that moves life expectancy by fewer years than this is left as an open class.
const NEGLIGIBLE_YEARS: f64 = 0.05;
/// The other years of a population add at most this to the log odds, as they share their quirks.
const SHARED_ODDS: f64 = 2.5;
/// Beyond these log odds, a table is judged alone.
const UNDECIDED_LOG_ODDS: Range<f64> = -9.0..2.0;
/// For the last log rate and the last log exposure: the standard deviation about their trend beyond
/// chance, and the relative error of the jump that an open class would give them.
const RATE_ERRORS: [f64; 2] = [0.025, 0.25];
const EXPOSURE_ERRORS: [f64; 2] = [0.06, 0.18];
/// Older cohorts are smaller, so exposure jumps by only this share of a stationary population's jump.
const EXPOSURE_JUMP_SHARE: f64 = 0.85;
/// Corrects [`Trend::remaining_life`] at old ages.
const REMAINING_LIFE_FACTOR: f64 = 0.96;
/// Log rates that rise by less than this a year are not those of old age.
const LEAST_AGEING: f64 = 0.02;

/// Which of the tables of one population were cut. Those that end alike are judged together.
pub fn cut_tables(tables: &[Table]) -> Vec<bool> {
    let evidence: Vec<_> = tables.iter().map(Table::evidence_of_cut).collect();
    let mut kinds: Vec<(Evidence, f64)> = Vec::new();
    for own in evidence.iter().flatten() {
        match kinds.iter_mut().find(|(kind, _)| kind.class == own.class) {
            Some((sum, count)) => {
                (sum.log_ratio, sum.years) = (sum.log_ratio + own.log_ratio, sum.years + own.years);
                *count += 1.0;
            }
            None => kinds.push((*own, 1.0)),
        }
    }
    let is_cut = |own: Evidence| {
        let (all, count) = kinds.iter().find(|(kind, _)| kind.class == own.class)?;
        let shared = all.log_ratio.min(all.log_ratio / count + SHARED_ODDS);
        let is_undecided = UNDECIDED_LOG_ODDS.contains(&(own.log_ratio - own.prior_log_odds()));
        let log_ratio = if is_undecided { shared } else { own.log_ratio };
        Some(
            log_ratio > own.prior_log_odds() && own.years.max(all.years / count) > NEGLIGIBLE_YEARS,
        )
    };
    evidence.iter().map(|own| own.and_then(is_cut) == Some(true)).collect()
}

#[derive(Clone, Copy)]
struct Evidence {
    /// The last age, and the width of the class before.
    class: (f64, f64),
    /// The log of the likelihood ratio of a cut to an open class.
    log_ratio: f64,
    /// What an open class would add to life expectancy at the first age, if the table was cut.
    years: f64,
}

impl Evidence {
    /// The prior log odds of an open class. Those start at round ages, and wide classes past 80
    /// nearly always end in one.
    fn prior_log_odds(&self) -> f64 {
        match self.class {
            (age, width) if width > 1.0 => 3.0 + 0.3 * (age - 80.0).max(0.0),
            (age, _) if age % 5.0 == 0.0 => 3.0,
            _ => 1.0,
        }
    }
}

impl Table<'_> {
    /// Whether neither `open` nor `width` tells of the last class.
    pub fn is_unmarked(&self) -> bool {
        self.open.is_none() && self.width.last().is_none_or(|width| width.is_nan())
    }

    /// A cut leaves the last rate and exposure in line with those before, and an open class raises
    /// both. `None` if there is nothing to judge, or nothing to go by.
    fn evidence_of_cut(&self) -> Option<Evidence> {
        let last = self.age.len().checked_sub(1).filter(|&last| last >= 4)?;
        if !self.is_unmarked() || !CUT_AGES.contains(&self.age[last]) || self.shows_open_class() {
            return None;
        }
        let width = self.step(last - 1);
        let class = (self.age[last], width);
        match self.source {
            Source::Dx if width == 1.0 => return self.deaths_break_off(class),
            Source::Mx | Source::DeathsAndExposure => {}
            _ => return None,
        }
        let rates = self.rates().ok().filter(|rates| rates[last] >= 0.0)?;
        let line = self.trend(&rates, if width > 1.0 { 3 } else { 10 }, 3)?;
        let scatter = self.local_variance(|i| rates[i].ln()).max(self.count_variance());
        let line = line.shrunk(scatter);
        let (rate, years) = (line.level.exp(), REMAINING_LIFE_FACTOR * line.remaining_life(width));

        let (jump, noise) = (-(years * rate).ln(), scatter * (1.0 + line.leverage()));
        let by_rate = log_likelihood_ratio(
            rates[last].ln() - line.level,
            noise + RATE_ERRORS[0].powi(2),
            jump,
            RATE_ERRORS[1],
        );
        // The growth of cohorts: the step in exposure that deaths do not explain.
        let growth = |i: usize| {
            let dying = 0.5 * width * (rates[i - 1] + if i == last { rate } else { rates[i] });
            (cell(self.exposure, i) / cell(self.exposure, i - 1)).ln() + dying
        };
        let usual = (last - 3..last).map(growth).sum::<f64>() / 3.0;
        let spread = (last - 3..last).map(|i| (growth(i) - usual).powi(2)).sum::<f64>() / 1.5;
        let before = cell(self.exposure, last - 1);
        let exposure_jump = EXPOSURE_JUMP_SHARE * (years * rate / -(-width * rate).exp_m1()).ln();
        let noise = spread + EXPOSURE_ERRORS[0].powi(2) + before.recip();
        // One exposure for all ages was made up.
        let is_real = before != cell(self.exposure, last);
        let by_exposure = if is_real {
            log_likelihood_ratio(growth(last) - usual, noise, exposure_jump, EXPOSURE_ERRORS[1])
        } else {
            0.0
        };

        let hazard: f64 = (0..last).map(|i| rates[i].max(0.0) * self.step(i)).sum();
        let years = (-hazard).exp() * (rate.recip() - years);
        (line.slope > LEAST_AGEING).then_some(Evidence {
            class,
            log_ratio: by_rate + by_exposure,
            years,
        })
    }

    /// Whether a life table's other columns have all die in the last row.
    fn shows_open_class(&self) -> bool {
        let last = |column: &[f64]| cell(column, self.age.len() - 1);
        let ones = [last(self.qx), last(self.dx) / last(self.lx), last(self.mx) * last(self.ex)];
        ones.iter().any(|one| (one - 1.0).abs() < 0.01)
    }

    /// An open class that starts while many are alive has far more deaths than a single year.
    fn deaths_break_off(&self, class: (f64, f64)) -> Option<Evidence> {
        let (last, total) = (self.dx.len() - 1, self.dx.iter().sum::<f64>());
        let (own, before) = (self.dx[last], self.dx[last - 3..last].iter().sum::<f64>() / 3.0);
        let is_clear = own > 0.01 * total && own < 1.2 * before && !(is_count(own) && own < 30.0);
        is_clear.then_some(Evidence { class, log_ratio: f64::INFINITY, years: f64::INFINITY })
    }

    /// Whether the last row plainly holds all higher ages: it has far more exposure than the row
    /// before it, or its rate has left the trend for that of an open class.
    pub(super) fn hides_open_class(&self, rates: &[f64]) -> bool {
        let last = self.age.len() - 1;
        if !self.is_unmarked() || last < 4 || self.age[last] < 60.0 {
            return false;
        }
        let earlier = (last - 3..last).map(|i| cell(self.exposure, i)).fold(0.0, f64::max);
        let (exposure, width) = (cell(self.exposure, last), self.step(last - 1));
        // An open class holds 1 / rate years for each entrant. A large cohort comes nowhere near.
        let swollen =
            earlier >= 20.0 && exposure > earlier * (0.3 / (width * rates[last])).max(2.0);
        // Raw rates past 90 jump for other reasons too, so exposure that tails off outweighs them.
        let tails_off =
            self.age[last] > 90.0 && width == 1.0 && exposure < 0.9 * cell(self.exposure, last - 1);
        let jumps = |line: Trend| {
            let noise = (line.scatter.max(self.count_variance()) * (1.0 + line.leverage())).sqrt();
            let if_open = -line.remaining_life(width).ln() - line.level;
            let least = (0.5 * if_open).max(4.0 * noise).max(0.05);
            line.slope > LEAST_AGEING && rates[last].ln() - line.level > least
        };
        let classes = if width > 1.0 { 4 } else { 10 };
        swollen || !tails_off && self.trend(rates, classes, 4).is_some_and(jumps)
    }

    /// The variance of the last log rate, if it rests on counted deaths.
    fn count_variance(&self) -> f64 {
        self.deaths.last().filter(|deaths| is_count(**deaths)).map_or(0.0, |deaths| deaths.recip())
    }

    /// The variance of the values before the last row, from their second differences.
    fn local_variance(&self, value: impl Fn(usize) -> f64) -> f64 {
        let last = self.age.len() - 1;
        let first = last.saturating_sub(if self.step(last - 1) > 1.0 { 3 } else { 8 }).max(2);
        let bend = |i: usize| (value(i) - 2.0 * value(i - 1) + value(i - 2)).powi(2) / 6.0;
        (first..last).map(|i| bend(i).min(1.0)).sum::<f64>() / (last - first) as f64
    }

    /// The line through the log rates of some `classes` before the last, if `least` are usable.
    fn trend(&self, rates: &[f64], classes: usize, least: usize) -> Option<Trend> {
        let last = self.age.len() - 1;
        let points: Vec<(f64, f64)> = (last.saturating_sub(classes)..last)
            .filter(|&i| self.step(i) == self.step(last - 1) && rates[i] > 0.0)
            .map(|i| (self.age[i] - self.age[last], rates[i].ln()))
            .collect();
        let count = points.len() as f64;
        let sum = |of: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| of(x, y)).sum::<f64>();
        let (centre, mean) = (sum(&|x, _| x) / count, sum(&|_, y| y) / count);
        let spread = sum(&|x, _| (x - centre).powi(2));
        let slope = sum(&|x, y| (x - centre) * y) / spread;
        let level = mean - slope * centre;
        let scatter = sum(&|x, y| (y - level - slope * x).powi(2)) / (count - 2.0);
        (points.len() >= least).then_some(Trend { level, slope, scatter, count, centre, spread })
    }
}

/// The log likelihood ratio of a cut, under which `excess` has mean 0 and this `variance`, to an
/// open class, under which it has mean `if_open`, known to the share `error`. Student's t with 6
/// degrees of freedom allows for wars and heaped ages. 0 if a value is missing.
fn log_likelihood_ratio(excess: f64, variance: f64, if_open: f64, error: f64) -> f64 {
    let density = |miss: f64, variance: f64| {
        -0.5 * variance.ln() - 3.5 * (miss * miss / (6.0 * variance)).ln_1p()
    };
    let open = density(excess - if_open, variance + (error * if_open).powi(2));
    Some(density(excess, variance) - open).filter(|ratio| ratio.is_finite()).unwrap_or(0.0)
}

/// A least-squares line, with its `level` at the last row.
struct Trend {
    level: f64,
    slope: f64,
    /// The variance of the points about the line.
    scatter: f64,
    /// The number of the points, their mean age from the last row, and its sum of squares.
    count: f64,
    centre: f64,
    spread: f64,
}

impl Trend {
    /// The variance of `level`, over that of a point.
    fn leverage(&self) -> f64 {
        1.0 / self.count + self.centre.powi(2) / self.spread
    }

    /// Shrunk towards the slope of adult mortality, 0.1 give or take 0.02, if the points are noisy.
    fn shrunk(self, variance: f64) -> Self {
        let turn = (0.1 - self.slope) * variance / (variance + 0.02 * 0.02 * self.spread);
        Trend { slope: self.slope + turn, level: self.level - turn * self.centre, ..self }
    }

    /// Gompertz's life expectancy at the start of the last row: exp(z) E1(z) / slope, by the mean
    /// of the bounds of Abramowitz and Stegun (5.1.20). At old ages it is about 4% too high.
    fn remaining_life(&self, width: f64) -> f64 {
        let z = (self.level - 0.5 * width * self.slope).exp() / self.slope;
        (0.25 * (2.0 / z).ln_1p() + 0.5 * (1.0 / z).ln_1p()) / self.slope
    }
}

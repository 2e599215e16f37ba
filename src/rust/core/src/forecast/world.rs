//! The world's trend: life expectancy gains what countries at its level have gained.
//!
//! The level is women's life expectancy at birth. A standard schedule of rates for each level and sex
//! gives the level of a table with any classes, and the age pattern in which its rates fall.

use super::MEMORY;
use super::ages::{Ages, Survival, rates_of};
use super::learning::Learned;
use crate::error::Result;
use crate::numerics::order::interpolate;
use crate::numerics::vector::{dot, padded};

/// The share of the gap to the standard's log rate that closes in a year. From 0.01 to 0.02 the
/// backtests hardly differ.
const CONVERGENCE: f64 = 0.015;

/// That gap is smoothed over this share of the age: five years at 60, and nothing in childhood.
const SMOOTHING: f64 = 1.0 / 12.0;

/// The tables of `inst/world/`, for one sex and origin. `studies/world-trend.R` estimates them.
#[derive(Clone, Copy, PartialEq)]
pub struct World<'a> {
    pub levels: &'a [f64],
    /// The yearly gain at each level.
    pub gains: &'a [f64],
    /// At each level: the standard deviation of the trend, and then those of [`super::Uncertainty`].
    pub trend_sd: &'a [f64],
    pub setback: &'a [f64],
    pub correlation: &'a [f64],
    pub age_sd: &'a [f64],
    /// Each level's log hazards at `ages`, one level after another.
    pub ages: &'a [f64],
    pub log_hazards: &'a [f64],
}

/// The standard schedules on a population's classes.
pub struct Standard<'a> {
    pub world: World<'a>,
    /// For each level: the log rates, and life expectancy at the first age.
    log_rates: Vec<Vec<f64>>,
    expectancies: Vec<f64>,
    neighbours: Vec<Vec<f64>>,
}

impl<'a> Standard<'a> {
    pub fn new(world: World<'a>, ages: &Ages) -> Result<Self> {
        let oldest = world.ages[world.ages.len() - 1];
        let limits = (0..=oldest as u32).map(f64::from).chain([f64::INFINITY]).collect();
        let single = Ages { limits, ..ages.clone() };
        let (mut log_rates, mut expectancies) = (Vec::new(), Vec::new());
        for hazards in world.log_hazards.chunks_exact(world.ages.len()) {
            let at_age = |i| interpolate(world.ages, hazards, single.middle(i));
            let by_year: Vec<f64> = (0..single.classes()).map(at_age).collect();
            let of_class = |span: &[f64]| {
                let first = span[0].min(oldest) as usize;
                let end = (span[1].ceil() as usize).min(by_year.len());
                single.joined(first, &by_year[first..end])
            };
            let schedule: Vec<f64> = ages.limits.windows(2).map(of_class).collect();
            expectancies.push(ages.life_table(&rates_of(&schedule))?.ex()[0]);
            log_rates.push(schedule);
        }
        Ok(Standard { world, log_rates, expectancies, neighbours: neighbours(ages) })
    }

    /// The standard's log rates at the level of this life expectancy.
    fn schedule(&self, expectancy: f64) -> Vec<f64> {
        let known = &self.expectancies;
        let next = known.partition_point(|&one| one < expectancy).clamp(1, known.len() - 1);
        let share = interpolate(&known[next - 1..=next], &[0.0, 1.0], expectancy);
        let pairs = self.log_rates[next - 1].iter().zip(&self.log_rates[next]);
        pairs.map(|(below, above)| below + share * (above - below)).collect()
    }

    /// One of the world's `columns`, at the level of this life expectancy.
    pub fn at(&self, column: &[f64], expectancy: f64) -> f64 {
        interpolate(&self.expectancies, column, expectancy)
    }

    /// What life expectancy at the first age gains when its level gains `years`.
    pub fn worth(&self, years: f64, expectancy: f64) -> f64 {
        let (levels, level) = (self.world.levels, self.at(self.world.levels, expectancy));
        let at_level = |level| interpolate(levels, &self.expectancies, level);
        (at_level(level + years) - at_level(level)).abs()
    }

    fn gain(&self, expectancy: f64) -> f64 {
        self.worth(self.at(self.world.gains, expectancy), expectancy)
    }

    /// The log rates of the last table and of each year after the origin. The population's own trend
    /// fades into the world's, and its age pattern nears the standard one.
    pub fn carry_forward(&self, one: &Learned, horizon: usize) -> Result<Vec<Vec<f64>>> {
        let (ages, mut expectancy) = (&one.history.ages, one.start.expectancy);
        // A crisis or a recovery counts as a standstill or as twice the usual gain, and no more.
        let usual = self.gain(expectancy);
        let excess = (one.recent.expectancy - usual).clamp(-usual, usual);
        let mut future = vec![one.start.log_rates.clone()];
        let (mut standard, mut gaps) =
            (self.schedule(expectancy), vec![0.0; padded(ages.classes())]);
        for year in 1..=horizon {
            let (elapsed, now) = (one.history.elapsed(year), &future[year - 1]);
            let (step, own) = (elapsed.min(1.0), MEMORY.powf(elapsed));
            expectancy += step * (self.gain(expectancy) + own * excess);
            let before = std::mem::replace(&mut standard, self.schedule(expectancy));
            (0..now.len()).for_each(|i| gaps[i] = now[i] - before[i]);
            let next = |i: usize| {
                let smoothing = (1.0 - MEMORY) * (dot(&self.neighbours[i], &gaps) - gaps[i]);
                let yearly = own * one.recent.log_rates[i] + smoothing - CONVERGENCE * gaps[i];
                now[i] + (1.0 - own) * (standard[i] - before[i]) + step * yearly
            };
            let log_rates: Vec<f64> = (0..ages.classes()).map(next).collect();
            let survival = Survival::near(&ages.life_table(&rates_of(&log_rates))?);
            future.push(survival.moved_to(expectancy, &log_rates));
        }
        Ok(future)
    }
}

/// For each class, the padded weights of the ages near it. Steps and plateaus come from single cohorts or from
/// faults in the data, and do not stay at their ages.
fn neighbours(ages: &Ages) -> Vec<Vec<f64>> {
    let weights = |i: usize| {
        let reach = SMOOTHING * ages.middle(i);
        let weight = |j| (-0.5 * ((ages.middle(j) - ages.middle(i)) / reach).powi(2)).exp();
        let total: f64 = (0..ages.classes()).map(weight).sum();
        let share = |j| if j < ages.classes() { weight(j) / total } else { 0.0 };
        // Subnormal numbers would slow every product.
        (0..padded(ages.classes())).map(share).map(|w| if w < 1e-100 { 0.0 } else { w }).collect()
    };
    (0..ages.classes()).map(weights).collect()
}

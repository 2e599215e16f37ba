//! The series' trend: each population's own trend fades into the median of all of them.

use super::ages::Ages;
use super::learning::{Changes, Learned};
use super::mixture::finite_or_zero;
use super::{MEMORY, PERSISTENCE};
use crate::numerics::order::median;

/// How much faster a population moves for each year by which its life expectancy trails the median.
const CATCH_UP: f64 = 0.04;

/// Beyond such a lag, or lead, the populations are too unlike for the rule to have been tried.
const LONGEST_LAG: f64 = 15.0;

/// Medians over the populations that start at one age, for those of them that have the same classes.
pub struct Pool {
    recent: Changes,
    long_run: Changes,
    expectancy: f64,
}

impl Pool {
    pub fn new(learned: &[Learned], ages: &Ages) -> Self {
        let peers =
            (0..learned.len()).filter(|&i| learned[i].history.ages.limits[0] == ages.limits[0]);
        let middle = |of: &dyn Fn(&Learned) -> Option<f64>| {
            median(peers.clone().filter_map(|i| of(&learned[i])).collect())
        };
        let pooled = |trend: fn(&Learned) -> &Changes| {
            let drift = |i| middle(&|one| Some(trend(one).parameters[i]));
            let slope = |i| middle(&|one| one.history.slope_for(&trend(one).log_rates, ages, i));
            Changes {
                parameters: learned[0].model.space.each(drift),
                log_rates: (0..ages.classes()).map(slope).collect(),
                expectancy: middle(&|one| Some(trend(one).expectancy)),
            }
        };
        Pool {
            recent: pooled(|one| &one.recent),
            long_run: pooled(|one| &one.long_run),
            expectancy: middle(&|one| Some(one.start.expectancy)),
        }
    }

    /// The log rates of the last table and of each year after the origin. A year's change is the mean
    /// of two: that of the mixture as its parameters drift, and that of each age's own slope.
    pub fn carry_forward(&self, one: &Learned, horizon: usize) -> Vec<Vec<f64>> {
        let (ages, model) = (&one.history.ages, &one.model);
        let lag = (self.expectancy - one.start.expectancy).clamp(-LONGEST_LAG, LONGEST_LAG);
        // There is no catching up with a decline.
        let pace = if self.recent.expectancy > 0.0 { (CATCH_UP * lag).exp() } else { 1.0 };
        let trends = [&one.recent, &self.recent, &self.long_run];

        let (mut theta, mut future) = (one.start.theta, vec![one.start.log_rates.clone()]);
        let mut log_hazards = model.log_hazards(ages);
        let mut hazards = log_hazards(&theta);
        for year in 1..=horizon {
            let elapsed = one.history.elapsed(year);
            let (fast, slow) = (MEMORY.powf(elapsed), PERSISTENCE.powf(elapsed));
            // The first step is shorter than a year if the last table's date has a fraction.
            let blend = |[own, recent, long_run]: [f64; 3]| {
                let yearly = long_run + slow * (pace * recent - long_run) + fast * (own - recent);
                elapsed.min(1.0) * yearly
            };
            let drifted = |i: usize| theta[i] + blend(trends.map(|trend| trend.parameters[i]));
            theta = model.space.clamped(&model.space.each(drifted));
            let before = std::mem::replace(&mut hazards, log_hazards(&theta));
            let next = |i: usize| {
                let by_age = blend(trends.map(|trend| trend.log_rates[i]));
                let change = 0.5 * (finite_or_zero(hazards[i] - before[i]) + by_age);
                future[year - 1][i] + if change > 0.0 { fast * change } else { change }
            };
            future.push((0..ages.classes()).map(next).collect());
        }
        future
    }
}

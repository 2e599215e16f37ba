//! Borrowing: each population's trend turns into that of all of them.

use super::ages::Ages;
use super::learning::{Learned, Trend};
use super::mixture::finite_or_zero;
use super::variances::Variances;
use super::{MEMORY, PERSISTENCE};
use crate::numerics::order::median;
use std::collections::BTreeMap;

/// How much faster a population moves for each year by which its life expectancy trails the median.
const CATCH_UP: f64 = 0.04;

/// Beyond such a lag, or lead, the populations are too unlike for the rule to have been tried.
const LONGEST_LAG: f64 = 15.0;

/// Slopes are pooled at single ages up to this one.
const OLDEST_POOLED: usize = 110;

/// Medians over the populations. The slopes of log rates are by single age.
pub struct Pool {
    recent: Trend,
    long_run: Trend,
    expectancy: f64,
}

impl Pool {
    pub fn new(learned: &[Learned]) -> Self {
        let middle =
            |of: &dyn Fn(&Learned) -> Option<f64>| median(learned.iter().filter_map(of).collect());
        let pooled = |trend: fn(&Learned) -> &Trend| {
            let at_age = |age: usize| {
                middle(&|one| {
                    Some(trend(one).log_rates[one.history.ages.class_of(age as f64 + 0.5)?])
                })
            };
            Trend {
                parameters: learned[0]
                    .model
                    .space
                    .each(|i| middle(&|one| Some(trend(one).parameters[i]))),
                log_rates: (0..=OLDEST_POOLED).map(at_age).collect(),
                expectancy: middle(&|one| Some(trend(one).expectancy)),
            }
        };
        Pool {
            recent: pooled(|one| &one.recent),
            long_run: pooled(|one| &one.long_run),
            expectancy: middle(&|one| Some(one.start_expectancy)),
        }
    }

    /// The log rates of the last year and of each one after it. A year's change is the mean of two:
    /// that of the mixture as its parameters drift, and that of each age's own slope.
    pub fn carry_forward(&self, one: &Learned, horizon: usize) -> Vec<Vec<f64>> {
        let (ages, model) = (&one.history.ages, &one.model);
        let lag = (self.expectancy - one.start_expectancy).clamp(-LONGEST_LAG, LONGEST_LAG);
        // There is no catching up with a decline.
        let pace = if self.recent.expectancy > 0.0 { (CATCH_UP * lag).exp() } else { 1.0 };
        let [recent, long_run] = [&self.recent, &self.long_run].map(|trend| by_class(trend, ages));

        let (mut theta, mut future) = (one.start_theta, vec![one.start.clone()]);
        let mut log_hazards = model.log_hazards(ages);
        let mut hazards = log_hazards(&theta);
        for year in 1..=horizon {
            let (fast, slow) = (MEMORY.powi(year as i32), PERSISTENCE.powi(year as i32));
            let blend = |own: f64, recent: f64, long_run: f64| {
                long_run + slow * (pace * recent - long_run) + fast * (own - recent)
            };
            let drift = |i: usize| {
                blend(
                    one.recent.parameters[i],
                    self.recent.parameters[i],
                    self.long_run.parameters[i],
                )
            };
            theta = model.space.clamped(&model.space.each(|i| theta[i] + drift(i)));
            let before = std::mem::replace(&mut hazards, log_hazards(&theta));
            let next = |i: usize| {
                let by_age = blend(one.recent.log_rates[i], recent[i], long_run[i]);
                let change = 0.5 * (finite_or_zero(hazards[i] - before[i]) + by_age);
                future[year - 1][i] + if change > 0.0 { fast * change } else { change }
            };
            future.push((0..ages.classes()).map(next).collect());
        }
        future
    }

    /// The sexes of a family have the same errors of trend, or their paths would drift apart.
    pub fn variances(
        &self,
        learned: &[Learned],
        family: impl Fn(usize) -> usize,
    ) -> Vec<Variances> {
        let mut families: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        (0..learned.len()).for_each(|i| families.entry(family(i)).or_default().push(i));
        let of_population = |one: &Learned| {
            let progress = 0.5 * (one.long_run.expectancy + self.long_run.expectancy);
            Variances::new(one.volatility, -one.history.times()[0], progress, families.len())
        };
        let mut all: Vec<Variances> = learned.iter().map(of_population).collect();
        for members in families.values() {
            let mean = |of: fn(&Variances) -> f64| {
                members.iter().map(|&i| of(&all[i])).sum::<f64>() / members.len() as f64
            };
            let (drift, trend) = (mean(|own| own.drift), mean(|own| own.trend));
            members.iter().for_each(|&i| all[i] = Variances { drift, trend, ..all[i] });
        }
        all
    }
}

fn by_class(pooled: &Trend, ages: &Ages) -> Vec<f64> {
    (0..ages.classes())
        .map(|i| pooled.log_rates[(ages.middle(i) as usize).min(OLDEST_POOLED)])
        .collect()
}

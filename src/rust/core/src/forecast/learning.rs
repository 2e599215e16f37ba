//! What is estimated from a population's own years: its jump-off rates, trends and volatility.

use super::ages::{Survival, rates_of};
use super::history::{History, Observed};
use super::mixture::HeldMixture;
use super::slopes::{rate_slopes, robust_slope};
use super::smoothing::{smooth_log_rates, smooth_sparse_log_rates};
use super::variances::Volatility;
use super::{MEMORY, RECENT_YEARS};
use crate::error::Result;
use crate::models::parameters::Vector;
use crate::numerics::special::search::root;
use crate::series::Member;

/// Yearly changes.
pub struct Changes {
    pub parameters: Vector,
    pub log_rates: Vec<f64>,
    pub expectancy: f64,
}

pub struct Learned {
    pub history: History,
    pub model: HeldMixture,
    /// The fit of each year.
    pub thetas: Vec<Vector>,
    pub volatility: Volatility,
    pub recent: Changes,
    pub long_run: Changes,
    pub start: Start,
}

/// The last year, smoothed.
pub struct Start {
    pub log_rates: Vec<f64>,
    pub theta: Vector,
    pub expectancy: f64,
}

pub fn learn(members: &[Member]) -> Result<Learned> {
    let history = History::new(members)?;
    let model = HeldMixture::new(&members[0].settings)?;
    let (times, expectancies) = (history.times(), history.expectancies());
    let volatility = Volatility::of(&times, &expectancies, history.sampling_variance());
    let [recent, long_run] = weights(&times).map(|weights| Changes {
        parameters: Vector::default(),
        log_rates: rate_slopes(&history, &weights),
        expectancy: robust_slope(&times, &expectancies, &weights),
    });
    let start = start(&history, [&recent.log_rates, &long_run.log_rates], volatility)?;
    Ok(Learned { history, model, thetas: Vec::new(), volatility, recent, long_run, start })
}

/// The weights of the years in the recent trend, and in the long-run one.
fn weights(times: &[f64]) -> [Vec<f64>; 2] {
    [MEMORY, 1.0].map(|decay| times.iter().map(|t| decay.powf(-t)).collect())
}

impl Learned {
    /// Fills in the mixture's parameters, which the world's trend does without.
    pub fn with_fits(mut self, members: &[Member]) -> Result<Self> {
        let (history, model, times) = (&self.history, &self.model, self.history.times());
        let rates = rates_of(&self.start.log_rates);
        let start = model.fit(&history.ages.table(&rates), None)?;
        // From one start, all years keep to the same optimum.
        let fit = |(member, year): (&Member, &Observed)| match year.own_expectancy {
            None => model.fit(&member.table, Some(&start)),
            Some(_) => model.fit(&history.ages.table(&year.rates), Some(&start)),
        };
        self.thetas = members.iter().zip(&history.years).map(fit).collect::<Result<_>>()?;
        self.start.theta = start;
        let path = |i: usize| self.thetas.iter().map(|theta| theta[i]).collect::<Vec<_>>();
        [self.recent.parameters, self.long_run.parameters] = weights(&times)
            .map(|weights| model.space.each(|i| robust_slope(&times, &path(i), &weights)));
        Ok(self)
    }
}

/// The deaths of the years after `since`, and the exposure that would have given them at the last
/// year's rates.
pub fn carried_forward(history: &History, since: f64, slopes: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let times = history.times();
    let totals = |class: usize| {
        let years = history.years.iter().zip(&times).filter(|(_, t)| **t > since);
        let exposure =
            years.clone().map(|(year, t)| year.exposure[class] * (slopes[class] * t).exp());
        (years.map(|(year, _)| year.deaths(class)).sum::<f64>(), exposure.sum::<f64>())
    };
    (0..slopes.len()).map(totals).unzip()
}

fn start(
    history: &History,
    [recent, long_run]: [&[f64]; 2],
    volatility: Volatility,
) -> Result<Start> {
    let ages = &history.ages;
    let (deaths, exposure) = carried_forward(history, f64::NEG_INFINITY, long_run);
    let usual = smooth_sparse_log_rates(ages, deaths, &exposure);

    // The rates are shrunk to those of all years, by a prior of one death in each class.
    let (mut deaths, mut exposure) = carried_forward(history, -(RECENT_YEARS as f64), recent);
    for class in 0..ages.classes() {
        deaths[class] += 1.0;
        exposure[class] += (-usual[class]).exp();
    }
    let smooth = smooth_log_rates(ages, &deaths, &exposure);

    // Of the last year's departure from the smoothed rates, the permanent share is kept.
    let rates = rates_of(&smooth);
    let survival = Survival::near(&ages.life_table(&rates)?);
    let shifted = |shift: f64| {
        let factor = shift.exp();
        survival.expectancy(0, |class| rates[class] * factor)
    };
    let target =
        shifted(0.0) + volatility.permanent_share() * (history.last().expectancy - shifted(0.0));
    let shift = root(|shift| shifted(shift) - target, -3.0, 3.0, 1e-12);
    let shift = if shift.is_finite() { shift } else { 0.0 };
    let log_rates: Vec<f64> = smooth.iter().map(|log_rate| log_rate + shift).collect();
    Ok(Start { log_rates, theta: Vector::default(), expectancy: shifted(shift) })
}

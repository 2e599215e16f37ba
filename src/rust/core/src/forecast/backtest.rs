//! Forecasts from one origin, set against what happened.

use super::baselines::{Baseline, common_trend, drift_and_constant_gain, lee_carter_and_miller};
use super::central::{Population, Trend, each_population, learn_all, project};
use super::history::{History, Observed};
use super::projection::Projection;
use super::uncertainty::{End, ends_of};
use super::world::Standard;
use crate::error::Result;
use crate::numerics::dense::{add_multiple, mean};
use crate::numerics::workers::Workers;
use crate::series::Member;

/// The observed rates of older ages are mostly noise, or a closing curve's.
const OLDEST_COMPARED: f64 = 95.0;

pub struct Case {
    pub population: usize,
    pub time: f64,
    pub method: &'static str,
    pub observed: f64,
    /// Life expectancy, and then the lower and upper end at each level.
    pub expectancy: Vec<f64>,
    /// The mean absolute error over the classes.
    pub log_rate_error: f64,
}

/// `targets` has each population's later years, which no method sees. They set its horizon.
pub fn backtest(
    populations: &[Population],
    targets: &[&[Member]],
    trend: Trend,
    levels: &[f64],
    workers: &Workers,
) -> Result<Vec<Case>> {
    let learned = learn_all(populations, trend == Trend::Series, workers)?;
    let histories: Vec<&History> = learned.iter().map(|one| &one.history).collect();
    let far_enough = |i: usize| {
        let ahead = targets[i].last().map_or(1.0, |last| last.time - histories[i].origin());
        Population { horizon: ahead.ceil() as usize, ..populations[i] }
    };
    let populations: Vec<Population> = (0..populations.len()).map(far_enough).collect();
    let (projections, ends) = (project(&populations, &learned, trend, workers)?, ends_of(levels));
    let common = common_trend(&histories)?;
    let cases_of = |population: usize| -> Result<Vec<Case>> {
        let (history, projection) = (histories[population], &projections[population]);
        let standard = Standard::new(populations[population].world, &history.ages)?;
        let [drift, constant] = drift_and_constant_gain(&learned[population], &standard)?;
        let ([carter, miller], mut cases) = (lee_carter_and_miller(history)?, Vec::new());
        for target in targets[population] {
            let (observed, ahead) = (history.observe(target)?, target.time - history.last().time);
            let of = |baseline: &Baseline| {
                (baseline.expectancy(ahead, levels), baseline.log_rates(ahead))
            };
            let methods = [
                ("mixture", at_date(projection, target.time, &ends)?),
                ("lee_carter", of(&carter)),
                ("lee_miller", of(&miller)),
                ("common_trend", of(&common[population])),
                ("e0_drift", of(&drift)),
                ("constant_gain", of(&constant)),
            ];
            cases.extend(methods.map(|(method, (expectancy, log_rates))| Case {
                population,
                time: target.time,
                method,
                observed: observed.own_expectancy.unwrap_or(observed.expectancy),
                expectancy,
                log_rate_error: mean_error(&history.ages.limits, &observed, &log_rates),
            }));
        }
        Ok(cases)
    };
    Ok(each_population(&populations, workers, cases_of)?.into_iter().flatten().collect())
}

/// Life expectancy with its `ends`, and the log rates, interpolated between the forecast's years.
fn at_date(projection: &Projection, time: f64, ends: &[End]) -> Result<(Vec<f64>, Vec<f64>)> {
    let ahead = (time - projection.origin).max(1.0);
    let (mut expectancy, mut log_rates) =
        (vec![0.0; 1 + ends.len()], vec![0.0; projection.ages.classes()]);
    for year in ahead as usize..=ahead.ceil() as usize {
        let weight = 1.0 - (ahead - year as f64).abs();
        let logs: Vec<f64> = projection.rates[year - 1].iter().map(|rate| rate.ln()).collect();
        let mut own = Vec::new();
        projection.year(year)?.add_estimates(&[], ends, &mut own);
        add_multiple(&mut expectancy, weight, &own);
        add_multiple(&mut log_rates, weight, &logs);
    }
    Ok((expectancy, log_rates))
}

fn mean_error(limits: &[f64], observed: &Observed, log_rates: &[f64]) -> f64 {
    let truth = observed.log_rates();
    let compared =
        (0..truth.len()).filter(|&i| limits[i] < OLDEST_COMPARED && observed.exposure[i] > 0.0);
    mean(compared.map(|i| (log_rates[i] - truth[i]).abs()))
}

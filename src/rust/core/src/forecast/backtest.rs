//! Forecasts from one origin, set against what happened.

use super::baselines::{Baseline, common_trend, lee_carter_and_miller};
use super::central::{Population, forecast};
use super::history::{History, Observed};
use super::intervals::ends_of;
use crate::error::Result;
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

/// `targets` has each population's later years, which no method sees.
pub fn backtest(
    populations: &[Population],
    targets: &[&[Member]],
    levels: &[f64],
    workers: &Workers,
) -> Result<Vec<Case>> {
    let (forecasts, ends) = (forecast(populations, workers)?, ends_of(levels));
    let histories: Vec<History> =
        populations.iter().map(|one| History::new(one.members)).collect::<Result<_>>()?;
    let common = common_trend(&histories)?;
    let cases_of = |population: usize| -> Result<Vec<Case>> {
        let (history, projection) = (&histories[population], &forecasts[population].projection);
        let ([carter, miller], mut cases) = (lee_carter_and_miller(history)?, Vec::new());
        for target in targets[population] {
            let (observed, ahead) =
                (Observed::new(target, &history.ages)?, target.time - projection.origin);
            let of = |baseline: &Baseline| {
                (baseline.expectancy(ahead, levels), baseline.log_rates(ahead))
            };
            let own = (
                projection.estimates(ahead as usize, &ends)?.swap_remove(0),
                projection.rates[ahead as usize - 1].iter().map(|rate| rate.ln()).collect(),
            );
            let methods = [
                ("mixture", own),
                ("lee_carter", of(&carter)),
                ("lee_miller", of(&miller)),
                ("common_trend", of(&common[population])),
            ];
            cases.extend(methods.map(|(method, (expectancy, log_rates))| Case {
                population,
                time: target.time,
                method,
                observed: observed.expectancy,
                expectancy,
                log_rate_error: mean_error(&history.ages.limits, &observed, &log_rates),
            }));
        }
        Ok(cases)
    };
    let cases = workers.each(populations.len(), |i, signals| {
        signals.check()?;
        Ok(populations[i].named(cases_of(i)))
    })?;
    Ok(cases.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn mean_error(limits: &[f64], observed: &Observed, log_rates: &[f64]) -> f64 {
    let truth = observed.log_rates();
    let compared =
        (0..truth.len()).filter(|&i| limits[i] < OLDEST_COMPARED && observed.exposure[i] > 0.0);
    compared.clone().map(|i| (log_rates[i] - truth[i]).abs()).sum::<f64>() / compared.count() as f64
}

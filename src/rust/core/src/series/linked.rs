//! Tables that depend on each other, through shared parameters or smoothing over time.

use super::each::Member;
use super::shared::{Group, Held};
use super::smoothing::{Smoother, Ties};
use crate::error::{Error, Result};
use crate::estimation::optimiser::{Climb, Ending};
use crate::fit::{Fit, Problem, Settings};
use crate::numerics::workers::{Signals, Workers, in_parallel};
use rayon::prelude::*;
use std::ops::Range;

pub struct Links {
    /// The tables that have parameters in common; none if nothing is shared.
    pub groups: Vec<Group>,
    /// The runs of tables that are smoothed together, each in the order of time; none if there is
    /// no smoothing.
    pub populations: Vec<(Range<usize>, Ties)>,
}

#[derive(Default)]
pub struct LinkedFit {
    /// A table that cannot be fitted has its error in its place.
    pub fits: Vec<Result<Fit>>,
    /// For each table, the log-likelihood that it loses by sharing, before any smoothing.
    pub costs: Vec<Option<f64>>,
    /// For each group, the values of [`super::shared::Estimate`], and whether they converged.
    pub shared: Vec<(Vec<f64>, bool)>,
    /// For each smoothed population.
    pub strengths: Vec<f64>,
}

/// One table at its optima, before smoothing.
struct Solved {
    problem: Problem,
    optima: Vec<Climb>,
    trace: Vec<f64>,
    cost: Option<f64>,
}

impl Solved {
    fn new(member: &Member, held: Result<Held>) -> Result<Self> {
        let Held { settings, mut optima, free_value } = held?;
        let (mut problem, mut trace) = (Problem::new(&settings, &member.table)?, Vec::new());
        if optima.is_empty() {
            (optima, trace) = problem.solve(&settings)?;
        } else if settings.em {
            let start = Some(problem.likelihood.space.to_natural(&optima[0].at));
            trace = problem.solve(&Settings { start, ..settings })?.1;
        }
        let cost = free_value.map(|free| problem.weight() * (free - optima[0].value).max(0.0));
        Ok(Solved { problem, optima, trace, cost })
    }
}

/// Puts each year's smoothed fit before its own optima, and returns the strength.
fn smooth(
    members: &[Member],
    years: &mut [Result<Solved>],
    ties: Ties,
    signals: &Signals,
) -> Result<f64> {
    // A table that failed is a gap in the years.
    let fitted = members.iter().zip(&*years).filter(|(_, year)| year.is_ok());
    let times: Vec<f64> = fitted.map(|(member, _)| member.time).collect();
    if times.is_empty() {
        return Ok(f64::NAN);
    }
    let candidates = years.iter().flatten().map(|year| year.optima.clone()).collect();
    let problems = years.iter_mut().flatten().map(|year| &mut year.problem);
    let mut smoother = Smoother::new(problems, &times, ties, signals);
    let (path, strength) = (smoother.smooth(candidates)?, smoother.strength());
    for (year, top) in years.iter_mut().filter(|year| year.is_ok()).zip(path) {
        match year {
            Ok(year) if top.ending != Ending::Failed => {
                year.optima.insert(0, top);
                year.trace.clear();
            }
            _ => *year = Err(Error::NoOptimum),
        }
    }
    Ok(strength)
}

/// The shared values come from the unsmoothed tables; the other parameters are then smoothed.
pub fn fit_linked(members: &[Member], links: &Links, workers: &Workers) -> Result<LinkedFit> {
    workers.run(|signals| {
        let alone = |settings| Ok(Held { settings, optima: Vec::new(), free_value: None });
        let mut held: Vec<_> =
            members.iter().map(|member| alone(member.settings.clone())).collect();
        let estimates =
            in_parallel(links.groups.len(), |k| links.groups[k].estimate(members, signals));
        let mut shared = Vec::new();
        for (group, estimate) in links.groups.iter().zip(estimates?) {
            group.tables.iter().zip(estimate.tables).for_each(|(&t, own)| held[t] = own);
            shared.push((estimate.values, estimate.converged));
        }

        let runs: Vec<(Range<usize>, Option<Ties>)> = match links.populations.is_empty() {
            true => (0..members.len()).map(|t| (t..t + 1, None)).collect(),
            false => {
                links.populations.iter().map(|(years, ties)| (years.clone(), Some(*ties))).collect()
            }
        };
        let mut held = held.into_iter();
        let jobs: Vec<Vec<_>> =
            runs.iter().map(|run| held.by_ref().take(run.0.len()).collect()).collect();
        let finished = runs.into_par_iter().zip(jobs).map(|((run, ties), held)| {
            let solve = |(member, held)| signals.tick().map(|()| Solved::new(member, held));
            let mut solved =
                members[run.clone()].iter().zip(held).map(solve).collect::<Result<Vec<_>>>()?;
            let strength =
                ties.map(|ties| smooth(&members[run], &mut solved, ties, signals)).transpose()?;
            let costs: Vec<_> = solved.iter().map(|table| table.as_ref().ok()?.cost).collect();
            let report = |mut own: Solved| own.problem.report(&own.optima, &own.trace);
            let fits: Vec<_> = solved.into_iter().map(|table| table.map(report)).collect();
            Ok((fits, costs, strength))
        });
        let mut all = LinkedFit { shared, ..LinkedFit::default() };
        for (fits, costs, strength) in finished.collect::<Result<Vec<_>>>()? {
            all.fits.extend(fits);
            all.costs.extend(costs);
            all.strengths.extend(strength);
        }
        Ok(all)
    })
}

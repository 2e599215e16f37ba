//! Tables with some parameters in common: their joint fit, and what it costs each of them.

use super::joint::{Joint, Part, holding};
use super::search::{best_shared, from_start};
use crate::error::{Error, Result};
use crate::estimation::optimiser::{Climb, Ending, Goal, climb};
use crate::fit::{Problem, Settings};
use crate::inference::resampling::Resampled;
use crate::models::parameters::{MOST, Vector};
use crate::numerics::workers::{Signals, in_parallel};
use crate::series::each::Member;

/// A hundredth of a standard error costs this much log-likelihood.
const REPLICATE_TOLERANCE: f64 = 5e-5;

pub struct Group {
    /// Positions among the members.
    pub tables: Vec<usize>,
    /// Positions among the parameters.
    pub terms: Vec<usize>,
    /// The shared values, on the natural scale, if they are given and not to be estimated.
    pub given: Option<Vector>,
}

/// A table under the shared values.
pub struct Held {
    pub settings: Settings,
    /// The joint fit first; none if the table has yet to be searched.
    pub optima: Vec<Climb>,
    /// Its best log-likelihood per 100,000 deaths with nothing shared, if it can be fitted so.
    pub free_value: Option<f64>,
}

pub struct Estimate {
    /// On the natural scale; NaN for the other parameters, and for all if there is no estimate.
    pub values: Vec<f64>,
    pub converged: bool,
    pub tables: Vec<Result<Held>>,
}

fn free_fit(member: &Member) -> Result<(Part, Vec<Climb>)> {
    let mut problem = Problem::new(&member.settings, &member.table)?;
    let optima = problem.solve(&Settings { em: false, ..member.settings.clone() })?.0;
    Ok((Part::new(problem), optima))
}

/// The search can miss the free optimum that lies beside the joint one.
fn free_value(part: &Part, free: &Climb, joint: &Climb) -> f64 {
    if joint.value > free.value {
        climb(part.load(&mut None), &joint.at, Goal::WARM).value
    } else {
        free.value
    }
}

impl Group {
    /// A table that cannot be fitted on its own fails, unless the values are given.
    pub fn estimate(&self, members: &[Member], signals: &Signals) -> Result<Estimate> {
        let fit = |i: usize| signals.tick().map(|()| free_fit(&members[self.tables[i]]));
        let fits = in_parallel(self.tables.len(), fit)?;
        let (parts, free): (Vec<_>, Vec<_>) =
            fits.iter().flatten().map(|(part, optima)| (part, &optima[..])).unzip();
        let (joint, settings) =
            (Joint::new(parts, &self.terms, signals), &members[self.tables[0]].settings);
        let solution = match settings.start {
            _ if self.given.is_some() || free.is_empty() => None,
            Some(start) => Some(from_start(&joint, &start)?),
            None => best_shared(&joint, &free)?,
        };
        let shared = solution.as_ref().map(|found| joint.space().to_natural(&found.profile.shared));
        let shared = self.given.or(shared);
        let value =
            |i: usize| shared.filter(|_| self.terms.contains(&i)).map_or(f64::NAN, |s| s[i]);
        let values: Vec<f64> =
            (0..settings.build_model(&[])?.parameters().len()).map(value).collect();
        let converged = solution.as_ref().map_or(shared.is_some(), |found| found.profile.converged);

        let mut optima = solution.map_or_else(Vec::new, |found| found.optima).into_iter();
        let tables = self.tables.iter().zip(&fits).map(|(&t, fit)| {
            if self.given.is_some() {
                let free_value = fit.as_ref().ok().map(|(_, free)| free[0].value);
                let settings = members[t].settings.holding(&values);
                return Ok(Held { settings, optima: Vec::new(), free_value });
            }
            let (part, free) = fit.as_ref().map_err(Error::clone)?;
            let optima = optima.next().ok_or(Error::NoOptimum)?;
            // What a table cannot see stays as the model holds it.
            let seen =
                |(i, &value): (usize, &f64)| if part.space.is_free(i) { value } else { f64::NAN };
            let held: Vec<f64> = values.iter().enumerate().map(seen).collect();
            let free_value = Some(free_value(part, &free[0], &optima[0]));
            Ok(Held { settings: members[t].settings.holding(&held), optima, free_value })
        });
        Ok(Estimate { tables: tables.collect(), values, converged })
    }
}

/// Working memory that estimates a group's shared values again on resampled tables.
pub struct Refit<'a> {
    group: &'a Group,
    parts: Vec<Part>,
}

impl<'a> Refit<'a> {
    /// The `members` have the shared parameters free.
    pub fn new(members: &[Member], group: &'a Group) -> Result<Self> {
        let part =
            |&t: &usize| Problem::new(&members[t].settings, &members[t].table).map(Part::new);
        Ok(Refit { group, parts: group.tables.iter().map(part).collect::<Result<_>>()? })
    }

    /// Climbs from `tops` and leaves the result there, with the shared values held in `tables`.
    pub fn run(
        &mut self,
        tables: &mut [Resampled],
        tops: &mut [Climb],
        signals: &Signals,
    ) -> Result<()> {
        let Group { tables: own, terms, .. } = self.group;
        for (part, &t) in self.parts.iter_mut().zip(own) {
            let likelihood = &tables[t].problem.likelihood;
            part.data.clone_from(&likelihood.data);
            part.prior = likelihood.prior;
        }
        let joint =
            Joint { threaded: false, ..Joint::new(self.parts.iter().collect(), terms, signals) };
        let seen_by = |i: usize| self.parts.iter().position(|part| part.space.is_free(i));
        let shared: [f64; MOST] = std::array::from_fn(|i| tops[own[seen_by(i).unwrap_or(0)]].at[i]);
        let tolerance = REPLICATE_TOLERANCE / joint.weights.iter().sum::<f64>();
        let start = joint.profile(&shared, Goal::WARM, |k| [tops[own[k]].at])?;
        let end = joint.climb(start, tolerance.max(1e-9), &[], 0.0)?.expect("no optimum was known");
        for ((part, table), &t) in self.parts.iter().zip(&end.tables).zip(own) {
            tables[t].problem.likelihood.space = holding(&part.space, terms, &end.shared);
            tops[t] = if end.converged {
                table.top
            } else {
                Climb { ending: Ending::Failed, ..table.top }
            };
        }
        Ok(())
    }
}

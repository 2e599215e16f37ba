//! Bootstrap replicates of every table of a series.

use super::each::Member;
use super::linked::Links;
use super::shared::Refit;
use super::smoothing::Smoother;
use crate::error::Result;
use crate::estimation::optimiser::{Climb, Ending};
use crate::inference::bootstrap::{Replicate, Request, replicate, replicate_at};
use crate::inference::candidates::candidates;
use crate::inference::resampling::Resampled;
use crate::numerics::workers::{Workers, stream};

/// In scaled units; far below the spread of the replicates.
const REPLICATE_TOLERANCE: f64 = 1e-3;

/// The replicates of each member. `requests` has one for each.
pub fn bootstrap_each(
    members: &[Member],
    requests: &[Request],
    workers: &Workers,
) -> Result<Vec<Vec<Option<Replicate>>>> {
    workers.each(members.len(), |i, signals| {
        let (Member { settings, table, .. }, request) = (&members[i], &requests[i]);
        let candidates = candidates(settings, table, request.optima, request.by_poisson)?;
        let mut resampled = Resampled::new(settings, table)?;
        let mut draw = |index| replicate(&mut resampled, request, &candidates, index);
        let one = |index| signals.tick().map(|()| draw(index));
        (0..request.times).map(one).collect()
    })
}

/// As [`bootstrap_each`] for linked tables: all are redrawn, and then estimated together again.
pub fn bootstrap_linked(
    members: &[Member],
    requests: &[Request],
    links: &Links,
    workers: &Workers,
) -> Result<Vec<Vec<Option<Replicate>>>> {
    let memory = || -> Result<_> {
        let tables = members.iter().map(|member| Resampled::new(&member.settings, &member.table));
        let refits = links.groups.iter().map(|group| Refit::new(members, group));
        Ok((tables.collect::<Result<Vec<_>>>()?, refits.collect::<Result<Vec<_>>>()?))
    };
    let by_replicate = workers.map(requests[0].times, memory, |memory, index, signals| {
        let (tables, refits) = memory;
        let (mut tops, mut usable) = (Vec::new(), true);
        for (table, request) in tables.iter_mut().zip(requests) {
            signals.tick()?;
            usable &= table.redraw(request.by_poisson, &mut stream(request.seed, index));
            let at = request.optima[0];
            let links = table.problem.likelihood.space.links;
            let at = std::array::from_fn(|i| links[i].to_working(at[i]));
            tops.push(Climb { at, value: f64::NAN, steps: 0, ending: Ending::OutOfSteps });
        }
        if !usable {
            return Ok(vec![None; tables.len()]);
        }
        for refit in refits {
            refit.run(tables, &mut tops, signals)?;
        }
        for (years, ties) in &links.populations {
            let times: Vec<f64> = members[years.clone()].iter().map(|member| member.time).collect();
            let problems = tables[years.clone()].iter_mut().map(|year| &mut year.problem);
            let mut smoother = Smoother::new(problems, &times, *ties, signals);
            smoother.settle(&mut tops[years.clone()], REPLICATE_TOLERANCE)?;
        }
        let replicates =
            tables.iter().zip(&tops).map(|(table, top)| replicate_at(&table.problem, top));
        Ok(replicates.collect::<Vec<_>>())
    })?;
    let mut by_table = vec![Vec::with_capacity(by_replicate.len()); members.len()];
    for replicates in by_replicate {
        by_table.iter_mut().zip(replicates).for_each(|(own, one)| own.push(one));
    }
    Ok(by_table)
}

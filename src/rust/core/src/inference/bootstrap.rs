//! Bootstrap replicates. Each climbs from the fit's own optimum, and from the candidates that
//! may be higher. If a rival is within reach, it searches again where deaths are few or its own
//! climb fails.

use crate::error::Result;
use crate::estimation::optimiser::{Climb, Goal, climb_and_watch};
use crate::estimation::search::search;
use crate::fit::{Problem, Settings};
use crate::inference::candidates::{Candidate, best_rival, candidates, is_usable};
use crate::inference::resampling::Resampled;
use crate::inference::rivals::has_few_deaths;
use crate::models::parameters::Vector;
use crate::numerics::workers::{Workers, stream};
use crate::table::Table;

/// In log-likelihood for the real deaths. A step that promises less is shorter than a tenth of a
/// standard error, and leaves an error of about the square of that.
const TOLERANCE: f64 = 5e-3;
/// Ends closer than this many scaled units are the same optimum.
const SAME: f64 = 0.05;

pub struct Request<'a> {
    pub times: usize,
    pub seed: u64,
    /// Poisson counts in place of multinomial shares.
    pub by_poisson: bool,
    /// The fit and then its rivals, on the natural scale.
    pub optima: &'a [Vector],
}

#[derive(Clone, Debug)]
pub struct Replicate {
    /// In the order of [`statistic_names`].
    pub statistics: Vec<f64>,
    /// Whether it ended on another optimum than the one that the fit's own leads to.
    pub rival_won: bool,
}

fn first_age(problem: &Problem) -> f64 {
    problem.likelihood.data.grid.limits()[0]
}

pub fn statistic_names(problem: &Problem, theta: &Vector) -> Vec<String> {
    let mut names: Vec<String> = problem.model.parameters().iter().map(|p| p.name.into()).collect();
    names.push("e0".into());
    names.extend((first_age(problem) > 0.0).then(|| format!("e{}", first_age(problem))));
    for index in ["e0", "mode", "share"] {
        names.extend(
            problem
                .model
                .components(theta)
                .iter()
                .map(|part| format!("{index}_{}", part.role.name())),
        );
    }
    names
}

pub fn statistics(problem: &Problem, theta: &Vector) -> Vec<f64> {
    let (lifetime, parts) = (problem.model.lifetime(theta), problem.model.components(theta));
    let mut values = theta[..problem.likelihood.space.size].to_vec();
    values.push(lifetime.mean_age_at_death());
    values.extend((first_age(problem) > 0.0).then(|| lifetime.life_expectancy(first_age(problem))));
    values.extend(parts.iter().map(|part| part.share * part.moments.mean));
    values.extend(parts.iter().map(|part| part.mode));
    values.extend(parts.iter().map(|part| part.share));
    values
}

/// The replicate that ended at `top`, unless it failed or its components changed places.
pub fn replicate_at(problem: &Problem, top: &Climb) -> Option<Replicate> {
    is_usable(problem, top).then(|| {
        let theta = problem.likelihood.space.to_natural(&top.at);
        Replicate { statistics: statistics(problem, &theta), rival_won: false }
    })
}

/// Replicate number `index`. `candidates` are from [`candidates`].
pub fn replicate(
    resampled: &mut Resampled,
    request: &Request,
    candidates: &[Candidate],
    index: usize,
) -> Option<Replicate> {
    if !resampled.redraw(request.by_poisson, &mut stream(request.seed, index)) {
        return None;
    }
    let problem = &mut resampled.problem;
    let goal = Goal { tolerance: TOLERANCE / problem.weight(), ..Goal::WARM };
    let (start, mut path) = (problem.working(&request.optima[0]), Vec::with_capacity(16));
    let own = climb_and_watch(&mut problem.likelihood, &start, goal, |point| path.push(*point));
    let rival = if candidates.is_empty() {
        None
    } else if is_usable(problem, &own) && !has_few_deaths(problem) {
        path.push(own);
        best_rival(problem, candidates, path, own.value, goal)
    } else {
        let best = search(&*problem.model, &mut problem.likelihood, &[]).first().copied();
        let beats_own = |best: &Climb| best.value > own.value || !is_usable(problem, &own);
        best.filter(|best| is_usable(problem, best) && beats_own(best))
    };
    let Some(best) = rival else { return replicate_at(problem, &own) };
    let is_other = problem.likelihood.space.distance(&best.at, &own.at) > SAME;
    let rival_won = is_other && best.value > own.value + goal.tolerance;
    replicate_at(problem, &best).map(|replicate| Replicate { rival_won, ..replicate })
}

/// `None` stands for a replicate that failed.
pub fn bootstrap(
    settings: &Settings,
    table: &Table,
    request: &Request,
    workers: &Workers,
) -> Result<Vec<Option<Replicate>>> {
    let memory = || Resampled::new(settings, table);
    let candidates = candidates(settings, table, request.optima, request.by_poisson)?;
    workers.map(request.times, memory, |resampled, index, signals| {
        signals.tick().map(|()| replicate(resampled, request, &candidates, index))
    })
}

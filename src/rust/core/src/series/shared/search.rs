//! The search for the best shared values.
//!
//! Many starts are climbed on a sample of the tables. Those that may be the best are climbed on all
//! of them. Last, each table is searched again, as it may have a better optimum of its own there.

use super::joint::{Joint, Profile};
use crate::error::Result;
use crate::estimation::optimiser::{Climb, Goal};
use crate::estimation::search::search;
use crate::models::parameters::Vector;

const SAMPLE_SIZE: usize = 24;
/// Of the tables' own optima, so many of the most promising serve as starts.
const OWN_STARTS: usize = 6;
const MOST_FINALISTS: usize = 4;
const MOST_ROUNDS: usize = 8;
/// Promised rises of the mean log-likelihood at which a rough and a final climb end.
const ROUGH: f64 = 0.01;
const PRECISE: f64 = 1e-9;
/// In scaled units: starts, or the ends of rough climbs, that are closer than this are one.
const SAME: f64 = 0.1;
/// By how much a rough climb may understate a peak, per 100,000 deaths.
const ROUGH_ERROR: f64 = 2.0;

/// The best shared values, and the optima of each table given those, the joint one first.
pub(super) struct Solution {
    pub profile: Profile,
    pub optima: Vec<Vec<Climb>>,
}

/// The profile at `shared`, from each table's free optimum and from the model's first guess.
fn fresh_profile(joint: &Joint, free: &[&[Climb]], shared: &Vector) -> Result<Profile> {
    joint.profile(shared, Goal { tolerance: ROUGH, most_steps: 50, ..Goal::PRECISE }, |t| {
        let part = joint.parts[t];
        [free[t][0].at, part.space.to_working(&part.model.starts(&part.data)[0])]
    })
}

/// Tables at even steps of the cumulated weight, in the order of their free log-likelihoods, with
/// the number of steps that fall on each.
fn sample(joint: &Joint, free: &[&[Climb]]) -> Vec<(usize, f64)> {
    let mut order: Vec<usize> = (0..free.len()).collect();
    if order.len() <= SAMPLE_SIZE {
        return order.into_iter().zip(joint.weights.iter().copied()).collect();
    }
    order.sort_by(|&a, &b| free[a][0].value.total_cmp(&free[b][0].value));
    let (step, mut reached) = (joint.weights.iter().sum::<f64>() / SAMPLE_SIZE as f64, 0.0_f64);
    let steps = order.into_iter().map(|t| {
        let before = reached;
        reached += joint.weights[t] / step;
        (t, reached.round() - before.round())
    });
    steps.filter(|&(_, steps)| steps > 0.0).collect()
}

/// The distinct ends of rough climbs, best first.
fn screen(joint: &Joint, free: &[&[Climb]]) -> Result<Vec<Profile>> {
    let space = joint.space();
    let profiles = |points: &mut dyn Iterator<Item = Vector>| -> Result<Vec<Profile>> {
        let mut found: Vec<Profile> = Vec::new();
        for point in points.map(|point| space.clamped(&point)) {
            if found.iter().all(|old| space.distance(&old.shared, &point) > SAME) {
                found.push(fresh_profile(joint, free, &point)?);
            }
        }
        found.retain(|profile| profile.value.is_finite());
        found.sort_by(|a, b| b.value.total_cmp(&a.value));
        Ok(found)
    };
    // Few tables may agree on an optimum that is the best of none of them.
    let ranks = (SAMPLE_SIZE / free.len()).max(1);
    let own = (0..ranks).flat_map(|rank| free.iter().filter_map(move |optima| optima.get(rank)));
    let mut starts = profiles(&mut own.map(|optimum| optimum.at))?;
    starts.truncate(OWN_STARTS.max(ranks));
    if let Some(best) = starts.first() {
        let middle = free.len() / 2;
        let part = joint.parts[middle];
        let theta = part.space.to_natural(&best.tables[middle].top.at);
        let shapes = part.model.restarts(&theta, &part.data, &part.space);
        starts.extend(profiles(&mut shapes.iter().map(|shape| part.space.to_working(shape)))?);
    }
    let mut ends: Vec<Profile> = Vec::new();
    for start in starts {
        ends.extend(joint.climb(start, ROUGH, &ends, SAME)?);
    }
    ends.sort_by(|a, b| b.value.total_cmp(&a.value));
    Ok(ends)
}

/// Whether `rival` is behind `best` by less than the luck of the sample could explain.
fn may_be_best(joint: &Joint, best: &Profile, rival: &Profile, sampled: bool) -> bool {
    let gap = best.value - rival.value;
    let gaps = best.tables.iter().zip(&rival.tables).map(|(a, b)| a.top.value - b.top.value);
    let variance = if sampled { joint.mean(gaps.map(|own| (own - gap).powi(2))) } else { 0.0 };
    gap < ROUGH_ERROR + 2.5 * (variance / SAMPLE_SIZE as f64).sqrt()
}

/// Climbs to the top, and on from there whenever a table has a better optimum of its own.
fn polish(joint: &Joint, mut profile: Profile) -> Result<Solution> {
    let (space, mut searched_at, mut optima) = (joint.space(), None, Vec::new());
    for round in 1..=MOST_ROUNDS {
        profile = climb_precisely(joint, &profile)?;
        if round == MOST_ROUNDS
            || searched_at.is_some_and(|at| space.distance(&at, &profile.shared) < 1e-3)
        {
            break;
        }
        searched_at = Some(profile.shared);
        optima = joint.each(&profile.shared, |t, likelihood| {
            search(&*joint.parts[t].model, likelihood, &[])
        })?;
        // As in a free fit, components out of order count only if there is no other optimum.
        let better = |t: usize| {
            let (part, top) = (joint.parts[t], &profile.tables[t].top);
            let in_order =
                |end: &Climb| part.model.relabelled(&part.space.to_natural(&end.at)).is_none();
            let rank = |end: &Climb, margin: f64| (in_order(end), end.value + margin);
            optima[t].first().filter(|own| rank(own, 0.0) > rank(top, 1e-4))
        };
        if (0..optima.len()).all(|t| better(t).is_none()) {
            break;
        }
        let start = |t: usize| [better(t).unwrap_or(&profile.tables[t].top).at];
        profile = joint.profile(&profile.shared, Goal::WARM, start)?;
    }
    Ok(Solution::new(joint, profile, optima))
}

fn climb_precisely(joint: &Joint, from: &Profile) -> Result<Profile> {
    let start = joint.moved(from, &from.shared, Goal::WARM)?;
    Ok(joint.climb(start, PRECISE, &[], 0.0)?.expect("no optimum was known"))
}

impl Solution {
    fn new(joint: &Joint, profile: Profile, mut rivals: Vec<Vec<Climb>>) -> Self {
        rivals.resize(joint.parts.len(), Vec::new());
        let tables = joint.parts.iter().zip(&profile.tables).zip(rivals);
        let optima = tables.map(|((part, table), rivals)| {
            let top = table.top;
            let is_other = |rival: &Climb| {
                rival.value < top.value - 1e-4 && part.space.distance(&rival.at, &top.at) > SAME
            };
            std::iter::once(top).chain(rivals.into_iter().filter(is_other)).collect()
        });
        Solution { optima: optima.collect(), profile }
    }
}

/// The optimum nearest to the user's `start`, on the natural scale; there is no search.
pub(super) fn from_start(joint: &Joint, start: &Vector) -> Result<Solution> {
    let own = |t: usize| [joint.parts[t].space.to_working(start)];
    let profile = joint.profile(&joint.space().to_working(start), Goal::PRECISE, own)?;
    Ok(Solution::new(joint, climb_precisely(joint, &profile)?, Vec::new()))
}

/// `free` has the optima of each table on its own. `None` if no shared values suit all tables.
pub(super) fn best_shared(joint: &Joint, free: &[&[Climb]]) -> Result<Option<Solution>> {
    let (chosen, weights): (Vec<usize>, _) = sample(joint, free).into_iter().unzip();
    let parts = chosen.iter().map(|&t| joint.parts[t]).collect();
    let few = Joint { parts, weights, threaded: false, ..*joint };
    let ends = screen(&few, &chosen.iter().map(|&t| free[t]).collect::<Vec<_>>())?;
    let sampled = free.len() > SAMPLE_SIZE;

    let mut finalists: Vec<Profile> = Vec::new();
    let hopeful = ends.iter().filter(|end| may_be_best(&few, &ends[0], end, sampled));
    for end in hopeful.take(MOST_FINALISTS) {
        let start = if sampled { fresh_profile(joint, free, &end.shared)? } else { end.clone() };
        finalists.extend(joint.climb(start, ROUGH, &finalists, SAME)?);
    }
    let highest = finalists.iter().map(|end| end.value).fold(f64::NEG_INFINITY, f64::max);
    let close = finalists.into_iter().filter(|end| end.value > highest - ROUGH_ERROR);
    let solutions = close.map(|end| polish(joint, end)).collect::<Result<Vec<_>>>()?;
    Ok(solutions.into_iter().max_by(|a, b| a.profile.value.total_cmp(&b.profile.value)))
}

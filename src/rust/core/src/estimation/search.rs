//! The search for every optimum of a likelihood that matters.
//!
//! Many starts are climbed on a coarse version of the table, each stopping as soon as it enters a
//! known basin or meets the path of an earlier one. The distinct results are refined on the table
//! itself. Last, the model's ridges are walked for the narrow peaks that a coarse table cannot
//! show.

use crate::estimation::likelihood::{Curvature, Likelihood};
use crate::estimation::optimiser::step::bounded_step;
use crate::estimation::optimiser::{Climb, Ending, Goal, climb, climb_and_watch};
use crate::models::parameters::Vector;
use crate::models::{Model, Ridge};

/// Optima closer than this many scaled units are one.
const SAME: f64 = 0.01;
/// Margins below the best log-likelihood, per 100,000 deaths: a climb that will end lower than the
/// first is given up, and only optima within the second have their surroundings searched.
const HOPELESS: f64 = 300.0;
const NEAR_BEST: f64 = 60.0;
/// By how much a walk's single step may understate a peak.
const WALK_ERROR: f64 = 15.0;

/// On the table itself, a climb within this many scaled units of a higher optimum is on its way
/// there.
pub fn close_basin(model: &dyn Model) -> f64 {
    model.junction().map_or(SAME, |junction| 0.25 * junction)
}

/// The distinct optima that climbs on one likelihood have reached.
pub struct Optima<'a> {
    model: &'a dyn Model,
    likelihood: &'a mut Likelihood,
    found: Vec<Climb>,
}

impl<'a> Optima<'a> {
    pub fn new(model: &'a dyn Model, likelihood: &'a mut Likelihood) -> Self {
        Optima { model, likelihood, found: Vec::with_capacity(16) }
    }

    fn is_ordered(&self, climb: &Climb) -> bool {
        self.model.relabelled(&self.likelihood.space.to_natural(&climb.at)).is_none()
    }

    /// Climbs from a working point. If the components end in the wrong order, it goes on from
    /// the nearest point in the right order.
    pub fn add(&mut self, start: &Vector, goal: Goal) {
        let end = climb(self.likelihood, start, Goal { known: &self.found, ..goal });
        self.keep(end, goal);
    }

    fn keep(&mut self, mut end: Climb, goal: Goal) {
        let (space, goal) = (self.likelihood.space, Goal { known: &self.found, ..goal });
        let is_new = |end: &Climb| matches!(end.ending, Ending::Converged | Ending::OutOfSteps);
        let swapped = is_new(&end).then(|| self.model.relabelled(&space.to_natural(&end.at)));
        if let Some(swapped) = swapped.flatten() {
            let again = climb(self.likelihood, &space.to_working(&swapped), goal);
            if again.ending != Ending::Failed {
                end = Climb { steps: end.steps + again.steps, ..again };
            }
        }
        if !is_new(&end) {
            return;
        }
        // Along a flat valley, climbs stop at different places of the same height.
        let same = |known: &&mut Climb| {
            space.distance(&known.at, &end.at) < SAME || (known.value - end.value).abs() < 1e-5
        };
        match self.found.iter_mut().find(same) {
            Some(known) if end.value > known.value + 1e-7 => *known = end,
            Some(_) => {}
            None => self.found.push(end),
        }
    }

    /// Best first. Optima whose components are out of order count only if there is no other.
    pub fn ranked(&self) -> Vec<Climb> {
        let ordered = self.found.iter().filter(|climb| self.is_ordered(climb));
        let mut ranked: Vec<Climb> = ordered.copied().collect();
        if ranked.is_empty() {
            ranked.clone_from(&self.found);
        }
        ranked.sort_by(|a, b| b.value.total_cmp(&a.value));
        ranked
    }

    fn best_value(&self) -> f64 {
        let ordered = self.found.iter().filter(|climb| self.is_ordered(climb));
        ordered.map(|climb| climb.value).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Climbs roughly from each of the model's starts, and from `extra` ones.
    fn screen(&mut self, extra: &[Vector]) {
        let (space, mut paths) = (self.likelihood.space, Vec::new());
        let basin = self.model.junction().unwrap_or(0.15);
        let rough = Goal { tolerance: 0.02, most_steps: 60, basin, ..Goal::PRECISE };
        for start in self.model.starts(&self.likelihood.data).iter().chain(extra) {
            self.add_unless_on_path(&space.to_working(start), rough, &mut paths);
        }
        let Some(best) = self.ranked().first().map(|best| space.to_natural(&best.at)) else {
            return;
        };
        for start in self.model.restarts(&best, &self.likelihood.data, &space) {
            let floor = self.best_value() - HOPELESS;
            self.add_unless_on_path(&space.to_working(&start), Goal { floor, ..rough }, &mut paths);
        }
    }

    /// As [`Self::add`], but the climb also ends where it meets one of the `paths`, if the
    /// model allows that. Most starts run into one of a few valleys, which are slow to follow.
    fn add_unless_on_path(&mut self, start: &Vector, goal: Goal, paths: &mut Vec<Climb>) {
        if self.model.junction().is_none() {
            return self.add(start, goal);
        }
        let (mut path, along) = (Vec::with_capacity(16), Goal { known: paths, ..goal });
        let end = climb_and_watch(self.likelihood, start, along, |point| path.push(*point));
        if end.ending != Ending::Failed {
            paths.append(&mut path);
        }
        self.keep(end, goal);
    }

    /// Looks around each optimum that is near the best, and again whenever the best improves.
    fn explore(&mut self) {
        let (space, mut visited) = (self.likelihood.space, Vec::<Vector>::new());
        for round in 0..8 {
            let ranked = self.ranked();
            let margin = if round < 3 { NEAR_BEST } else { 1e-9 };
            let near_best =
                ranked.iter().take_while(|optimum| optimum.value > ranked[0].value - margin);
            let is_new = |optimum: &&Climb| {
                let apart = if optimum.value == ranked[0].value { 0.15 } else { 0.5 };
                visited.iter().all(|old| space.distance(old, &optimum.at) > apart)
            };
            let Some(optimum) = near_best.into_iter().find(is_new) else { return };
            visited.push(optimum.at);
            let theta = space.to_natural(&optimum.at);
            for start in self.model.hops(&theta, &self.likelihood.data) {
                let (start, floor) = (space.to_working(&start), self.best_value() - NEAR_BEST);
                // A hop in a parameter that is held leads nowhere.
                if !space.are_within(&start, &optimum.at, SAME) {
                    // The peak that a hop looks for may be very near, as beside a cliff.
                    let basin = (0.6 * close_basin(self.model)).max(2.0 * SAME);
                    self.add(&start, Goal { basin, floor, ..Goal::PRECISE });
                }
            }
            for ridge in self.model.ridges(&theta, &self.likelihood.data, &space) {
                self.walk(&ridge);
            }
        }
    }

    /// Follows a ridge with one step at each stop, and climbs from the peaks that may be the best.
    fn walk(&mut self, ridge: &Ridge) {
        let space = self.likelihood.space.holding(ridge.held, ridge.start[ridge.held]);
        let damping = space.scales.map(|scale| 3.0 / (scale * scale));
        let (mut at, mut heights) =
            (space.to_working(&ridge.start), Vec::with_capacity(ridge.stops.len()));
        let best = self.best_value();
        // The first stop is taken twice, to settle on the ridge.
        for stop in ridge.stops.first().into_iter().chain(&ridge.stops) {
            at[ridge.moved] = (stop - ridge.slope * at[ridge.other])
                .clamp(space.lower[ridge.moved], space.upper[ridge.moved]);
            at[ridge.other] = ((stop - at[ridge.moved]) / ridge.slope)
                .clamp(space.lower[ridge.other], space.upper[ridge.other]);
            let value = self.likelihood.value(&at);
            let mut expansion = self.likelihood.expand(Curvature::Expected);
            // A stiff spring keeps the step across the ridge.
            let spring = [(ridge.moved, 1e4), (ridge.other, 1e4 * ridge.slope)];
            for (i, left) in spring {
                spring.iter().for_each(|&(j, right)| expansion.information[i][j] += left * right);
            }
            let Some(step) = bounded_step(&space, &at, &expansion, &damping) else { break };
            // Far out, the quadratic approximation is not to be trusted.
            let step = step.shortened(&space, &at, 0.5);
            let height = value + step.gain;
            at = step.to;
            heights.push((height, at));
            if !height.is_finite()
                || heights.len() > 2
                    && height < best - NEAR_BEST
                    && height < heights[heights.len() - 2].0
            {
                break;
            }
        }
        let heights = heights.get(1..).unwrap_or_default();
        let height = |k: usize| heights.get(k).map_or(f64::NEG_INFINITY, |peak| peak.0);
        let is_peak =
            |&k: &usize| height(k) >= height(k.wrapping_sub(1)) && height(k) > height(k + 1);
        let mut peaks: Vec<usize> = (0..heights.len()).filter(is_peak).collect();
        peaks.sort_by(|&a, &b| height(b).total_cmp(&height(a)));
        for k in peaks {
            let best = self.best_value();
            if height(k) > best - WALK_ERROR {
                self.add(
                    &heights[k].1,
                    Goal { basin: SAME, floor: best - WALK_ERROR, ..Goal::WARM },
                );
            }
        }
    }
}

/// The optima of `likelihood`, best first; none if it is zero at every start. `extra` starts are
/// on the natural scale.
pub fn search(model: &dyn Model, likelihood: &mut Likelihood, extra: &[Vector]) -> Vec<Climb> {
    let mut coarse = model.screening(&likelihood.data).map(|data| likelihood.on(model, data));
    let mut screening = Optima::new(model, coarse.as_mut().unwrap_or(likelihood));
    screening.screen(extra);
    let candidates = screening.ranked();

    let mut optima = Optima::new(model, likelihood);
    for candidate in &candidates {
        optima.add(&candidate.at, Goal { basin: close_basin(model), ..Goal::WARM });
    }
    optima.explore();
    optima.ranked()
}

//! The joint likelihood of tables that share some parameters, and Newton's method on its profile.
//!
//! Given the shared values the tables are independent, so the information matrix is an arrow. Each
//! table is climbed on its own, and adds its Schur complement to one small system.

use crate::error::Result;
use crate::estimation::likelihood::{Curvature, Expansion, Likelihood, Prior};
use crate::estimation::optimiser::linear::Factor;
use crate::estimation::optimiser::step::{bounded_step, movable};
use crate::estimation::optimiser::{Climb, Ending, Goal, climb};
use crate::fit::Problem;
use crate::models::Model;
use crate::models::observations::Observations;
use crate::models::parameters::{Space, Vector};
use crate::numerics::dense::inner;
use crate::numerics::workers::{Signals, in_parallel};

const MOST_TRIALS: usize = 200;
/// In scaled units.
const LONGEST_STEP: f64 = 1.0;
/// Below this rise, per 100,000 deaths, the quadratic approximation is a better judge than the sum.
const NOISE: f64 = 1e-7;
/// Tables that one thread takes at a time.
pub(super) const BATCH: usize = 32;

/// One table of a joint likelihood. Unlike a [`Problem`] it has no working memory, so it is small.
pub(super) struct Part {
    pub model: Box<dyn Model>,
    pub data: Observations,
    /// With the shared parameters free.
    pub space: Space,
    pub prior: Option<Prior>,
    /// Real deaths for each 100,000.
    pub weight: f64,
}

impl Part {
    pub fn new(problem: Problem) -> Self {
        let weight = problem.weight();
        let Likelihood { data, space, prior, .. } = problem.likelihood;
        Part { model: problem.model, data, space, prior, weight }
    }

    /// The table's likelihood, in the memory of an earlier one if that has the same classes.
    pub fn load<'a>(&self, memory: &'a mut Option<Likelihood>) -> &'a mut Likelihood {
        match memory {
            Some(old) if old.data.grid == self.data.grid => old.data.clone_from(&self.data),
            _ => *memory = None,
        }
        let likelihood = memory
            .get_or_insert_with(|| Likelihood::new(&*self.model, self.data.clone(), self.space));
        (likelihood.space, likelihood.prior) = (self.space, self.prior);
        likelihood
    }
}

/// `space` with those `terms` that are free in it held at the working values `shared`.
pub(super) fn holding(space: &Space, terms: &[usize], shared: &Vector) -> Space {
    let natural = space.to_natural(shared);
    let free = terms.iter().filter(|&&i| space.is_free(i));
    free.fold(*space, |space, &i| space.holding(i, natural[i]))
}

/// One table at its best, given the shared values.
#[derive(Clone)]
pub(super) struct Conditional {
    pub top: Climb,
    /// For each shared term, how the table's own parameters follow it.
    follows: Vec<Vector>,
    /// For each shared term: the profile's slope, and then its row of the information.
    rows: Vec<f64>,
}

/// The joint likelihood at some shared values, with every table at its best.
#[derive(Clone)]
pub(super) struct Profile {
    /// On the working scale; only the shared terms count.
    pub shared: Vector,
    /// The weighted mean over the tables, per 100,000 deaths.
    pub value: f64,
    pub tables: Vec<Conditional>,
    pub converged: bool,
}

pub(super) struct Joint<'a> {
    pub parts: Vec<&'a Part>,
    pub weights: Vec<f64>,
    pub terms: &'a [usize],
    /// Whether a pass over the tables may use several threads.
    pub threaded: bool,
    pub signals: &'a Signals,
}

impl<'a> Joint<'a> {
    pub fn new(parts: Vec<&'a Part>, terms: &'a [usize], signals: &'a Signals) -> Self {
        let weights = parts.iter().map(|part| part.weight).collect();
        Joint { parts, weights, terms, threaded: true, signals }
    }

    /// The box in which the shared values move. A table may hold one that it cannot see.
    pub fn space(&self) -> Space {
        let mut space = self.parts[0].space;
        for i in 0..space.size {
            let seen = self.parts.iter().map(|part| &part.space).find(|own| own.is_free(i));
            match seen.filter(|_| self.terms.contains(&i)) {
                Some(own) => {
                    (space.lower[i], space.upper[i]) = (own.lower[i], own.upper[i]);
                    space.natural_lower[i] = own.natural_lower[i];
                    space.natural_upper[i] = own.natural_upper[i];
                }
                None => space = space.holding(i, space.natural_lower[i]),
            }
        }
        space
    }

    /// `job` on each table's likelihood, with the `shared` values held.
    pub fn each<T: Send>(
        &self,
        shared: &Vector,
        job: impl Fn(usize, &mut Likelihood) -> T + Sync,
    ) -> Result<Vec<T>> {
        let batch = if self.threaded { BATCH } else { self.parts.len() };
        let batches: Vec<_> = self.parts.chunks(batch).collect();
        let found = in_parallel(batches.len(), |k| {
            let mut memory = None;
            let one = |(j, part): (usize, &&Part)| {
                self.signals.check()?;
                let likelihood = part.load(&mut memory);
                likelihood.space = holding(&part.space, self.terms, shared);
                Ok(job(k * batch + j, likelihood))
            };
            batches[k].iter().enumerate().map(one).collect::<Result<Vec<T>>>()
        });
        Ok(found?.into_iter().flatten().collect())
    }

    /// The profile at `shared`, with each table climbed from the best of its `starts`.
    pub fn profile<const N: usize>(
        &self,
        shared: &Vector,
        goal: Goal,
        starts: impl Fn(usize) -> [Vector; N] + Sync,
    ) -> Result<Profile> {
        let tables = self.each(shared, |t, likelihood| {
            let space = likelihood.space;
            let tops = starts(t).map(|start| climb(likelihood, &space.clamped(&start), goal));
            let top = tops.into_iter().max_by(|a, b| a.value.total_cmp(&b.value));
            self.conditional(t, likelihood, top.expect("there is a start"))
        })?;
        let value = self.mean(tables.iter().map(|table| table.top.value));
        Ok(Profile { shared: *shared, value, tables, converged: false })
    }

    pub fn mean(&self, values: impl Iterator<Item = f64>) -> f64 {
        let sum: f64 = values.zip(&self.weights).map(|(value, weight)| value * weight).sum();
        sum / self.weights.iter().sum::<f64>()
    }

    fn conditional(&self, t: usize, likelihood: &mut Likelihood, top: Climb) -> Conditional {
        let (held, free, count) = (likelihood.space, self.parts[t].space, self.terms.len());
        let mut found = Conditional {
            top,
            follows: vec![Vector::default(); count],
            rows: vec![0.0; count * (count + 1)],
        };
        likelihood.space = free;
        likelihood.value(&top.at);
        let ridge = free.scales.map(|scale| 1e-6 / (scale * scale));
        let factored = [Curvature::Observed, Curvature::Expected].into_iter().find_map(|kind| {
            let expansion = likelihood.expand(kind);
            let own = movable(&held, &top.at, &expansion.gradient);
            Some((Factor::new(&expansion.information, &ridge, &own)?, expansion))
        });
        let Some((factor, Expansion { gradient, information })) = factored else { return found };
        for (a, &i) in self.terms.iter().enumerate().filter(|(_, i)| free.is_free(**i)) {
            let follows = factor.solve(&information[i]).map(|slope| -slope);
            let row = &mut found.rows[a * (count + 1)..][..=count];
            row[0] = gradient[i] + inner(&follows, &gradient);
            for (b, &j) in self.terms.iter().enumerate().filter(|(_, j)| free.is_free(**j)) {
                row[b + 1] = information[i][j] + inner(&follows, &information[j]);
            }
            found.follows[a] = follows;
        }
        found
    }

    fn expansion(&self, profile: &Profile) -> Expansion {
        let (mut expansion, count) = (Expansion::default(), self.terms.len());
        let mean = |k: usize| self.mean(profile.tables.iter().map(|table| table.rows[k]));
        for (a, &i) in self.terms.iter().enumerate() {
            expansion.gradient[i] = mean(a * (count + 1));
            for (b, &j) in self.terms.iter().enumerate() {
                expansion.information[i][j] = mean(a * (count + 1) + b + 1);
            }
        }
        expansion
    }

    /// The profile at other shared values, with each table started where it should then be.
    pub fn moved(&self, from: &Profile, to: &Vector, goal: Goal) -> Result<Profile> {
        self.profile(to, goal, |t| {
            let Conditional { top, follows, .. } = &from.tables[t];
            let scales = &self.parts[t].space.scales;
            [std::array::from_fn(|k| {
                let moves = self.terms.iter().zip(follows);
                let change: f64 = moves.map(|(&i, own)| own[k] * (to[i] - from.shared[i])).sum();
                top.at[k] + change.clamp(-scales[k], scales[k])
            })]
        })
    }

    /// Climbs until the promised rise is below `tolerance`; `None` if it comes within `basin`
    /// scaled units of a higher profile that is `known`.
    pub fn climb(
        &self,
        mut profile: Profile,
        tolerance: f64,
        known: &[Profile],
        basin: f64,
    ) -> Result<Option<Profile>> {
        let (space, mut damping) = (self.space(), 1e-3);
        let goal = Goal { tolerance: tolerance.max(NOISE), most_steps: 50, ..Goal::WARM };
        profile.shared = space.clamped(&profile.shared);
        let mut expansion = self.expansion(&profile);
        for _ in 0..MOST_TRIALS {
            let ridge = space.scales.map(|scale| damping / (scale * scale));
            let step = bounded_step(&space, &profile.shared, &expansion, &ridge);
            let Some(step) =
                step.filter(|s| space.distance(&profile.shared, &s.to) <= LONGEST_STEP)
            else {
                damping = (4.0 * damping).max(1.0);
                continue;
            };
            let joins = |old: &Profile| {
                old.value >= profile.value && space.distance(&old.shared, &step.to) < basin
            };
            if known.iter().any(joins) {
                return Ok(None);
            }
            let length = space.distance(&profile.shared, &step.to);
            let undamped = damping * length * length <= 0.2 * step.gain;
            if step.gain < tolerance && (undamped || step.gain < 1e-3 * tolerance) {
                profile.converged = profile.tables.iter().all(|t| t.top.ending != Ending::Failed);
                break;
            }
            let next = self.moved(&profile, &step.to, goal)?;
            let rise = next.value - profile.value;
            let in_noise = step.gain < NOISE && rise > -NOISE;
            if rise > 0.75 * step.gain || in_noise {
                damping = (0.1 * damping).max(1e-9);
            } else if rise.is_nan() || rise < 0.25 * step.gain {
                damping = (4.0 * damping).max(step.gain / (length * length));
            }
            if rise > 0.0 || in_noise {
                expansion = self.expansion(&next);
                profile = next;
            }
        }
        Ok(Some(profile))
    }
}

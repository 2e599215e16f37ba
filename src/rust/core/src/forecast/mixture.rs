//! The mixture, with its shape held, as a forecast uses it. Parameters are on the working scale.

use super::ages::Ages;
use super::response::Response;
use crate::distributions::component::Component;
use crate::distributions::mixture::{Part, Role};
use crate::distributions::skew_normal::SkewNormal;
use crate::error::{Error, Result};
use crate::estimation::optimiser::Goal;
use crate::estimation::optimiser::linear::solve;
use crate::estimation::search::Optima;
use crate::fit::{LAST_AGE, Problem, Settings};
use crate::models::observations::Observations;
use crate::models::parameters::{Link, Matrix, Space, Vector, vector};
use crate::models::{Model, Prediction};
use crate::numerics::dense::{add_multiple, inner, jacobian};
use crate::numerics::vector::Each;
use crate::table::Table;
use std::sync::Arc;

/// The step of finite differences, as a share of a parameter's scale.
const STEP: f64 = 1e-4;

/// Fits that moved by less than this share of each parameter's scale in two years are extrapolated.
const STEADY_CHANGE: f64 = 0.3;

#[derive(Clone)]
pub struct HeldMixture {
    settings: Settings,
    model: Arc<dyn Model>,
    pub space: Space,
    /// The parameters that move.
    pub free: Vec<usize>,
    /// The names of the [`Self::terms`].
    pub term_names: Vec<String>,
    /// Lambda of each skew normal, and the mode at location 0 and scale 1, which is slow to find.
    standard_modes: Vec<(f64, f64)>,
}

/// A share or a mode of a component.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The scale on which it is near to linear in the parameters.
    pub link: Link,
    pub value: f64,
}

/// The parts whose mode is a term. That of infancy is always age 0.
fn with_modes(parts: &[Part]) -> impl Iterator<Item = &Part> {
    parts.iter().filter(|part| part.role != Role::Infant)
}

impl HeldMixture {
    /// `settings` has both bounds of every parameter.
    pub fn new(settings: &Settings) -> Result<Self> {
        let model = settings.build_model(&[])?;
        let space = Space::new(&model.parameters(), &settings.lower, &settings.upper);
        let parts = model.mixture(&space.natural_lower).map_or_else(Vec::new, |own| own.parts);
        let shares = parts.iter().map(|part| format!("share_{}", part.role.name()));
        let modes = with_modes(&parts).map(|part| format!("mode_{}", part.role.name()));
        let standard_mode = |part: &Part| {
            let Component::Skew(SkewNormal { lambda, .. }, _) = part.component else { return None };
            Some((lambda, Component::skew(SkewNormal { xi: 0.0, omega: 1.0, lambda }).mode()))
        };
        Ok(HeldMixture {
            settings: settings.clone(),
            model: model.into(),
            space,
            free: (0..space.size).filter(|&i| space.is_free(i)).collect(),
            term_names: shares.chain(modes).collect(),
            standard_modes: parts.iter().filter_map(standard_mode).collect(),
        })
    }

    /// Climbs from `start`, or searches if there is none.
    pub fn fit(&self, table: &Table, start: Option<&Vector>) -> Result<Vector> {
        let start = start.map(|start| self.space.to_natural(start));
        let settings = Settings { start, ..self.settings.clone() };
        Ok(Problem::new(&settings, table)?.solve(&settings)?.0[0].at)
    }

    /// A function that fits the deaths of one year after another, on the classes of `table`. The first
    /// fit climbs from `start`, and each later one from the fits before it, extrapolated.
    pub fn successive_fits(
        &self,
        table: &Table,
        start: Vector,
    ) -> Result<impl FnMut(&[f64]) -> Result<Vector> + use<>> {
        let Problem { model, mut likelihood, .. } = Problem::new(&self.settings, table)?;
        let (space, mut fits) = (likelihood.space, vec![start]);
        Ok(move |deaths: &[f64]| {
            let (start, goal) = match &fits[..] {
                [.., a, b, c]
                    if [a, b].iter().all(|old| space.are_within(old, c, STEADY_CHANGE)) =>
                {
                    (space.each(|i| a[i] + 3.0 * (c[i] - b[i])), Goal::WARM)
                }
                _ => (fits[fits.len() - 1], Goal::PRECISE),
            };
            likelihood.data.set_deaths(deaths);
            let mut optima = Optima::new(&*model, &mut likelihood);
            optima.add(&space.clamped(&start), goal);
            let theta = optima.ranked().first().ok_or(Error::NoOptimum)?.at;
            fits.push(theta);
            Ok(theta)
        })
    }

    /// Not held to the bounds, so that a parameter on one still has a slope.
    fn natural(&self, theta: &Vector) -> Vector {
        let space = &self.space;
        space.each(|i| match space.is_free(i) {
            true => space.links[i].to_natural(theta[i]),
            false => space.natural_lower[i],
        })
    }

    /// A function that gives the log of each class's mean hazard, and of the open class's rate.
    pub fn log_hazards(&self, ages: &Ages) -> impl FnMut(&Vector) -> Vec<f64> {
        // The open class is followed by single years, and has the last one's hazard after them.
        let open = ages.classes() - 1;
        let further = (LAST_AGE - ages.limits[open]).max(2.0) as u32;
        let later = (0..=further).map(|years| ages.limits[open] + f64::from(years));
        let limits: Vec<f64> =
            ages.limits[..open].iter().copied().chain(later).chain([f64::INFINITY]).collect();
        let last = limits.len() - 2;
        let data = Observations::multinomial(&limits, &vec![1.0; last + 1]);
        let (mut predictor, mut dying) = (self.model.predictor(&data), Prediction::new(&data.grid));
        let mut alive = vec![0.0; last + 2];
        move |theta| {
            predictor.fill(&self.natural(theta), &mut dying);
            let dying = &dying.values[..=last];
            (0..=last).rev().for_each(|i| alive[i] = alive[i + 1] + dying[i]);
            let mut hazards =
                Each::Ln1p.of(dying[..last].iter().zip(&alive[1..]).map(|(d, l)| d / l));
            hazards.iter_mut().zip(limits.windows(2)).for_each(|(h, span)| *h /= span[1] - span[0]);
            let lived = |i: usize| if i + 1 == last { alive[i] } else { dying[i] } / hazards[i];
            hazards[open] = alive[open] / (open..last).map(lived).sum::<f64>();
            hazards.truncate(open + 1);
            Each::Ln.apply(&mut hazards);
            hazards
        }
    }

    /// The shares, and then the modes.
    pub fn terms(&self, theta: &Vector) -> Vec<Term> {
        self.each_term(theta, |term| term)
    }

    fn each_term<T>(&self, theta: &Vector, of: impl Fn(Term) -> T) -> Vec<T> {
        let parts = self.model.mixture(&self.natural(theta)).map_or_else(Vec::new, |own| own.parts);
        let shares = parts.iter().map(|part| Term { link: Link::Logit, value: part.weight });
        let mode = |part: &Part| Term { link: Link::Identity, value: self.mode(&part.component) };
        let mut terms = Vec::with_capacity(self.term_names.len());
        terms.extend(shares.chain(with_modes(&parts).map(mode)).map(of));
        terms
    }

    fn mode(&self, component: &Component) -> f64 {
        let Component::Skew(own, _) = component else { return component.mode() };
        let known = self.standard_modes.iter().find(|(lambda, _)| *lambda == own.lambda);
        known.map_or_else(|| component.mode(), |(_, mode)| own.xi + own.omega * mode)
    }

    /// The derivatives in the free parameters of one after another of the `values`, which are `centre`
    /// at `theta`.
    pub fn slopes(
        &self,
        theta: &Vector,
        centre: &[f64],
        values: impl FnMut(&Vector) -> Vec<f64>,
    ) -> Vec<f64> {
        // Towards the inside, as a bound may be the end of the domain.
        let steps = self.free.iter().map(|&i| {
            let size = STEP * self.space.scales[i];
            (i, [0.0, if theta[i] + size > self.space.upper[i] { -size } else { size }])
        });
        let slopes = jacobian(theta, centre, steps, values).mapv_into(finite_or_zero);
        slopes.into_raw_vec_and_offset().0
    }

    /// Each term, and how it follows log rates with these `responses`: by a Gauss-Newton step of the fit
    /// to the `deaths`. `rate_slopes` has the [`Self::slopes`] of the log hazards.
    pub fn term_responses(
        &self,
        theta: &Vector,
        rate_slopes: &[f64],
        deaths: &[f64],
        responses: &[Response],
    ) -> Vec<(Term, Response)> {
        let size = self.free.len();
        let classes = || rate_slopes.chunks_exact(size.max(1)).zip(deaths);
        let mut information = Matrix::default();
        for (slopes, deaths) in classes() {
            for (row, slope) in information.iter_mut().zip(slopes) {
                add_multiple(row, deaths * slope, slopes);
            }
        }
        // The ridge keeps a parameter in place if the table hardly determines it.
        let scale = |j: usize| self.free.get(j).map_or(1.0, |&i| self.space.scales[i]);
        let ridge = std::array::from_fn(|j| STEP / scale(j).powi(2));
        let mask = std::array::from_fn(|j| j < size);
        let (terms, working) = (self.terms(theta), |term: Term| term.link.to_working(term.value));
        let centre: Vec<f64> = terms.iter().copied().map(working).collect();
        let slopes = self.slopes(theta, &centre, |theta| self.each_term(theta, working));
        let response = |(k, &term): (usize, &Term)| {
            let own = &slopes[k * size..][..size];
            if own.iter().all(|&slope| slope == 0.0) {
                return (term, Response::default());
            }
            let step = solve(&information, &ridge, &mask, &vector(own)).unwrap_or_default();
            let by_class = classes().map(|(rate, deaths)| deaths * inner(rate, &step));
            (term, Response::sum(responses, by_class))
        };
        terms.iter().enumerate().map(response).collect()
    }
}

/// At an age where the mixture has almost no deaths, its change is undefined and counts as zero.
pub fn finite_or_zero(change: f64) -> f64 {
    if change.is_finite() { change } else { 0.0 }
}

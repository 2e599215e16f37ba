//! What a law of mortality must provide.

use crate::distributions::summary::Summary;
use crate::models::model::Predictor;
use crate::models::observations::Observations;
use crate::models::parameters::Parameter;
use crate::numerics::special::dual::Dual;

/// A law with `N` parameters.
pub trait Law<const N: usize>: Copy + Send + Sync + 'static {
    const PARAMETERS: [Parameter; N];

    fn hazard<const D: usize>(&self, theta: &[Dual<D>; N], age: f64) -> Dual<D>;

    /// The integral of the hazard between two finite ages.
    fn cumulative<const D: usize>(&self, theta: &[Dual<D>; N], from: f64, to: f64) -> Dual<D>;

    /// The years lived between two ages by one who is alive at the first, if that needs no
    /// quadrature. `to` may be infinite.
    fn years_lived<const D: usize>(
        &self,
        _theta: &[Dual<D>; N],
        _from: f64,
        _to: f64,
    ) -> Option<Dual<D>> {
        None
    }

    /// A quicker predictor than the one that every law has, if there is one for these data.
    fn in_lanes(_curve: FlatStartLaw<Self, N>, _data: &Observations) -> Option<Box<dyn Predictor>> {
        None
    }

    fn starts(&self, data: &Observations) -> Vec<[f64; N]>;

    fn restarts(&self, _best: &[f64; N]) -> Vec<[f64; N]> {
        Vec::new()
    }

    /// The age at which everyone is alive.
    fn origin(&self) -> f64 {
        0.0
    }

    fn components(&self, _theta: &[f64; N]) -> Vec<Summary> {
        Vec::new()
    }

    fn component_densities(&self, _theta: &[f64; N], _age: f64) -> Vec<f64> {
        Vec::new()
    }
}

/// A law whose hazard is taken as constant up to the age `flat_until`.
#[derive(Clone, Copy)]
pub struct FlatStartLaw<L, const N: usize> {
    pub law: L,
    pub flat_until: f64,
}

/// The years lived in `span` years at a constant hazard, by one who is alive at their start.
pub(super) fn years_at<const D: usize>(hazard: Dual<D>, span: f64) -> Dual<D> {
    (hazard * -span).exp_m1_over_self() * span
}

impl<L: Law<N>, const N: usize> FlatStartLaw<L, N> {
    pub fn cumulative<const D: usize>(&self, theta: &[Dual<D>; N], from: f64, to: f64) -> Dual<D> {
        let FlatStartLaw { law, flat_until } = *self;
        if from >= flat_until {
            return law.cumulative(theta, from, to);
        }
        let flat = law.hazard(theta, 0.5 * flat_until) * (to.min(flat_until) - from);
        flat + law.cumulative(theta, flat_until, to.max(flat_until))
    }

    /// As [`Law::years_lived`].
    pub fn years_lived<const D: usize>(
        &self,
        theta: &[Dual<D>; N],
        from: f64,
        to: f64,
    ) -> Option<Dual<D>> {
        let FlatStartLaw { law, flat_until } = *self;
        if from >= flat_until {
            return law.years_lived(theta, from, to);
        }
        let later = law.years_lived(theta, flat_until, to.max(flat_until))?;
        let (hazard, span) = (law.hazard(theta, 0.5 * flat_until), to.min(flat_until) - from);
        Some(years_at(hazard, span) + (hazard * -span).exp() * later)
    }
}

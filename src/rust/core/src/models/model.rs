//! What a model must provide.

use crate::distributions::lifetime::Lifetime;
use crate::distributions::mixture::{Mixture, Quantity};
use crate::distributions::summary::Summary;
use crate::models::observations::{Grid, Observations};
use crate::models::parameters::{MOST, Matrix, Parameter, Space, Vector, subtract};
use ndarray::Array2;

/// Fills four blocks of lanes.
pub(super) const COARSE_CLASSES: usize = 31;

/// Parameters are on their natural scale throughout this trait.
pub trait Model: Send + Sync {
    fn parameters(&self) -> Vec<Parameter>;

    /// Gives class probabilities, or death rates if the sampling is Poisson.
    fn predictor(&self, data: &Observations) -> Box<dyn Predictor>;

    fn lifetime(&self, theta: &Vector) -> Box<dyn Lifetime> {
        Box::new(self.mixture(theta).expect("a model that is no mixture gives its own lifetime"))
    }

    /// The distribution as a sum of components, the adult one last, if it is one.
    fn mixture(&self, _theta: &Vector) -> Option<Mixture> {
        None
    }

    /// The summaries of the model's components; none if it has no components.
    fn components(&self, theta: &Vector) -> Vec<Summary> {
        self.mixture(theta).map_or_else(Vec::new, |mixture| mixture.summaries())
    }

    /// The weighted density of each component at one age.
    fn component_densities(&self, theta: &Vector, age: f64) -> Vec<f64> {
        let parts = self.mixture(theta).map_or_else(Vec::new, |mixture| mixture.parts);
        parts.iter().map(|part| part.log_term(Quantity::Density, age).exp()).collect()
    }

    /// The parameters that a table says nothing about, with the values at which they are held.
    fn unseen(&self, _data: &Observations) -> Vec<(usize, f64)> {
        Vec::new()
    }

    /// Whether a fit lists those parameters in a note.
    fn names_unseen(&self) -> bool {
        false
    }

    /// The smaller table on which starts are screened, if the table itself is not to serve.
    fn screening(&self, data: &Observations) -> Option<Observations> {
        data.coarsened(COARSE_CLASSES)
    }

    /// The distance, in scaled units, at which two climbs are known to go on to the same optimum.
    fn junction(&self) -> Option<f64> {
        None
    }

    /// Where the search begins.
    fn starts(&self, data: &Observations) -> Vec<Vector>;

    /// Further starts, given the best optimum that the first ones led to.
    fn restarts(&self, _best: &Vector, _data: &Observations, _space: &Space) -> Vec<Vector> {
        Vec::new()
    }

    /// Starts close to an optimum that may lead to another one.
    fn hops(&self, _optimum: &Vector, _data: &Observations) -> Vec<Vector> {
        Vec::new()
    }

    /// Lines from an optimum along which the likelihood has many narrow peaks.
    fn ridges(&self, _optimum: &Vector, _data: &Observations, _space: &Space) -> Vec<Ridge> {
        Vec::new()
    }

    /// The same distribution with its components in the order of their ages, if they are not.
    fn relabelled(&self, _theta: &Vector) -> Option<Vector> {
        None
    }
}

impl dyn Model {
    /// Whether the hazard falls by a tenth or more somewhere between the ages 90 and 109.
    pub fn hazard_falls(&self, theta: &Vector) -> bool {
        let ages: [f64; 20] = std::array::from_fn(|k| 90.0 + k as f64);
        let log_hazards = match self.mixture(theta) {
            Some(mixture) => mixture.log_hazards(&ages),
            None => {
                let lifetime = self.lifetime(theta);
                ages.iter().map(|&age| lifetime.log_hazard(age)).collect()
            }
        };
        let mut highest = f64::NEG_INFINITY;
        log_hazards.into_iter().any(|log_hazard| {
            highest = highest.max(log_hazard);
            log_hazard < highest + 0.9_f64.ln()
        })
    }
}

/// Working memory that turns parameters into one value for each class, without allocating.
pub trait Predictor {
    fn fill(&mut self, theta: &Vector, out: &mut Prediction);

    /// The Hessian of the sum of `weights` times the values last filled, if it has a closed form.
    fn curvature(&mut self, _weights: &[f64]) -> Option<Matrix> {
        None
    }

    /// Takes [`Self::curvature`] from the first `size` rows of `matrix`, or returns false if there
    /// is none. A model whose steps are very short can spare the copy.
    fn subtract_curvature(&mut self, weights: &[f64], matrix: &mut Matrix, size: usize) -> bool {
        self.curvature(weights).map(|hessian| subtract(matrix, &hessian, size)).is_some()
    }
}

/// Rows padded as the grid's limits are.
#[derive(Clone)]
pub struct Prediction {
    pub values: Vec<f64>,
    /// A row for each parameter.
    pub jacobian: Array2<f64>,
}

impl Prediction {
    pub fn new(grid: &Grid) -> Self {
        let length = grid.padded_limits().len();
        Prediction { values: vec![0.0; length], jacobian: Array2::zeros((MOST, length)) }
    }

    /// The derivatives of the values in one parameter.
    #[inline]
    pub fn slopes(&self, parameter: usize) -> &[f64] {
        let cells = self.jacobian.as_slice().expect("the Jacobian is stored by rows");
        &cells[parameter * self.values.len()..][..self.values.len()]
    }

    /// The values, and the rows of the Jacobian, to write into.
    #[inline(always)]
    pub fn rows_mut(&mut self) -> (&mut [f64], [&mut [f64]; MOST]) {
        let cells = self.jacobian.as_slice_mut().expect("the Jacobian is stored by rows");
        let (mut rest, mut rows) = (cells, <[&mut [f64]; MOST]>::default());
        for row in &mut rows {
            (*row, rest) = rest.split_at_mut(self.values.len());
        }
        (&mut self.values, rows)
    }
}

/// A walk on which one parameter is held, and a combination of two others takes given values.
pub struct Ridge {
    pub start: Vector,
    pub held: usize,
    /// The combination is `theta[moved] + slope * theta[other]`; both have the identity link.
    pub moved: usize,
    pub other: usize,
    pub slope: f64,
    pub stops: Vec<f64>,
}

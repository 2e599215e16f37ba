//! A life table and its columns (thesis, section 1.1), and that of a model.

use super::closing::CurveUse;
use crate::distributions::lifetime::Lifetime;

/// The last class is open; its rate and ax are NaN if the survivors' remaining life is unknown.
#[derive(Clone, Debug, Default)]
pub struct LifeTable {
    pub limits: Vec<f64>,
    pub mx: Vec<f64>,
    pub qx: Vec<f64>,
    pub ax: Vec<f64>,
    /// Whether the open class holds survivors that the data do not count as deaths.
    pub ends_in_survivors: bool,
    /// The curve that stands in for the oldest rates, if there is one.
    pub curve: Option<CurveUse>,
    pub notes: Vec<String>,
}

impl LifeTable {
    pub fn from_model(lifetime: &dyn Lifetime, limits: &[f64]) -> Self {
        let mut life = LifeTable { limits: limits.to_vec(), ..Self::default() };
        for span in limits.windows(2) {
            let passage = lifetime.passage(span[0], span[1]);
            let (width, years) = (span[1] - span[0], passage.years);
            let dying = if width.is_finite() { passage.dying() } else { 1.0 };
            let ax = match dying {
                1.0 => years,
                ..1e-9 => 0.5 * width,
                _ => (years - width * (1.0 - dying)) / dying,
            };
            life.push(dying / years, dying, ax);
        }
        life
    }

    pub(super) fn push(&mut self, mx: f64, qx: f64, ax: f64) {
        self.mx.push(mx);
        self.qx.push(qx);
        self.ax.push(ax);
    }

    /// Survivors, on radix 1, at the start of each class and after the last one filled.
    pub fn lx(&self) -> Vec<f64> {
        // A `map` has a known length, so the column is allocated once.
        let mut alive = 1.0;
        let after = self.qx.iter().map(|qx| {
            alive *= 1.0 - qx;
            alive
        });
        std::iter::once(1.0).chain(after).collect()
    }

    pub fn dx(&self) -> Vec<f64> {
        self.lx().iter().zip(&self.qx).map(|(lx, qx)| lx * qx).collect()
    }

    /// Years lived in class `i` by one who enters it.
    pub fn years_in(&self, i: usize) -> f64 {
        match self.limits[i + 1] - self.limits[i] {
            f64::INFINITY => self.ax[i],
            width => width * (1.0 - self.qx[i]) + self.ax[i] * self.qx[i],
        }
    }

    pub fn person_years(&self) -> Vec<f64> {
        self.lx()
            .iter()
            .take(self.qx.len())
            .enumerate()
            .map(|(i, lx)| lx * self.years_in(i))
            .collect()
    }

    /// Worked backwards, so that it is defined also where rounding has left no survivors.
    pub fn ex(&self) -> Vec<f64> {
        let (mut ex, mut later) = (vec![0.0; self.qx.len()], 0.0);
        for i in (0..ex.len()).rev() {
            ex[i] =
                self.years_in(i) + if self.qx[i] < 1.0 { (1.0 - self.qx[i]) * later } else { 0.0 };
            later = ex[i];
        }
        ex
    }
}

//! Whether the columns of a life table tell the same story, as they do not after one was edited.

use super::{Source, Table};

/// In the share that survives. Rounding, and taking the hazard as constant within a class, stay
/// well below this.
const TOLERANCE: f64 = 0.03;
/// In a wider class, a rate says too little about survival.
const WIDEST_RATE: f64 = 5.0;

impl Table<'_> {
    /// A column whose survivors differ from those of the source, if there is one.
    pub fn disagreeing_column(&self) -> Option<&'static str> {
        let used = self.implied_survivors(self.source);
        let differs = |source: Source| {
            let other = self.implied_survivors(source);
            used.iter().zip(other).any(|(used, other)| (used - other).abs() > TOLERANCE)
        };
        [(Source::Mx, "mx"), (Source::Qx, "qx"), (Source::Lx, "lx"), (Source::Dx, "dx")]
            .into_iter()
            .find(|&(source, _)| source != self.source && differs(source))
            .map(|(_, name)| name)
    }

    /// The shares alive at the second age and later ones, as far as one column tells them.
    fn implied_survivors(&self, source: Source) -> Vec<f64> {
        let widths = self.age.windows(2).map(|pair| pair[1] - pair[0]);
        let after = |alive: &mut f64, surviving: f64| {
            *alive *= surviving;
            Some(*alive)
        };
        match source {
            Source::Lx => self.lx.iter().skip(1).map(|lx| lx / self.lx[0]).collect(),
            Source::Qx => {
                self.qx.iter().zip(widths).map(|(qx, _)| 1.0 - qx).scan(1.0, after).collect()
            }
            Source::Mx => {
                let narrow = self.mx.iter().zip(widths.take_while(|&width| width <= WIDEST_RATE));
                narrow.map(|(mx, width)| (-mx * width).exp()).scan(1.0, after).collect()
            }
            Source::Dx if !self.dx.is_empty() => {
                let Some(survivors) = self.survivors_after_dx() else { return Vec::new() };
                let radix = survivors + self.dx.iter().sum::<f64>();
                let dying = |alive: &mut f64, (dx, _): (&f64, f64)| {
                    *alive -= dx / radix;
                    Some(*alive)
                };
                self.dx.iter().zip(widths).scan(1.0, dying).collect()
            }
            _ => Vec::new(),
        }
    }
}

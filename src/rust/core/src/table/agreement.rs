//! Whether the columns of a life table tell the same story, as they do not after one was edited.
//!
//! Each column bounds the probability of dying in each class, allowing for its rounding and for any
//! ax. Only a gap between two columns' bounds counts, so consistent tables never disagree.

use super::rules::probability;
use super::{Source, Table, cell};

/// The share of all deaths that the gaps must add up to.
const TOLERANCE: f64 = 0.01;

/// The largest power of ten, up to 1, of which all values are multiples; 0 if they are not rounded.
fn rounding_unit(values: &[f64]) -> f64 {
    let divides = |scale: &f64| {
        // A cast is several times as fast as `fract()`, which calls into the C library.
        let is_whole = |x: f64| x > 1e15 || x - (x as i64 as f64) < 2e-6;
        values.iter().all(|value| value.is_nan() || is_whole(value * scale + 1e-6))
    };
    [1.0, 1e1, 1e2, 1e3, 1e4, 1e5].into_iter().find(divides).map_or(0.0, f64::recip)
}

impl Table<'_> {
    /// A column whose deaths differ from those of the source, if there is one.
    pub fn disagreeing_column(&self) -> Option<&'static str> {
        let used = self.probability_bounds(self.source);
        let differs = |source: Source| {
            let (mut alive, mut misplaced) = (1.0, 0.0);
            for ([low, high], other) in used.iter().zip(self.probability_bounds(source)) {
                misplaced += alive * (low - other[1]).max(other[0] - high).max(0.0);
                alive *= 1.0 - low.clamp(0.0, 1.0);
            }
            misplaced > TOLERANCE
        };
        [(Source::Mx, "mx"), (Source::Qx, "qx"), (Source::Lx, "lx"), (Source::Dx, "dx")]
            .into_iter()
            .find(|&(source, _)| source != self.source && differs(source))
            .map(|(_, name)| name)
    }

    /// Whether `lx` and `dx` are on one scale, and leave survivors after the last row.
    pub(super) fn shows_survivors(&self) -> bool {
        let Some((last_deaths, earlier)) = self.dx.split_last() else { return false };
        let (radix, alive) = (cell(self.lx, 0), cell(self.lx, earlier.len()));
        let same_scale = (earlier.iter().sum::<f64>() / (radix - alive) - 1.0).abs() < TOLERANCE;
        // More than rounding leaves when the deaths of an open class are summed.
        same_scale && alive - last_deaths > f64::max(0.05 * alive, 1e-4 * radix)
    }

    /// For all classes but the last; none if the table lacks the column.
    fn probability_bounds(&self, source: Source) -> Vec<[f64; 2]> {
        let classes = |column: &[f64]| (0..column.len().saturating_sub(1), rounding_unit(column));
        let ratio = |deaths: f64, unit: f64, alive: f64, alive_error: f64| {
            [
                (deaths - unit) / (alive + alive_error),
                (deaths + unit) / (alive - alive_error).max(0.0),
            ]
        };
        match source {
            Source::Qx => {
                let (classes, unit) = classes(self.qx);
                classes.map(|i| [self.qx[i] - unit, self.qx[i] + unit]).collect()
            }
            Source::Mx => {
                let (classes, unit) = classes(self.mx);
                let bounds = |i: usize| {
                    let (mx, width) = (self.mx[i], self.age[i + 1] - self.age[i]);
                    [probability(mx - unit, 0.0, width), probability(mx + unit, width, width)]
                };
                classes.map(bounds).collect()
            }
            Source::Lx => {
                let (classes, unit) = classes(self.lx);
                classes
                    .map(|i| ratio(self.lx[i] - self.lx[i + 1], unit, self.lx[i], unit))
                    .collect()
            }
            Source::Dx if !self.dx.is_empty() => {
                let Some(survivors) = self.survivors_after_dx() else { return Vec::new() };
                let (classes, unit) = classes(self.dx);
                let mut alive = survivors + self.dx.iter().sum::<f64>();
                let bounds = |i: usize| {
                    let alive_error = 0.5 * unit * (self.dx.len() + 1 - i) as f64;
                    alive -= self.dx[i];
                    ratio(self.dx[i], unit, alive + self.dx[i], alive_error)
                };
                classes.map(bounds).collect()
            }
            _ => Vec::new(),
        }
    }
}

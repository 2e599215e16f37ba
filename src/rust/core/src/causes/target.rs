//! The posterior as nuts-rs takes it, with a scale for each coordinate that warm-up learns.
//!
//! The scales are given as nuts-rs's "flow". Its own mass matrix would start afresh whenever a
//! chain is moved, as it is by a jump between modes.

use super::coordinates::Whitened;
use nuts_rs::{CpuLogpFunc, CpuMathError, HasDims, LogpError};
use rand::Rng;
use std::cell::RefCell;
use std::collections::HashMap;

#[derive(Debug, thiserror::Error)]
#[error("the posterior is zero here")]
pub(super) struct NoDensity;

impl LogpError for NoDensity {
    fn is_recoverable(&self) -> bool {
        true
    }
}

type Result<T> = std::result::Result<T, NoDensity>;

pub(super) struct Target<'a> {
    pub whitened: Whitened<'a>,
    /// They outlive the chain that learns them.
    pub scales: &'a RefCell<Vec<f64>>,
}

impl HasDims for Target<'_> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".into(), self.dim() as u64)])
    }
}

fn variance(rows: &[&[f64]], i: usize) -> f64 {
    let mean = rows.iter().map(|row| row[i]).sum::<f64>() / rows.len() as f64;
    rows.iter().map(|row| (row[i] - mean).powi(2)).sum::<f64>() / rows.len() as f64
}

impl CpuLogpFunc for Target<'_> {
    type LogpError = NoDensity;
    /// How often the scales have changed.
    type FlowParameters = i64;
    type ExpandedVector = Vec<f64>;

    fn dim(&self) -> usize {
        self.scales.borrow().len()
    }

    fn logp(&mut self, position: &[f64], gradient: &mut [f64]) -> Result<f64> {
        Some(self.whitened.evaluate(position, gradient)).filter(|v| v.is_finite()).ok_or(NoDensity)
    }

    fn expand_vector<R: Rng + ?Sized>(
        &mut self,
        _: &mut R,
        position: &[f64],
    ) -> std::result::Result<Vec<f64>, CpuMathError> {
        Ok(self.whitened.parameters(position).to_vec())
    }

    /// The log determinant is the same everywhere, so it is given as 0, here and below.
    fn inv_transform_normalize(
        &mut self,
        _: &i64,
        position: &[f64],
        gradient: &[f64],
        scaled: &mut [f64],
        scaled_gradient: &mut [f64],
    ) -> Result<f64> {
        for (i, scale) in self.scales.borrow().iter().enumerate() {
            (scaled[i], scaled_gradient[i]) = (position[i] / scale, gradient[i] * scale);
        }
        Ok(0.0)
    }

    fn init_from_untransformed_position(
        &mut self,
        changes: &i64,
        position: &[f64],
        gradient: &mut [f64],
        scaled: &mut [f64],
        scaled_gradient: &mut [f64],
        _: Option<f64>,
    ) -> Result<(f64, f64)> {
        let value = self.logp(position, gradient)?;
        self.inv_transform_normalize(changes, position, gradient, scaled, scaled_gradient)?;
        Ok((value, 0.0))
    }

    fn init_from_transformed_position(
        &mut self,
        _: &i64,
        position: &mut [f64],
        gradient: &mut [f64],
        scaled: &[f64],
        scaled_gradient: &mut [f64],
        _: Option<f64>,
    ) -> Result<(f64, f64)> {
        let scales = self.scales.borrow();
        let rescale = |from: &[f64], to: &mut [f64]| {
            to.iter_mut().zip(from).zip(&*scales).for_each(|((to, x), scale)| *to = x * scale);
        };
        rescale(scaled, position);
        let value = self.logp(position, gradient)?;
        rescale(gradient, scaled_gradient);
        Ok((value, 0.0))
    }

    /// Gives draws and gradients the same spread, as nuts-rs does, over the later part of the
    /// draws.
    fn update_transformation<'a, R: Rng + ?Sized>(
        &'a mut self,
        _: &mut R,
        positions: impl ExactSizeIterator<Item = &'a [f64]>,
        gradients: impl ExactSizeIterator<Item = &'a [f64]>,
        _: impl ExactSizeIterator<Item = &'a f64>,
        changes: &'a mut i64,
    ) -> Result<()> {
        let early = positions.len() / 3;
        let positions: Vec<_> = positions.skip(early).collect();
        let gradients: Vec<_> = gradients.skip(early).collect();
        for (i, scale) in self.scales.borrow_mut().iter_mut().enumerate() {
            let found = (variance(&positions, i) / variance(&gradients, i)).powf(0.25);
            if found.is_normal() {
                *scale = found;
            }
        }
        *changes += 1;
        Ok(())
    }

    fn init_transformation<R: Rng + ?Sized>(
        &mut self,
        _: &mut R,
        _: &[f64],
        _: &[f64],
        _: u64,
    ) -> Result<i64> {
        Ok(0)
    }

    fn new_transformation<R: Rng + ?Sized>(&mut self, _: &mut R, _: usize, _: u64) -> Result<i64> {
        Ok(0)
    }

    fn transformation_id(&self, changes: &i64) -> Result<i64> {
        Ok(*changes)
    }
}

//! Fits to one table.

use crate::fields::Fields;
use crate::fit_output::FitWriter;
use crate::settings::one_member;
use extendr_api::prelude::*;
use mortmix_core::error::{Error, Result};
use mortmix_core::estimation::em::expect_and_maximise;
use mortmix_core::fit::{Problem, fit};

routines!(
    mod fits;

    fn rs_fit(settings: List, table: Fields) -> Result<_> {
        let member = one_member(&settings, &table)?;
        let writer = FitWriter::new(&*member.settings.build_model(&[])?);
        Ok(writer.list(&fit(&member.settings, &member.table)?))
    }

    /// EM from the settings' start with no relabelling, as the thesis runs it.
    fn rs_thesis_em(settings: List, table: Fields, last_age: f64) -> Result<_> {
        let member = one_member(&settings, &table)?;
        let mut problem = Problem::new(&member.settings, &member.table)?;
        let start = problem.working(&member.settings.start.ok_or(Error::NoOptimum)?);
        let run = expect_and_maximise(&*problem.model, &mut problem.likelihood, &start, last_age);
        let space = problem.likelihood.space;
        Ok(list!(
            theta = &space.to_natural(&run.climb.at)[..space.size],
            iterations = run.climb.steps as i32,
            limits = run.completed.grid.limits(),
            deaths = run.completed.deaths()
        ))
    }
);

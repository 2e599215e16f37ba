//! From R's lists to models and problems.

use crate::fields::Fields;
use crate::table_input::tables;
use extendr_api::prelude::*;
use mortmix_core::distributions::infant::InfantFamily;
use mortmix_core::error::{Error, Result};
use mortmix_core::fit::Settings;
use mortmix_core::fit::reference::Reference;
use mortmix_core::models::parameters::{Vector, vector};
use mortmix_core::models::{Model, Options};
use mortmix_core::series::Member;

/// The settings for table `i`: the sample size and the reference may differ between tables.
fn settings(fields: &Fields, i: usize) -> Result<Settings> {
    let infant =
        InfantFamily::ALL.into_iter().find(|family| family.name() == fields.text("infant"));
    let mut settings = Settings {
        model: fields.text("model").into(),
        options: Options { infant, direct: fields.flag("direct"), ..Options::default() },
        lower: fields.numbers("lower").to_vec(),
        upper: fields.numbers("upper").to_vec(),
        poisson: fields.flag("poisson"),
        em: fields.flag("em"),
        start: Some(fields.numbers("start")).filter(|start| !start.is_empty()).map(vector),
        reference: None,
        size: fields.number("n_deaths", i),
    };
    let centres = fields.numbers("reference");
    if !centres.is_empty() {
        let size = settings.build_model(&[])?.parameters().len();
        settings.reference = Some(Reference {
            centre: vector(centres.chunks(size).nth(i).unwrap_or(&centres[..size])),
            gap: fields.number("reference_gap", i).unwrap_or(0.0),
            strength: fields.number("reference_strength", 0).unwrap_or(1.0),
        });
    }
    let held = fields.numbers("held");
    if !held.is_empty() {
        let size = settings.build_model(&[])?.parameters().len();
        settings = settings.holding(held.chunks(size).nth(i).unwrap_or(&held[..size]));
    }
    Ok(settings)
}

pub fn model(spec: &List) -> Result<Box<dyn Model>> {
    let fields = Fields::new(spec);
    settings(&fields, 0)?.build_model(fields.numbers("first_class"))
}

/// A model for each column of `theta`. They have one `spec`, but may each have a `first_class`.
pub fn models(fields: &Fields) -> Result<Vec<(Box<dyn Model>, Vector)>> {
    if fields.numbers("theta").is_empty() {
        return Ok(Vec::new());
    }
    let spec = Fields::new(&fields.list("spec"));
    let settings = settings(&spec, 0)?;
    let first_classes = fields.numbers("first_class").chunks(2);
    let first_classes = first_classes.chain(std::iter::repeat(spec.numbers("first_class")));
    let thetas = parameter_sets(fields.numbers("theta"), &settings)?;
    first_classes
        .zip(thetas)
        .map(|(first, theta)| Ok((settings.build_model(first)?, theta)))
        .collect()
}

/// Parameter vectors that stand one after another.
pub fn parameter_sets(values: &[f64], settings: &Settings) -> Result<Vec<Vector>> {
    let size = settings.build_model(&[])?.parameters().len();
    Ok(values.chunks(size).map(vector).collect())
}

pub fn members<'a>(options: &List, columns: &'a Fields) -> Result<Vec<Member<'a>>> {
    let options = Fields::new(options);
    let member = |(i, table)| {
        let (settings, time) = (settings(&options, i)?, columns.number("time", i).unwrap_or(0.0));
        Ok(Member { table: settings.reading(table), settings, time })
    };
    tables(columns)?.into_iter().enumerate().map(member).collect()
}

pub fn one_member<'a>(options: &List, columns: &'a Fields) -> Result<Member<'a>> {
    members(options, columns)?.pop().ok_or(Error::Empty)
}

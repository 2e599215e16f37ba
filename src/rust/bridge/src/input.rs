//! Reading the lists that the R code has prepared. A field that is absent is empty.

use extendr_api::prelude::*;
use mortmix_core::distributions::infant::InfantFamily;
use mortmix_core::error::{Error, Result};
use mortmix_core::fit::{Problem, Settings};
use mortmix_core::models::{Model, Options};
use mortmix_core::parameters::{MOST, Vector, vector};
use mortmix_core::reference::Reference;
use mortmix_core::series::Member;
use mortmix_core::table::{InfantRule, Sex, Source, Table};
use mortmix_core::workers::Workers;

pub struct Fields(Vec<(&'static str, Robj)>);

impl Fields {
    pub fn new(list: &List) -> Self {
        Fields(list.iter().collect())
    }

    pub fn get(&self, name: &str) -> Option<&Robj> {
        self.0.iter().find(|field| field.0 == name).map(|field| &field.1)
    }

    pub fn numbers(&self, name: &str) -> &[f64] {
        self.get(name).and_then(|value| value.as_real_slice()).unwrap_or_default()
    }

    /// Element `i`, or the only one; `None` if it is missing.
    pub fn number(&self, name: &str, i: usize) -> Option<f64> {
        let values = self.numbers(name);
        values.get(i).or(values.first()).copied().filter(|value| !value.is_nan())
    }

    pub fn text(&self, name: &str) -> &str {
        self.get(name).and_then(|value| value.as_str()).unwrap_or_default()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.get(name).and_then(|value| value.as_bool()).unwrap_or(false)
    }
}

/// The settings for table `i`: the sample size and the reference may differ between tables.
fn settings(fields: &Fields, i: usize) -> Result<Settings> {
    let infant = match fields.text("infant") {
        "half_normal" => Some(InfantFamily::HalfNormal),
        "half_cauchy" => Some(InfantFamily::HalfCauchy),
        "exponential" => Some(InfantFamily::Exponential),
        _ => None,
    };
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
    Ok(settings)
}

pub fn model(spec: &List) -> Result<Box<dyn Model>> {
    let fields = Fields::new(spec);
    settings(&fields, 0)?.build_model(fields.numbers("first_class"))
}

/// Parameter vectors that stand one after another.
pub fn parameter_sets(values: &[f64], settings: &Settings) -> Result<Vec<Vector>> {
    let size = settings.build_model(&[])?.parameters().len().min(MOST);
    Ok(values.chunks(size).map(vector).collect())
}

/// Tables whose columns are stacked; `ends` has the last row of each.
pub fn tables(fields: &Fields) -> Result<Vec<Table<'_>>> {
    let source = match fields.text("source") {
        "dx" => Source::Dx,
        "deaths" => Source::DeathsAndExposure,
        "births" => Source::DeathsAndBirths,
        "mx" => Source::Mx,
        "qx" => Source::Qx,
        "lx" => Source::Lx,
        other => return Err(Error::Other(format!("There is no source called \"{other}\"."))),
    };
    let infant_rule = match (fields.number("a0", 0), fields.text("a0")) {
        (Some(years), _) => InfantRule::Given(years),
        (_, "coale_demeny") => InfantRule::CoaleDemeny,
        _ => InfantRule::AndreevKingkade,
    };
    let names = ["age", "width", "dx", "deaths", "exposure", "mx", "qx", "lx", "ax", "ex"];
    let (columns, ends) = (names.map(|name| fields.numbers(name)), fields.numbers("ends"));
    let always_smooth = fields.text("close") == "kannisto";
    let table = |i: usize| {
        let rows = i.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[i] as usize;
        let [age, width, dx, deaths, exposure, mx, qx, lx, ax, ex] =
            columns.map(|column| column.get(rows.clone()).unwrap_or_default());
        let flag = |name| fields.number(name, i).map(|value| value != 0.0);
        let sex = flag("male").map_or(Sex::Both, |male| if male { Sex::Male } else { Sex::Female });
        let (births, open, cohort) =
            (fields.number("births", i).unwrap_or(f64::NAN), flag("open"), flag("cohort"));
        Table {
            source,
            age,
            width,
            dx,
            deaths,
            exposure,
            mx,
            qx,
            lx,
            ax,
            ex,
            births,
            open,
            cohort,
            sex,
            infant_rule,
            always_smooth,
        }
    };
    Ok((0..ends.len()).map(table).collect())
}

pub fn members<'a>(options: &List, columns: &'a Fields) -> Result<Vec<Member<'a>>> {
    let options = Fields::new(options);
    let member = |(i, table)| {
        Ok(Member {
            settings: settings(&options, i)?,
            table,
            time: columns.number("time", i).unwrap_or(0.0),
        })
    };
    tables(columns)?.into_iter().enumerate().map(member).collect()
}

pub fn one_member<'a>(options: &List, columns: &'a Fields) -> Result<Member<'a>> {
    members(options, columns)?.pop().ok_or(Error::Empty)
}

pub fn problem(options: &List, table: &List) -> Result<Problem> {
    let fields = Fields::new(table);
    let member = one_member(options, &fields)?;
    Problem::new(&member.settings, &member.table)
}

/// Runs `work` on the threads that R asks for. `monitor` is an R function of the count of finished
/// pieces; it catches interrupts itself, so that R never jumps across Rust frames.
pub fn with_workers<T>(run: &List, work: impl FnOnce(&Workers) -> Result<T>) -> Result<T> {
    let fields = Fields::new(run);
    let function = fields.get("monitor").and_then(Robj::as_function);
    let monitor = |done: usize| {
        let go_on = |function: &Function| {
            function.call(pairlist!(done as f64)).is_ok_and(|answer| answer.as_bool() == Some(true))
        };
        function.as_ref().is_none_or(go_on)
    };
    work(&Workers {
        threads: fields.number("threads", 0).unwrap_or(1.0) as usize,
        monitor: &monitor,
    })
}

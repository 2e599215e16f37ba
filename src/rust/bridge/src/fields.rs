//! Reading the lists that the R code has prepared. A field that is absent is empty.

use extendr_api::prelude::*;
use mortmix_core::error::Result;
use mortmix_core::numerics::workers::Workers;

/// extendr calls the names static, but they live only as long as their list.
pub struct Fields {
    fields: Vec<(&'static str, Robj)>,
    _list: List,
}

/// Lets a routine take its lists as fields.
impl TryFrom<&Robj> for Fields {
    type Error = extendr_api::Error;

    fn try_from(value: &Robj) -> extendr_api::Result<Self> {
        Ok(Fields::new(&value.try_into()?))
    }
}

impl Fields {
    pub fn new(list: &List) -> Self {
        Fields { fields: list.iter().collect(), _list: list.clone() }
    }

    pub fn get(&self, name: &str) -> Option<&Robj> {
        self.fields.iter().find(|field| field.0 == name).map(|field| &field.1)
    }

    pub fn list(&self, name: &str) -> List {
        self.get(name).and_then(Robj::as_list).unwrap_or_default()
    }

    pub fn numbers(&self, name: &str) -> &[f64] {
        self.get(name).and_then(|value| value.as_real_slice()).unwrap_or_default()
    }

    /// Element `i`, or the only one; `None` if it is missing.
    pub fn number(&self, name: &str, i: usize) -> Option<f64> {
        let values = self.numbers(name);
        values.get(i).or(values.first()).copied().filter(|value| !value.is_nan())
    }

    pub fn count(&self, name: &str) -> usize {
        self.number(name, 0).unwrap_or(0.0) as usize
    }

    pub fn text(&self, name: &str) -> &str {
        self.get(name).and_then(|value| value.as_str()).unwrap_or_default()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.get(name).and_then(|value| value.as_bool()).unwrap_or(false)
    }

    /// String `i`, or the only one; `None` if it is missing.
    pub fn text_at(&self, name: &str, i: usize) -> Option<&str> {
        let strings = self.get(name)?;
        let at = if i < strings.len() { i } else { 0 };
        strings.as_str_iter()?.nth(at).filter(|text| !text.is_na())
    }

    /// Flag `i`, or the only one; `None` if it is missing. As in R, a number is true unless zero.
    pub fn flag_at(&self, name: &str, i: usize) -> Option<bool> {
        let Some(flags) = self.get(name)?.as_logical_slice() else {
            return self.number(name, i).map(|value| value != 0.0);
        };
        flags.get(i).or(flags.first()).filter(|flag| !flag.is_na()).map(Rbool::is_true)
    }
}

pub fn each_fields(lists: &List) -> Vec<Fields> {
    lists.values().map(|list| Fields::new(&list.as_list().unwrap_or_default())).collect()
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

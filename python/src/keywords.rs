//! The keywords of one call, copied out of Python so that other threads can read them.

use std::collections::HashMap;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::str::FromStr;

use bustree::query::Scoring;
use bustree::sequence::ReadOptions;
use bustree::stats::{Lengths, Probabilities};
use bustree::{Error, Regions, Store, Strands};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyMapping, PyString};

use crate::cli::size::parse_size;
use crate::errors::{Failure, Outcome};

enum Given {
    Flag(bool),
    Integer(i128),
    Real(f64),
    /// One string, or several.
    Texts(Vec<Vec<u8>>),
    /// The names and the values of a mapping.
    Named(Vec<(Vec<u8>, Vec<u8>)>),
}

/// A keyword whose value is `None` is left out.
#[derive(Default)]
pub struct Keywords(HashMap<String, Given>);

/// The bytes of a string or a path, or `None` for anything else.
pub fn bytes_of(value: &Bound<'_, PyAny>) -> PyResult<Option<Vec<u8>>> {
    if let Ok(text) = value.cast::<PyString>() {
        // A name that is not UTF-8 comes from the system with surrogates, which only its own encoding undoes.
        return text.to_str().map(|text| text.into()).or_else(|_| value.extract().map(OsString::into_vec)).map(Some);
    }
    if let Ok(bytes) = value.cast::<PyBytes>() {
        return Ok(Some(bytes.as_bytes().to_vec()));
    }
    Ok(value.extract::<PathBuf>().ok().map(|path| path.into_os_string().into_vec()))
}

impl Given {
    fn of(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let text = |item: &Bound<'_, PyAny>| {
            let wrong = || Failure::Type(format!("{name} takes strings, and {item:?} is none")).into();
            bytes_of(item)?.ok_or_else(wrong)
        };
        if let Ok(flag) = value.cast::<PyBool>() {
            Ok(Self::Flag(flag.is_true()))
        } else if let Ok(real) = value.cast::<PyFloat>() {
            Ok(Self::Real(real.value()))
        } else if let Some(bytes) = bytes_of(value)? {
            Ok(Self::Texts(vec![bytes]))
        } else if let Ok(integer) = value.extract() {
            Ok(Self::Integer(integer))
        } else if let Ok(mapping) = value.cast::<PyMapping>() {
            let pair = |item: Bound<'_, PyAny>| {
                let (key, value) = (item.get_item(0)?, item.get_item(1)?);
                let is_share = name == "probs" && value.extract::<f64>().is_ok();
                Ok((text(&key)?, if is_share { value.extract::<f64>()?.to_string().into() } else { text(&value)? }))
            };
            mapping.items()?.iter().map(pair).collect::<PyResult<_>>().map(Self::Named)
        } else {
            let items = value.try_iter().map_err(|_| Failure::Type(format!("{name} cannot be {value:?}")))?;
            items.map(|item| text(&item?)).collect::<PyResult<_>>().map(Self::Texts)
        }
    }
}

impl Keywords {
    pub fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut all = HashMap::new();
        for (name, value) in keywords.iter() {
            let name: String = name.extract()?;
            if !value.is_none() && name != "self" {
                all.insert(name.clone(), Given::of(&name, &value)?);
            }
        }
        Ok(Self(all))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    fn read<'a, T>(
        &'a self,
        name: &str,
        wanted: &str,
        read: impl FnOnce(&'a Given) -> Option<T>,
    ) -> Outcome<Option<T>> {
        self.0
            .get(name)
            .map(|given| read(given).ok_or_else(|| Failure::Type(format!("{name} must be {wanted}"))))
            .transpose()
    }

    pub fn flag(&self, name: &str) -> Outcome<bool> {
        Ok(self
            .read(name, "True or False", |given| if let Given::Flag(flag) = given { Some(*flag) } else { None })?
            .unwrap_or(false))
    }

    /// An integer of at least `least`.
    pub fn count_from(&self, name: &str, least: usize) -> Outcome<Option<usize>> {
        let integer =
            self.read(
                name,
                "an integer",
                |given| if let Given::Integer(integer) = given { Some(*integer) } else { None },
            )?;
        let check = |integer| usize::try_from(integer).ok().filter(|&count| count >= least).ok_or(integer);
        integer
            .map(check)
            .transpose()
            .map_err(|integer| Failure::Value(format!("{name} must be from {least} to 2^64 - 1, and not {integer}")))
    }

    pub fn count(&self, name: &str) -> Outcome<Option<usize>> {
        self.count_from(name, 0)
    }

    pub fn real(&self, name: &str) -> Outcome<Option<f64>> {
        self.read(name, "a number", |given| match *given {
            Given::Real(real) => Some(real),
            Given::Integer(integer) => Some(integer as f64),
            _ => None,
        })
    }

    pub fn texts(&self, name: &str) -> Outcome<&[Vec<u8>]> {
        let texts = self.read(name, "a string or several", |given| {
            if let Given::Texts(texts) = given { Some(&texts[..]) } else { None }
        })?;
        Ok(texts.unwrap_or_default())
    }

    /// The pairs of a keyword that is a mapping. Anything else has none.
    pub fn named(&self, name: &str) -> Option<&[(Vec<u8>, Vec<u8>)]> {
        if let Some(Given::Named(pairs)) = self.0.get(name) { Some(pairs) } else { None }
    }

    /// The strings of a keyword, unless it is a mapping.
    pub fn unnamed(&self, name: &str) -> Outcome<&[Vec<u8>]> {
        if self.named(name).is_some() { Ok(&[]) } else { self.texts(name) }
    }

    pub fn paths(&self, name: &str) -> Outcome<Vec<PathBuf>> {
        Ok(self.unnamed(name)?.iter().map(|bytes| OsString::from_vec(bytes.clone()).into()).collect())
    }

    /// Strings that are not paths. A lone integer, such as the number of a column, counts as one.
    pub fn strings(&self, name: &str) -> Outcome<Vec<String>> {
        match self.0.get(name) {
            Some(Given::Integer(integer)) => Ok(vec![integer.to_string()]),
            _ => Ok(self.texts(name)?.iter().map(|bytes| String::from_utf8_lossy(bytes).into_owned()).collect()),
        }
    }

    fn one<T>(&self, name: &str, mut values: Vec<T>) -> Outcome<Option<T>> {
        if self.has(name) && values.len() != 1 {
            Err(Failure::Type(format!("{name} takes one value")))
        } else {
            Ok(values.pop())
        }
    }

    pub fn string(&self, name: &str) -> Outcome<Option<String>> {
        self.one(name, self.strings(name)?)
    }

    pub fn path(&self, name: &str) -> Outcome<Option<PathBuf>> {
        self.one(name, self.paths(name)?)
    }

    pub fn required<T>(&self, name: &str, read: impl FnOnce(&Self, &str) -> Outcome<Option<T>>) -> Outcome<T> {
        read(self, name)?.ok_or_else(|| Failure::Type(format!("{name} cannot be None")))
    }

    /// A value that is written as on the command line.
    pub fn parsed<T: FromStr<Err = Error>>(&self, name: &str) -> Outcome<Option<T>> {
        Ok(self.string(name)?.map(|written| written.parse()).transpose()?)
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Outcome<Option<T>> {
        let choose = |written: String| {
            let names = Vec::from_iter(choices.iter().map(|(name, _)| *name)).join(", ");
            let found = choices.iter().find(|(choice, _)| *choice == written).map(|&(_, value)| value);
            found.ok_or_else(|| Failure::Value(format!("{name} '{written}' is none of {names}")))
        };
        self.string(name)?.map(choose).transpose()
    }

    pub fn size(&self, name: &str) -> Outcome<Option<u64>> {
        self.string(name)?
            .map(|written| parse_size(&written))
            .transpose()
            .map_err(|problem| Failure::Value(format!("{name}: {problem}")))
    }

    /// Fails if `name` is given without `needed`.
    pub fn requires(&self, name: &str, needed: &str) -> Outcome<()> {
        let is_set = |name| self.0.get(name).is_some_and(|given| !matches!(given, Given::Flag(false)));
        if is_set(name) && !is_set(needed) { Err(Failure::Value(format!("{name} goes with {needed}"))) } else { Ok(()) }
    }

    /// Fails if `name` is given with any of `others`.
    pub fn excludes(&self, name: &str, others: &[&str]) -> Outcome<()> {
        let is_set = |name: &str| self.0.get(name).is_some_and(|given| !matches!(given, Given::Flag(false)));
        let clash = others.iter().find(|other| is_set(name) && is_set(other));
        clash.map_or(Ok(()), |other| Err(Failure::Value(format!("{name} does not go with {other}"))))
    }
}

/// The groups of keywords that several calls share.
impl Keywords {
    pub fn store(&self) -> Outcome<Store> {
        let store = self.path("store")?.map_or_else(Store::from_environment, |folder| Ok(Store::at(folder)))?;
        let store = store.with_preloading(self.flag("preload")?);
        Ok(self.size("cache_size")?.into_iter().fold(store, Store::with_cache_limit))
    }

    pub fn threads(&self) -> Outcome<usize> {
        Ok(self.count_from("threads", 1)?.unwrap_or_else(crate::cli::threads::default_count).min(1024))
    }

    pub fn reading(&self) -> Outcome<ReadOptions> {
        let options = ReadOptions::default()
            .alphabet(self.parsed("alphabet")?)
            .max_letters(self.count("max_letters")?.map(|count| count as u64));
        Ok(options.rename_duplicates(self.flag("rename_duplicates")?).skip_masked(self.flag("skip_masked")?))
    }

    pub fn strands(&self) -> Outcome<Option<Strands>> {
        self.choice("strand", &[("both", Strands::Both), ("forward", Strands::Forward)])
    }

    pub fn lengths(&self) -> Outcome<Option<Lengths>> {
        self.parsed("length")
    }

    pub fn probs(&self) -> Outcome<Option<Probabilities>> {
        let Some(pairs) = self.named("probs") else { return self.parsed("probs") };
        let pairs = pairs.iter().map(|(letter, share)| [&letter[..], share].join(&b'='));
        Ok(Some(String::from_utf8_lossy(&Vec::from_iter(pairs).join(&b',')).parse()?))
    }

    /// The regions of the file that the keyword `name` gives.
    pub fn regions(&self, name: &str) -> Outcome<Option<Regions>> {
        ["feature", "upstream", "around"].iter().try_for_each(|part| self.requires(part, "regions"))?;
        self.excludes("upstream", &["around"])?;
        let Some(path) = self.path(name)? else { return Ok(None) };
        let regions = self.strings("feature")?.iter().fold(Regions::file(path), Regions::feature);
        Ok(Some(regions.upstream(self.count("upstream")?).around(self.count("around")?)))
    }

    pub fn scoring(&self) -> Outcome<Scoring> {
        let scoring =
            Scoring::new().model(self.required("model", Self::parsed)?).score(self.required("score", Self::parsed)?);
        let scoring = self.strands()?.into_iter().fold(scoring.probs(self.probs()?), Scoring::strands);
        Ok(self.path("background")?.into_iter().fold(scoring, Scoring::background))
    }
}

//! A spec as a list of keys that remember where they were written, so that every complaint can point there.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keys::{KEYS, is_section, unknown_key};
use crate::error::{Error, Result};
use crate::files::{self, limits};

/// The newest version of the spec format. Version 2 has `checks`, `guard`, `scale_up`, `single_bits` and more RNTIs.
pub(crate) const FORMAT_VERSION: usize = 2;

#[derive(Clone, Debug)]
enum Value {
    Integer(i128),
    Float(f64),
    Boolean(bool),
    Text(String),
    List(Vec<Item>),
    Other(&'static str),
}

#[derive(Clone, Debug)]
struct Item {
    value: Value,
    span: Range<usize>,
}

impl From<&Spanned<DeValue<'_>>> for Item {
    fn from(item: &Spanned<DeValue<'_>>) -> Self {
        let value = match item.get_ref() {
            DeValue::Integer(number) => {
                Value::Integer(i128::from_str_radix(number.as_str(), number.radix()).unwrap_or(i128::MAX))
            }
            DeValue::Float(number) => Value::Float(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Boolean(*flag),
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Array(items) => Value::List(items.iter().map(Self::from).collect()),
            other => Value::Other(other.type_str()),
        };
        Self { value, span: item.span() }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Integer(i128::MAX) => f.write_str("a number that large"),
            Self::Integer(number) => write!(f, "{number}"),
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Boolean(flag) => write!(f, "{flag}"),
            Self::Text(text) => write!(f, "the string {text:?}"),
            Self::List(_) => f.write_str("a list"),
            Self::Other(kind) => write!(f, "a {kind}"),
        }
    }
}

#[derive(Clone)]
struct Entry {
    key: String,
    item: Item,
    key_span: Range<usize>,
    /// The `--set` argument that gave it, if not the file.
    argument: Option<String>,
}

#[derive(Clone)]
pub(crate) struct Document {
    text: String,
    path: Option<PathBuf>,
    entries: Vec<Entry>,
    /// Whether the default code's n and k stand in for missing ones.
    embedded: bool,
}

impl Document {
    /// The default spec.
    pub(crate) fn embedded() -> Self {
        Self { text: String::new(), path: None, entries: Vec::new(), embedded: true }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(&files::text::read(path, limits::SPEC)?, Some(path))
    }

    pub(crate) fn parse(text: &str, path: Option<&Path>) -> Result<Self> {
        let name = path.unwrap_or(Path::new("the spec"));
        limits::check_spec(text).map_err(|cause| Error::file("read", name, cause))?;
        let text = text.trim_start_matches('\u{feff}');
        let mut document = Self {
            text: text.to_owned(),
            path: path.map(Path::to_owned),
            entries: Vec::new(),
            embedded: false,
        };
        let table = DeTable::parse(text).map_err(|error| {
            let advice = error.span().map_or("", |span| pasting_advice(text, span.start));
            document.point(error.span(), &format!("not valid TOML: {}{advice}", error.message()))
        })?;
        let entry = |key: String, name: Range<usize>, value| Entry {
            key,
            item: Item::from(value),
            key_span: name,
            argument: None,
        };
        for (name, value) in table.get_ref() {
            match value.get_ref() {
                DeValue::Table(section) if is_section(name.get_ref()) => {
                    let inner =
                        section.iter().map(|(key, value)| entry(format!("{name}.{key}"), key.span(), value));
                    document.entries.extend(inner);
                }
                _ => document.entries.push(entry(name.to_string(), name.span(), value)),
            }
        }
        document.entries.sort_by_key(|entry| entry.key_span.start);
        // A newer format may have keys that this release does not know, so its version is the cause to name.
        if document.integer("format_version", 1..=usize::MAX)?.is_some_and(|version| version > FORMAT_VERSION)
        {
            let message =
                format!("this polarperm reads format_version up to {FORMAT_VERSION}; install a newer one");
            return Err(document.error("format_version", message));
        }
        match document.entries.iter().find(|entry| !KEYS.contains(&entry.key.as_str())) {
            Some(entry) => Err(document.point(Some(entry.key_span.clone()), &unknown_key(&entry.key))),
            None => Ok(document),
        }
    }

    /// Applies `section.key=value`. A value that is not TOML is a string, and an empty one removes the key.
    pub(crate) fn set(&mut self, argument: &str) -> Result<()> {
        let refuse = |message: &str| Error::input(format!("--set {argument}: {message}"));
        let (key, text) = argument
            .split_once('=')
            .ok_or_else(|| refuse("expected section.key=value, such as code.n=512"))?;
        let (key, text) = (key.trim(), text.trim());
        if !KEYS.contains(&key) {
            return Err(refuse(&unknown_key(key)));
        }
        self.entries.retain(|entry| entry.key != key);
        if !text.is_empty() {
            let bare = Item { value: Value::Text(text.to_owned()), span: 0..0 };
            let item = DeValue::parse(text).map_or(bare, |value| Item::from(&value));
            self.entries.push(Entry {
                key: key.to_owned(),
                item,
                key_span: 0..0,
                argument: Some(argument.to_owned()),
            });
        }
        Ok(())
    }

    pub(super) fn is_embedded(&self) -> bool {
        self.embedded
    }

    /// Whether this is a lock file of version 1 with a CRC, as its keys show: a spec seldom has them all. It must
    /// decode as it did, so version 2's defaults are not for it.
    pub(super) fn is_first_lock(&self) -> bool {
        matches!(self.integer("format_version", 1..=1), Ok(Some(_)))
            && ["selection.gate", "selection.stop", "quantization.metric_bits"]
                .iter()
                .all(|key| self.has(key))
    }

    fn entry(&self, key: &str) -> Option<&Entry> {
        debug_assert!(KEYS.contains(&key), "{key}");
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    fn point(&self, span: Option<Range<usize>>, message: &str) -> Error {
        let name = self.path.as_ref().map_or("spec".to_owned(), |path| path.display().to_string());
        let Some(span) = span else {
            return Error::input(if self.embedded {
                message.to_owned()
            } else {
                format!("{name}: {message}")
            });
        };
        let snippet = Snippet::source(&self.text).path(&name).annotation(AnnotationKind::Primary.span(span));
        Error::input(
            Renderer::plain().render(&[Level::ERROR.no_name().primary_title(message).element(snippet)]),
        )
    }

    fn error_in(&self, entry: &Entry, span: &Range<usize>, message: impl Display) -> Error {
        match &entry.argument {
            Some(argument) => Error::input(format!("--set {argument}: {message}")),
            None => self.point(Some(span.clone()), &message.to_string()),
        }
    }

    /// An error that points at `key`'s value, or names the spec if the key is left out.
    pub(super) fn error(&self, key: &str, message: impl Display) -> Error {
        self.error_at(key, &[], message)
    }

    /// An error that points at one element of a list: `position` has an index for each depth.
    pub(super) fn error_at(&self, key: &str, position: &[usize], message: impl Display) -> Error {
        let Some(entry) = self.entry(key) else { return self.point(None, &message.to_string()) };
        let item = position.iter().fold(&entry.item, |item, &index| match &item.value {
            Value::List(items) => items.get(index).unwrap_or(item),
            _ => item,
        });
        self.error_in(entry, &item.span, message)
    }

    /// Refuses any of `keys`, which have no effect in the situation that `when` describes.
    pub(super) fn forbid(&self, keys: &[&str], when: &str) -> Result<()> {
        let Some(entry) = keys.iter().find_map(|key| self.entry(key)) else { return Ok(()) };
        Err(self.error_in(entry, &entry.key_span, format!("{} has no effect {when}; remove it", entry.key)))
    }

    /// The one of `keys` that the spec has, if any.
    pub(super) fn one_of<'k>(&self, keys: &[&'k str]) -> Result<Option<&'k str>> {
        let Some(first) = keys.iter().position(|key| self.has(key)) else { return Ok(None) };
        self.forbid(&keys[first + 1..], &format!("beside {}", keys[first]))?;
        Ok(Some(keys[first]))
    }

    fn get<T>(&self, key: &str, read: impl FnOnce(&Entry, &Item) -> Result<T>) -> Result<Option<T>> {
        self.entry(key).map(|entry| read(entry, &entry.item)).transpose()
    }

    fn expected(&self, entry: &Entry, item: &Item, what: impl Display) -> Error {
        self.error_in(entry, &item.span, format!("{} takes {what}, not {}", entry.key, item.value))
    }

    fn read_integer(&self, entry: &Entry, item: &Item, range: &RangeInclusive<usize>) -> Result<usize> {
        let number =
            if let Value::Integer(number) = item.value { usize::try_from(number).ok() } else { None };
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let what =
                if matches!(entry.item.value, Value::List(_)) { "whole numbers" } else { "a whole number" };
            match (range.start(), range.end()) {
                (low, &usize::MAX) => self.expected(entry, item, format!("{what} from {low} up")),
                (low, high) => self.expected(entry, item, format!("{what} from {low} to {high}")),
            }
        })
    }

    fn read_list<T>(
        &self,
        entry: &Entry,
        item: &Item,
        what: &str,
        read: impl Fn(&Item) -> Result<T>,
    ) -> Result<Vec<T>> {
        match &item.value {
            Value::List(items) => items.iter().map(read).collect(),
            _ => Err(self.expected(entry, item, what)),
        }
    }

    pub(super) fn integer(&self, key: &str, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        self.get(key, |entry, item| self.read_integer(entry, item, &range))
    }

    pub(super) fn power_of_two(&self, key: &str, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        self.get(key, |entry, item| {
            let (low, high) = (*range.start(), *range.end());
            let what = format!("a power of two from {low} to {high}");
            match self.read_integer(entry, item, &range) {
                Ok(number) if number.is_power_of_two() => Ok(number),
                Ok(number) => {
                    let above = number.next_power_of_two();
                    Err(self.expected(entry, item, format!("{what}, such as {} or {above}", above / 2)))
                }
                Err(_) => Err(self.expected(entry, item, what)),
            }
        })
    }

    pub(super) fn number(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        self.get(key, |entry, item| match item.value {
            Value::Integer(number) if range.contains(&(number as f64)) => Ok(number as f64),
            Value::Float(number) if range.contains(&number) => Ok(number),
            _ => {
                Err(self.expected(entry, item, format!("a number from {} to {}", range.start(), range.end())))
            }
        })
    }

    pub(super) fn text(&self, key: &str) -> Result<Option<String>> {
        self.get(key, |entry, item| match &item.value {
            Value::Text(text) => Ok(text.clone()),
            _ => Err(self.expected(entry, item, "a string in quotes")),
        })
    }

    pub(super) fn boolean(&self, key: &str) -> Result<Option<bool>> {
        self.get(key, |entry, item| match &item.value {
            Value::Boolean(flag) => Ok(*flag),
            Value::Text(text) if text.eq_ignore_ascii_case("true") => Ok(true),
            Value::Text(text) if text.eq_ignore_ascii_case("false") => Ok(false),
            _ => Err(self.expected(entry, item, "true or false")),
        })
    }

    /// A path, which is relative to the spec, or to the working directory if `--set` gave it.
    pub(super) fn path(&self, key: &str) -> Result<Option<PathBuf>> {
        let in_file = self.entry(key).is_some_and(|entry| entry.argument.is_none());
        let folder = self.path.as_deref().and_then(Path::parent).filter(|_| in_file);
        Ok(self.text(key)?.map(|name| folder.unwrap_or(Path::new("")).join(name)))
    }

    /// One of the named `options`, in any letter case.
    pub(super) fn choice<T: Copy>(&self, key: &str, options: &[(&str, T)]) -> Result<Option<T>> {
        self.get(key, |entry, item| self.read_choice(entry, item, options))
    }

    pub(super) fn choices<T: Copy>(&self, key: &str, options: &[(&str, T)]) -> Result<Option<Vec<T>>> {
        self.get(key, |entry, item| {
            self.read_list(entry, item, "a list of names", |item| self.read_choice(entry, item, options))
        })
    }

    fn read_choice<T: Copy>(&self, entry: &Entry, item: &Item, options: &[(&str, T)]) -> Result<T> {
        let named = |name: &str| matches!(&item.value, Value::Text(text) if text.trim().replace('_', "-").eq_ignore_ascii_case(name));
        options.iter().find(|(name, _)| named(name)).map(|&(_, option)| option).ok_or_else(|| {
            let names: Vec<String> = options.iter().map(|(name, _)| format!("{name:?}")).collect();
            self.expected(entry, item, format!("one of {}", names.join(", ")))
        })
    }

    pub(super) fn integers(&self, key: &str, range: RangeInclusive<usize>) -> Result<Option<Vec<usize>>> {
        self.get(key, |entry, item| {
            self.read_list(entry, item, "a list such as [0, 1, 2]", |item| {
                self.read_integer(entry, item, &range)
            })
        })
    }

    pub(super) fn is_list(&self, key: &str) -> bool {
        self.entry(key).is_some_and(|entry| matches!(entry.item.value, Value::List(_)))
    }

    pub(super) fn rows(&self, key: &str, range: RangeInclusive<usize>) -> Result<Option<Vec<Vec<usize>>>> {
        let what = "a list of lists, one for each permutation";
        self.get(key, |entry, item| {
            self.read_list(entry, item, what, |row| {
                self.read_list(entry, row, what, |item| self.read_integer(entry, item, &range))
            })
        })
    }
}

/// What copying from a page, or from Windows, may have left in the line around byte `at`.
fn pasting_advice(text: &str, at: usize) -> &'static str {
    let start = text.get(..at).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    match text[start..].split(['\n', '#']).next().unwrap_or_default() {
        line if line.starts_with("```") => "; remove the Markdown fence",
        line if line.contains(['\u{a0}', '\u{202f}']) => {
            "; the line has a no-break space, so retype its spaces"
        }
        line if line.contains(['“', '”', '\u{2212}']) => "; retype its typographic quotes or minus sign",
        line if line.contains('\\') => "; write a path with forward slashes, or in single quotes",
        _ => "",
    }
}

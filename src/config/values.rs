//! Typed readings of a value: numbers, words, lists and ranges.

use std::ops::RangeInclusive;

use super::node::{Node, Value};
use super::table::Table;
use crate::{Error, Result, limits};

impl Node {
    pub fn expected(&self, what: &str) -> Error {
        self.error(format!("`{}` cannot be {self}", self.key)).remedy(format!("use {what}"))
    }

    pub fn number(&self) -> Result<f64> {
        match self.value {
            Value::Integer(number) => Ok(number as f64),
            Value::Float(number) if number.is_finite() => Ok(number),
            _ => Err(self.expected("a finite number, without quotes")),
        }
    }

    /// A whole number in a range. `1e9` is one too.
    pub fn whole<T: TryFrom<i128>>(&self, range: RangeInclusive<i128>) -> Result<T> {
        let number = match self.value {
            Value::Integer(number) => Some(number),
            Value::Float(number) if number.fract() == 0.0 => Some(number as i128),
            _ => None,
        };
        let number = number
            .filter(|number| range.contains(number))
            .and_then(|number| number.try_into().ok());
        number.ok_or_else(|| {
            self.expected(&format!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    /// A size of at least 1 that a matrix can have.
    pub fn size(&self) -> Result<usize> {
        self.whole(1..=limits::COLUMNS as i128)
    }

    pub fn seed(&self) -> Result<u64> {
        self.whole(0..=u64::MAX.into())
    }

    pub fn boolean(&self) -> Result<bool> {
        match self.value {
            Value::Boolean(switch) => Ok(switch),
            _ => Err(self.expected("true or false")),
        }
    }

    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("text in quotes")),
        }
    }

    /// What one of some words stands for.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let (typed, words) = (
            self.text().unwrap_or_default(),
            Vec::from_iter(choices.iter().map(|choice| choice.0)),
        );
        let chosen = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(typed.trim()));
        chosen.map(|choice| choice.1).ok_or_else(|| self.expected("").suggest(typed, &words))
    }

    /// The items of a list that is not empty.
    pub fn list(&self) -> Result<&[Node]> {
        match &self.value {
            Value::List(items) if !items.is_empty() => Ok(items),
            Value::List(_) => Err(self
                .error(format!("`{}` has an empty list", self.key))
                .remedy("give at least one value")),
            _ => Err(self.expected("a list in [brackets]")),
        }
    }

    /// The items of a list, or else the value alone.
    pub fn one_or_more(&self) -> Result<&[Node]> {
        if matches!(self.value, Value::List(_)) {
            self.list()
        } else {
            Ok(std::slice::from_ref(self))
        }
    }

    /// A list of equally long lists.
    pub fn rows(&self) -> Result<Vec<&[Node]>> {
        let rows: Vec<_> = self.list()?.iter().map(Self::list).collect::<Result<_>>()?;
        match rows.iter().find(|row| row.len() != rows[0].len()) {
            Some(row) => Err(row[0]
                .error(format!(
                    "this row of `{}` has {} entries, and the first has {}",
                    self.key,
                    row.len(),
                    rows[0].len()
                ))
                .remedy("make all rows equally long")),
            None => Ok(rows),
        }
    }

    /// A number, a range `{ from, to, step }` with both ends, or a list of these.
    pub fn numbers(&self, most: usize) -> Result<Vec<f64>> {
        let mut numbers = vec![];
        for item in self.one_or_more()? {
            let [from, to, step] = match item.value {
                Value::Table(_) => item.range()?,
                _ => [item.number()?, item.number()?, 1.0],
            };
            let count = ((to - from) / step + 1e-9).floor() + 1.0;
            if count + numbers.len() as f64 > most as f64 {
                return Err(item
                    .error(format!("`{}` has more than {most} values", self.key))
                    .remedy("use a larger step or a shorter range"));
            }
            // Rounding makes 1 + 3 · 0.1 the same point as a typed 1.3.
            let tidy = |value: f64| if count > 1.0 { (value * 1e12).round() / 1e12 } else { value };
            numbers.extend((0..count as usize).map(|index| tidy(from + index as f64 * step)));
        }
        Ok(numbers)
    }

    fn range(&self) -> Result<[f64; 3]> {
        let table = Table::new(self, &["from", "to", "step"])?;
        let (from, to) = (table.required("from")?.number()?, table.required("to")?.number()?);
        let step = table.optional("step", Self::number)?.unwrap_or(1.0).abs();
        if step < 1e-10 {
            return Err(self
                .error(format!("the `step` of `{}` is too small", self.key))
                .remedy("use at least 1e-10, or list the values"));
        }
        Ok([from, to, step.copysign(to - from)])
    }

    /// Like [`Self::numbers`], for whole numbers from `least` on.
    pub fn integers(&self, least: i64) -> Result<Vec<i64>> {
        let whole = |number: f64| {
            let value = if number.fract() == 0.0 {
                Value::Integer(number as i128)
            } else {
                Value::Float(number)
            };
            self.with_value(value).whole(least.into()..=i32::MAX.into())
        };
        // A mistyped range must not take the memory.
        self.numbers(1 << 21)?.into_iter().map(whole).collect()
    }

    pub fn indices(&self) -> Result<Vec<usize>> {
        Ok(self.integers(0)?.into_iter().map(|index| index as usize).collect())
    }
}

//! The whole numbers of a matrix file, line by line, with the place of each.

use super::text;
use crate::{Error, Result};

/// The lines that hold numbers. Titles, comments and blank lines are gone.
pub(super) struct Numbers<'a> {
    name: &'a str,
    values: Vec<i32>,
    /// Each line's number in the file, and the end of its values.
    lines: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    name: &'a str,
    number: u32,
    /// The index of its first value among all of the file's.
    pub start: usize,
    pub values: &'a [i32],
}

impl Line<'_> {
    pub fn end(&self) -> usize {
        self.start + self.values.len()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.blame(Error::input(message))
    }

    pub fn blame(&self, error: Error) -> Error {
        error.at(format!("{}:{}", self.name, self.number))
    }

    /// The values of a header, which are all sizes.
    pub fn sizes<const COUNT: usize>(&self, meaning: &str) -> Result<[usize; COUNT]> {
        match <[i32; COUNT]>::try_from(self.values) {
            Ok(sizes) if sizes.iter().all(|&size| size >= 0) => Ok(sizes.map(|size| size as usize)),
            _ => Err(self
                .error("this is not a valid header")
                .remedy(format!("it must be: {meaning}"))),
        }
    }
}

impl<'a> Numbers<'a> {
    pub fn parse(text: &str, name: &'a str) -> Result<Self> {
        let mut numbers = Self { name, values: vec![], lines: vec![] };
        for (number, line) in text::data_lines(text) {
            let place = Line { name, number, start: 0, values: &[] };
            text::check_cells(line).map_err(|error| place.blame(error))?;
            for field in text::fields(line) {
                numbers.values.push(whole_number(field).map_err(|error| place.blame(error))?);
            }
            numbers.lines.push((number, numbers.values.len() as u32));
        }
        Ok(numbers)
    }

    /// Reads lines such as `0110100`, if the file has no others.
    pub fn parse_digits(text: &str, name: &'a str) -> Option<Self> {
        let mut numbers = Self { name, values: vec![], lines: vec![] };
        for (number, line) in text::data_lines(text) {
            let mut fields = text::fields(line);
            let digits = fields.next().filter(|_| fields.next().is_none())?;
            for digit in digits.chars() {
                numbers.values.push(digit.to_digit(2)? as i32);
            }
            numbers.lines.push((number, numbers.values.len() as u32));
        }
        Some(numbers)
    }

    pub fn name(&self) -> &str {
        self.name
    }

    pub fn lines(&self) -> impl ExactSizeIterator<Item = Line<'_>> + Clone {
        (0..self.lines.len()).map(|index| self.line(index))
    }

    pub fn line(&self, index: usize) -> Line<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.lines[before].1) as usize;
        let (number, end) = self.lines[index];
        Line { name: self.name, number, start, values: &self.values[start..end as usize] }
    }

    /// All values in a row, for formats in which line breaks mean nothing.
    pub fn values(&self) -> &[i32] {
        &self.values
    }

    /// The line that holds this one of [`Self::values`], or else the last line.
    pub fn line_of(&self, value: usize) -> Line<'_> {
        let index = self.lines.partition_point(|&(_, end)| end as usize <= value);
        self.line(index.min(self.lines.len() - 1))
    }

    /// The error for a file that stops before something it promised.
    pub fn cut_off(&self, missing: &str) -> Error {
        let last = self.line_of(usize::MAX);
        last.error(format!("the file ends before {missing}"))
            .remedy("it is cut off, or its header is wrong")
    }
}

/// Takes `3`, `3.0` and `3e0` alike, and a lone dash as -1, the zero block.
fn whole_number(field: &str) -> Result<i32> {
    if let Ok(value) = field.parse() {
        return Ok(value);
    }
    match text::number(field) {
        None if text::is_dash(field) => Ok(-1),
        Some(value) if f64::from(value as i32) == value => Ok(value as i32),
        Some(value) if value.fract() == 0.0 => Err(Error::input(format!("{value:e} is too large"))
            .remedy(format!("H may have at most {} rows and columns", crate::limits::COLUMNS))),
        _ => Err(text::not_a("whole number", field)),
    }
}

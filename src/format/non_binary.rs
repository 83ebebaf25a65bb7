//! Non-binary alists. The header is `columns rows q`, and a label follows each entry of a list.
//!
//! MacKay's form goes on like a binary alist. The Kaiserslautern form has neither the largest
//! degrees nor the lists of the columns.

use super::alist;
use super::lists::{Entry, List, Reader};
use super::numbers::Numbers;
use super::options::{Entries, NOTE, ReadOptions};
use crate::code::{Alphabet, Code, Labels, Matrix};
use crate::{Error, Result, limits};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    BothLists,
    RowsOnly,
}

impl Form {
    /// The values before the degrees.
    fn header(self) -> usize {
        if self == Self::BothLists { 5 } else { 3 }
    }

    /// The form whose degrees add up, or in a damaged file the one whose lines have their lengths.
    pub fn of(numbers: &Numbers) -> Option<Self> {
        let [columns, rows, _] = numbers.line(0).sizes("").ok()?;
        let sum = |degrees: &[i32]| degrees.iter().map(|&degree| i64::from(degree)).sum::<i64>();
        let adds_up = |form: &Self| {
            let end = form.header() + columns + rows;
            let degrees = numbers.values().get(form.header()..end);
            degrees.map(|degrees| degrees.split_at(columns)).is_some_and(|(by_column, by_row)| {
                numbers.line_of(end - 1).end() == end && sum(by_column) == sum(by_row)
            })
        };
        let lengths = Vec::from_iter(numbers.lines().skip(1).take(2).map(|line| line.values.len()));
        [Self::BothLists, Self::RowsOnly].into_iter().find(adds_up).or(match lengths[..] {
            [2, second] if columns != 2 && second > 2 => Some(Self::BothLists),
            [_, second] if second == rows && rows != columns => Some(Self::RowsOnly),
            _ => None,
        })
    }
}

/// `notes` learns how the entries were taken.
pub(super) fn parse(
    numbers: &Numbers,
    form: Form,
    options: ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Code> {
    let header = numbers.line(0);
    let on_header = |error| header.blame(error);
    let [columns, rows, order] = header.sizes("columns, rows, field size")?;
    limits::check_matrix(rows, columns, 0).map_err(on_header)?;
    let alphabet = Alphabet::new(order, options.polynomial).map_err(on_header)?;
    let mut reader = Reader::new(numbers, true);
    reader.take(form.header(), "the largest degrees")?;
    let lists = reader.rows([columns, rows], form == Form::BothLists)?;
    let matrix = Matrix::from_rows(columns, lists.iter().map(List::indices));
    let code = Code::new(matrix.map_err(on_header)?);

    let label = |entry: Entry| numbers.values()[entry.place as usize + 1];
    let all = || lists.iter().flat_map(|list| &list.entries).copied();
    let last = order as i32 - 1;
    let [has_zero, has_last] = [0, last].map(|sought| all().any(|entry| label(entry) == sought));
    let (entries, reason) = match (options.entries, has_zero, has_last) {
        (Some(entries), ..) => (entries, "`entries` says so".into()),
        (None, true, false) => (Entries::Exponents, "one of them is 0".into()),
        (None, false, true) => (Entries::Values, format!("one of them is {last}")),
        (None, false, false) if form == Form::RowsOnly => {
            (Entries::Exponents, "the file lists rows only".into())
        }
        (None, has_both, _) => return Err(on_header(unsettled(has_both, last))),
    };
    let least = i32::from(entries == Entries::Values);
    if let Some(entry) = all().find(|&entry| !(least..=last).contains(&label(entry))) {
        let line = numbers.line_of(entry.place as usize + 1);
        let error = line.error(format!("{} is no nonzero element of GF({order})", label(entry)));
        return Err(error.remedy(format!("{entries} run from {least} to {}", last - 1 + least)));
    }
    if order == 2 {
        return Ok(code);
    }
    let name = numbers.name();
    notes.push(format!(
        "{NOTE}{name}: {alphabet}; its entries are taken as {entries}, since {reason}"
    ));
    let element = |row: usize, column| match (entries, lists[row].find(column).map_or(0, label)) {
        (Entries::Exponents, exponent) => alphabet.power(exponent as usize),
        (Entries::Values, value) => value as u8,
    };
    code.with_labels(alphabet.clone(), element).map_err(on_header)
}

fn unsettled(has_both: bool, last: i32) -> Error {
    let found =
        if has_both { format!("both 0 and {last}") } else { format!("neither 0 nor {last}") };
    Error::input(format!("the entries could be exponents or values, since they include {found}"))
        .remedy("set `entries` in [code], as with `--set code.entries=exponents` or `=values`")
}

pub(super) fn write(matrix: &Matrix, labels: &Labels, entries: Entries) -> String {
    let alphabet = labels.alphabet();
    let number = |row, column| match (entries, labels.at(row, column)) {
        (Entries::Exponents, element) => alphabet.log(element).unwrap_or(0),
        (Entries::Values, element) => element.into(),
    };
    alist::write(matrix, Some((alphabet.order(), &number)))
}

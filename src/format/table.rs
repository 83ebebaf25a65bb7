//! Plain tables with a row of H on each line: dense zeros and ones, or shifts.

use super::numbers::{Line, Numbers};
use crate::Result;
use crate::code::{Cpm, Matrix};

/// Whether all lines are equally long.
pub(super) fn is_uniform(numbers: &Numbers) -> bool {
    numbers.lines().all(|line| line.values.len() == numbers.line(0).values.len())
}

/// Whether there are only zeros and ones, perhaps under a line with the table's size.
pub(super) fn is_binary(numbers: &Numbers) -> bool {
    let start = if has_size_line(numbers) { 2 } else { 0 };
    numbers.values()[start..].iter().all(|value| (0..=1).contains(value))
}

fn has_size_line(numbers: &Numbers) -> bool {
    let rows = numbers.lines().len() - 1;
    let size = [rows as i32, numbers.line(rows).values.len() as i32];
    let first = numbers.line(0).values;
    rows > 0 && size[1] > 2 && (first == size || first == [size[1], size[0]])
}

pub(super) fn parse_dense(numbers: &Numbers) -> Result<Matrix> {
    parse(numbers.lines().skip(has_size_line(numbers).into()), 1, |line, value| match value {
        0 | 1 => Ok((value == 1).then_some(0)),
        _ => Err(line
            .error(format!("{value} cannot stand in a dense binary matrix"))
            .remedy("if this is a table of shifts, give its size as `circulant` in [code]")),
    })
}

pub(super) fn parse_shifts<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    circulant: usize,
) -> Result<Matrix> {
    parse(lines, circulant, |line, value| match value {
        -1.. => Ok(u32::try_from(value).ok()),
        _ => Err(line
            .error(format!("{value} is not a shift"))
            .remedy("use 0 or more, and -1 for a zero block")),
    })
}

fn parse<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    circulant: usize,
    shift: impl Fn(Line, i32) -> Result<Option<u32>>,
) -> Result<Matrix> {
    let (mut width, mut rows) = (None, vec![]);
    for line in lines {
        let (found, expected) = (line.values.len(), *width.get_or_insert(line.values.len()));
        if found != expected {
            let error =
                line.error(format!("this row has {found} entries, and the first has {expected}"));
            return Err(error.remedy("all rows must be equally long"));
        }
        let cpm = |(column, &value)| {
            Some(shift(line, value).transpose()?.map(|shift| Cpm { column, shift }))
        };
        rows.push((0..).zip(line.values).filter_map(cpm).collect::<Result<_>>()?);
    }
    Matrix::new(circulant, width.unwrap_or(0), rows)
}

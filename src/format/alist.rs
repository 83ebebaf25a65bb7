//! MacKay's alist: the sizes, the largest degrees, all degrees, then the rows of each column and
//! the columns of each row, counted from 1. Lists may be padded with zeros.

use std::fmt::Write;

use super::numbers::Numbers;
use crate::code::Matrix;
use crate::{Result, limits};

pub(super) fn parse(numbers: &Numbers) -> Result<Matrix> {
    let mut reader = Reader { numbers, next: 0 };
    let header = reader.take(4, "the largest degrees")?;
    let [columns, rows] = [header[0], header[1]].map(|size| size.max(0) as usize);
    let on_header = |error| numbers.line(0).blame(error);
    limits::check_matrix(rows, columns, 0).map_err(on_header)?;
    let column_degrees = reader.degrees("column", columns, rows)?;
    let row_degrees = reader.degrees("row", rows, columns)?;
    let by_column = reader.lists("column", column_degrees, rows)?;
    let by_row = reader.lists("row", row_degrees, columns)?;
    if let Some(surplus) = reader.next_entry() {
        let line = numbers.line_of(surplus);
        return Err(line.error("the lists go on after the last row").remedy("check the degrees"));
    }
    agree(numbers, ("column", &by_column), ("row", &by_row))?;
    agree(numbers, ("row", &by_row), ("column", &by_column))?;
    let rows = by_row.into_iter().map(|list| list.entries.into_iter().map(|entry| entry as usize));
    Matrix::from_rows(columns, rows).map_err(on_header)
}

struct List {
    /// Counted from 0, rising.
    entries: Vec<u32>,
    /// Where it starts among the file's values.
    place: usize,
}

struct Reader<'a> {
    numbers: &'a Numbers<'a>,
    next: usize,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize, what: &str) -> Result<&'a [i32]> {
        let taken = self.numbers.values().get(self.next..self.next + count);
        self.next += count;
        taken.ok_or_else(|| self.numbers.cut_off(what))
    }

    /// The place of the next value that is not padding.
    fn next_entry(&mut self) -> Option<usize> {
        self.next += self.numbers.values()[self.next..].iter().position(|&value| value != 0)? + 1;
        Some(self.next - 1)
    }

    fn degrees(&mut self, kind: &str, count: usize, most: usize) -> Result<&'a [i32]> {
        let (start, what) = (self.next, format!("the degrees of all {count} {kind}s"));
        let degrees = self.take(count, &what)?;
        let first = self.numbers.line_of(start);
        if count > 0 && first.start == start && first.end() > self.next {
            let found = first.values.len();
            return Err(first
                .error(format!(
                    "{found} degrees stand here, and the header promises {count} {kind}s"
                ))
                .remedy("the header is `columns rows`; swap them if the file is transposed"));
        }
        match degrees.iter().position(|&degree| !(0..=most as i32).contains(&degree)) {
            Some(index) => Err(self
                .numbers
                .line_of(start + index)
                .error(format!("{kind} {} has degree {}", index + 1, degrees[index]))
                .remedy(format!("a degree is from 0 to {most}"))),
            None => Ok(degrees),
        }
    }

    fn lists(&mut self, kind: &str, degrees: &[i32], most: usize) -> Result<Vec<List>> {
        (1..)
            .zip(degrees)
            .map(|(number, &degree)| self.list(kind, number, degree as usize, most))
            .collect()
    }

    fn list(&mut self, kind: &str, number: usize, degree: usize, most: usize) -> Result<List> {
        let (numbers, mut list) = (self.numbers, List { entries: vec![], place: self.next });
        while list.entries.len() < degree {
            let missing = || numbers.cut_off(&format!("the list of {kind} {number} is complete"));
            let place = self.next_entry().ok_or_else(missing)?;
            let entry = numbers.values()[place];
            if !(1..=most as i32).contains(&entry) {
                let error = numbers.line_of(place).error(format!("{kind} {number} lists {entry}"));
                return Err(error.remedy(format!("its entries are from 1 to {most}")));
            }
            list.place = if list.entries.is_empty() { place } else { list.place };
            list.entries.push(entry as u32 - 1);
        }
        self.check_line_breaks(&list, kind, number)?;
        list.entries.sort_unstable();
        match list.entries.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(numbers
                .line_of(list.place)
                .error(format!("{kind} {number} lists {} twice", pair[0] + 1))
                .remedy("an entry may stand once in a list")),
            None => Ok(list),
        }
    }

    /// A list may wrap or share a line. One that starts a line and stops inside the next is
    /// short of an entry, and would shift the blame onto every later list.
    fn check_line_breaks(&self, list: &List, kind: &str, number: usize) -> Result<()> {
        let (first, degree) = (self.numbers.line_of(list.place), list.entries.len());
        if degree == 0 || first.start != list.place || self.next <= first.end() {
            return Ok(());
        }
        let entries = |values: &[i32]| values.iter().filter(|&&value| value != 0).count();
        let (found, last) = (entries(first.values), self.numbers.line_of(self.next - 1));
        if entries(&self.numbers.values()[self.next..last.end()]) > 0 {
            let error =
                first.error(format!("{kind} {number} has degree {degree} and lists {found}"));
            return Err(error.remedy("correct the list or the degree; entries count from 1"));
        }
        Ok(())
    }
}

fn agree(
    numbers: &Numbers,
    (kind, lists): (&str, &[List]),
    (other, others): (&str, &[List]),
) -> Result<()> {
    for (index, list) in (0..).zip(lists) {
        let is_unmatched =
            |&&entry: &&u32| others[entry as usize].entries.binary_search(&index).is_err();
        if let Some(entry) = list.entries.iter().find(is_unmatched) {
            let (own, entry) = (index + 1, entry + 1);
            return Err(numbers.line_of(list.place)
                .error(format!("{kind} {own} lists {other} {entry}, but {other} {entry} does not list {kind} {own}"))
                .remedy("the two halves of an alist must describe the same matrix"));
        }
    }
    Ok(())
}

pub(super) fn write(matrix: &Matrix) -> String {
    let halves = [&matrix.transposed(), matrix];
    let degrees =
        halves.map(|half| Vec::from_iter((0..half.rows()).map(|row| half.row(row).len())));
    let widest = degrees.each_ref().map(|degrees| degrees.iter().copied().max().unwrap_or(0));
    let mut text = String::new();
    let mut line = |values: &[usize]| {
        for (index, value) in values.iter().enumerate() {
            _ = write!(text, "{}{value}", if index == 0 { "" } else { " " });
        }
        text.push('\n');
    };
    for header in [&[matrix.columns(), matrix.rows()][..], &widest, &degrees[0], &degrees[1]] {
        line(header);
    }
    for (half, widest) in halves.into_iter().zip(widest) {
        for row in 0..half.rows() {
            let mut list = Vec::from_iter(half.row(row).map(|entry| entry + 1));
            list.sort_unstable();
            list.resize(widest, 0);
            line(&list);
        }
    }
    text
}

//! The .qc file: `columns rows circulant`, a table of shifts with -1 for a zero block, and
//! perhaps a last line with 1 for each block column that is sent and 0 for each that is not.

use super::numbers::Numbers;
use super::table;
use crate::code::Code;
use crate::error::require;
use crate::{Result, limits};

/// Whether the first line describes the rest, so that it is no row of a bare table.
pub(super) fn has_header(numbers: &Numbers) -> bool {
    let &[columns, rows, circulant] = numbers.line(0).values else { return false };
    let lines = numbers.lines().len() as i64 - 1;
    circulant > 0
        && (lines == i64::from(rows) || lines == i64::from(rows) + 1)
        && lines > 0
        && numbers.line(1).values.len() as i64 == i64::from(columns)
}

pub(super) fn parse(numbers: &Numbers) -> Result<Code> {
    let header = numbers.line(0);
    let [columns, rows, z] = header.sizes("block columns, block rows, circulant size")?;
    limits::check_matrix(rows.saturating_mul(z), columns.saturating_mul(z), 0)
        .map_err(|e| header.blame(e))?;
    let lines = numbers.lines().skip(1);
    if let Some(line) = lines.clone().find(|line| line.values.len() != columns) {
        let error = line.error(format!("{} entries stand in this row", line.values.len()));
        return Err(error.remedy(format!("the header promises {columns} block columns")));
    }
    if lines.len() < rows {
        return Err(numbers.cut_off(&format!("block row {} of {rows}", lines.len() + 1)));
    }
    let matrix =
        table::parse_shifts(lines.clone().take(rows), z).map_err(|error| header.blame(error))?;
    let mut code = Code::new(matrix);
    for (index, line) in lines.skip(rows).enumerate() {
        if index > 0 || line.values.iter().any(|value| !(0..=1).contains(value)) {
            let error = line.error(format!("the header promises only {rows} block rows"));
            return Err(
                error.remedy("one more line may follow them, with 1 for sent and 0 for punctured")
            );
        }
        code = code
            .with_puncturing(|column| line.values[column / z] == 0)
            .map_err(|e| line.blame(e))?;
    }
    Ok(code)
}

pub(super) fn write(code: &Code) -> Result<String> {
    let matrix = code.matrix();
    let (z, columns, rows) =
        (matrix.circulant(), matrix.block_columns(), matrix.block_rows().len());
    require!(
        !matrix.has_sums(),
        "a .qc file cannot hold a sum of CPMs",
        "export as .alist or .mtx"
    );
    require!(
        rows * columns <= limits::EDGES,
        "a table of {rows} x {columns} shifts is too large for a .qc file",
        "export as .alist or .mtx"
    );
    let blocks = code.punctured().chunks(z);
    require!(
        blocks.clone().all(|block| block.iter().all(|&punctured| punctured == block[0])),
        "a .qc file can only puncture whole block columns",
        "export as .alist or .mtx, and keep `puncture` in the config"
    );
    let line =
        |values: Vec<i64>| Vec::from_iter(values.iter().map(i64::to_string)).join(" ") + "\n";
    let mut text = format!("{columns} {rows} {z}\n\n");
    for cpms in matrix.block_rows() {
        let mut shifts = vec![-1; columns];
        cpms.iter().for_each(|cpm| shifts[cpm.column as usize] = cpm.shift.into());
        text += &line(shifts);
    }
    if code.transmitted() < matrix.columns() {
        text = text + "\n" + &line(blocks.map(|block| (!block[0]).into()).collect());
    }
    Ok(text)
}

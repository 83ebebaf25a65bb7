//! Matrix files in and out. A file is recognised by its content, whatever its name.

mod alist;
pub(crate) mod frames;
mod lists;
mod matrix_market;
mod non_binary;
mod numbers;
mod options;
mod qc;
mod table;
pub(crate) mod text;

use std::path::Path;

use numbers::Numbers;
pub use options::{Entries, NOTE, ReadOptions};

use crate::code::{Code, Matrix};
use crate::encode::Encoder;
use crate::{Error, Result};

/// A format that H can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MacKay's lists of the entries in each column and each row.
    Alist,
    /// A table of shifts under its size, with the puncturing of whole block columns.
    Qc,
    /// Matrix Market coordinates.
    MatrixMarket,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("alist") => Ok(Self::Alist),
            Some("qc") => Ok(Self::Qc),
            Some("mtx") => Ok(Self::MatrixMarket),
            _ => Err(Error::input("the extension names no matrix format")
                .in_file(path)
                .remedy("end the name in .alist, .qc or .mtx")),
        }
    }

    /// The text of a file. Only [`Self::Qc`] keeps the puncturing, and only [`Self::Alist`] holds
    /// a non-binary code, whose entries it writes as values.
    pub fn write(self, code: &Code) -> Result<String> {
        self.write_with(code, Entries::Values)
    }

    /// Like [`Self::write`], with a choice of how to write non-binary entries.
    pub fn write_with(self, code: &Code, entries: Entries) -> Result<String> {
        match (self, code.labels()) {
            (Self::Alist, Some(labels)) => Ok(non_binary::write(code.matrix(), labels, entries)),
            (_, Some(_)) => Err(Error::input("this format cannot hold a non-binary code")
                .remedy("export as .alist, or add `--binary-image`")),
            (Self::Alist, None) => Ok(alist::write(code.matrix(), None)),
            (Self::Qc, None) => qc::write(code),
            (Self::MatrixMarket, None) => Ok(matrix_market::write(code.matrix())),
        }
    }
}

/// Reads a matrix file. Anything doubtful about it is added to `warnings`.
pub fn read(path: &Path, options: ReadOptions, warnings: &mut Vec<String>) -> Result<Code> {
    parse(&text::read(path)?, &path.display().to_string(), options, warnings)
}

/// Like [`read`], for a file's text. Messages call it `name`.
pub fn parse(
    text: &str,
    name: &str,
    options: ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Code> {
    let code = recognise(text, name, options, warnings).map_err(|error| error.at(name))?;
    let (rows, columns) = (code.matrix().rows(), code.matrix().columns());
    match options.transpose {
        Some(true) => return code.transposed(),
        None if rows > columns => {
            let doubt = format!(
                "H has more rows ({rows}) than columns ({columns}), so the file may be transposed"
            );
            let remedy = "set `transpose = true` in [code] if it is, or `transpose = false` if not";
            if Encoder::for_code(&code)?.dimension() == 0 {
                return Err(Error::input(doubt + ": as it stands, k = 0").at(name).remedy(remedy));
            }
            warnings.push(format!("{name}: {doubt}; {remedy}"));
        }
        _ => {}
    }
    Ok(code)
}

fn recognise(
    text: &str,
    name: &str,
    options: ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Code> {
    let circulant = options.circulant;
    if let Some(banner) = matrix_market::banner(text) {
        return matrix_market::parse(&banner, &Numbers::parse(text, name)?).map(Code::new);
    }
    let numbers = match circulant {
        None => Numbers::parse_digits(text, name).map_or_else(|| Numbers::parse(text, name), Ok)?,
        Some(_) => Numbers::parse(text, name)?,
    };
    let first = numbers.lines().next().ok_or_else(|| {
        Error::input("the file holds no numbers")
            .remedy("give an alist, .qc, Matrix Market or dense 0/1 file")
    })?;
    let matrix: Result<Matrix> = match (first.values, circulant) {
        (&[_, _, stated], _) if qc::has_header(&numbers) => {
            let is_stated = circulant.is_none_or(|given| given == stated as usize);
            let clash = || {
                first
                    .error(format!("the file has circulant size {stated}"))
                    .remedy("leave `circulant` out")
            };
            return if is_stated { qc::parse(&numbers) } else { Err(clash()) };
        }
        (_, Some(circulant)) => table::parse_shifts(numbers.lines(), circulant),
        _ if table::is_uniform(&numbers) && table::is_binary(&numbers) => {
            table::parse_dense(&numbers)
        }
        // An alist checks itself so thoroughly that one which parses is one.
        (header, _) => match alist::parse(&numbers) {
            // Without entries there is little to check, and a third size is then that of a field.
            Ok(matrix) if matrix.edges() > 0 || header.len() != 3 => Ok(matrix),
            _ if table::is_uniform(&numbers) || table::is_binary(&numbers) => {
                table::parse_dense(&numbers)
            }
            _ if header.len() == 3 => {
                return match non_binary::Form::of(&numbers) {
                    Some(form) => non_binary::parse(&numbers, form, options, notes),
                    None => qc::parse(&numbers),
                };
            }
            Err(error) if header.len() == 2 => Err(error),
            _ => table::parse_dense(&numbers),
        },
    };
    matrix.map(Code::new)
}

//! Matrix files in and out. A file is recognised by its content, whatever its name.

mod alist;
pub(crate) mod frames;
mod matrix_market;
mod numbers;
mod qc;
mod table;
pub(crate) mod text;

use std::path::Path;

use numbers::Numbers;

use crate::code::{Code, Matrix};
use crate::encode::Encoder;
use crate::{Error, Result};

/// What a file may leave unsaid.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The circulant size of a bare table of shifts.
    pub circulant: Option<usize>,
    /// Whether the file holds the transpose of H. If this is `None`, a tall matrix is suspect.
    pub transpose: Option<bool>,
}

/// A format that H can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MacKay's lists of the ones in each column and each row.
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

    /// The text of a file. Only [`Self::Qc`] keeps the puncturing.
    pub fn write(self, code: &Code) -> Result<String> {
        match self {
            Self::Alist => Ok(alist::write(code.matrix())),
            Self::Qc => qc::write(code),
            Self::MatrixMarket => Ok(matrix_market::write(code.matrix())),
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
    let code = recognise(text, name, options.circulant).map_err(|error| error.at(name))?;
    let (rows, columns) = (code.matrix().rows(), code.matrix().columns());
    match options.transpose {
        Some(true) => return Ok(Code::new(code.matrix().transposed())),
        None if rows > columns => {
            let doubt = format!(
                "H has more rows ({rows}) than columns ({columns}), so the file may be transposed"
            );
            let remedy = "set `transpose = true` in [code] if it is, or `transpose = false` if not";
            if Encoder::new(code.matrix())?.dimension() == 0 {
                return Err(Error::input(doubt + ": as it stands, k = 0").at(name).remedy(remedy));
            }
            warnings.push(format!("{name}: {doubt}; {remedy}"));
        }
        _ => {}
    }
    Ok(code)
}

fn recognise(text: &str, name: &str, circulant: Option<usize>) -> Result<Code> {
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
            Ok(matrix) => Ok(matrix),
            _ if table::is_uniform(&numbers) || table::is_binary(&numbers) => {
                table::parse_dense(&numbers)
            }
            _ if header.len() == 3 => return qc::parse(&numbers),
            Err(error) if header.len() == 2 => Err(error),
            _ => table::parse_dense(&numbers),
        },
    };
    matrix.map(Code::new)
}

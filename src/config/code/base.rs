//! The forms that give a block code: a file, shifts, a protograph or a construction.

use super::families::size_pair;
use super::{Construction, Recipe, entries, labels};
use crate::Result;
use crate::code::{Code, Matrix};
use crate::config::node::{Node, Value};
use crate::construct::constraint;
use crate::construct::subarray::Subarray;
use crate::field::Field;
use crate::format::{self, Entries, ReadOptions};

/// A block code that may go on to be masked or coupled.
pub(super) struct Base {
    pub code: Code,
    /// The field that its blocks are dispersed from.
    pub field: Option<Field>,
}

impl From<Matrix> for Base {
    fn from(matrix: Matrix) -> Self {
        Self { code: Code::new(matrix), field: None }
    }
}

impl Recipe<'_> {
    pub fn block_or_coupled(&mut self, form: &Node) -> Result<Construction> {
        let mut unit = None;
        let mut base = match &*form.key {
            "file" => {
                let code = self.file(form)?;
                self.check_puncturing(&code);
                self.check_labels(&code)?;
                self.cut(code)?
            }
            "shifts" => {
                self.cut(Code::new(entries::shifts(form)?.to_matrix(self.size("circulant")?)?))?
            }
            "protograph" => {
                let protograph = entries::protograph(form)?;
                let lifting = self.required_lifting(&protograph)?;
                unit = Some(lifting.size()).filter(|_| lifting.permutation > 1);
                lifting.of_block(&protograph)?.into()
            }
            _ if form.text()?.trim().eq_ignore_ascii_case("superposition") => {
                return self.superposition();
            }
            _ => self.family(form).inspect(|base| self.check_puncturing(&base.code))?,
        };
        self.check_constraint(&base);
        if let Some(mask) = self.table.get("mask") {
            base.code = Code::new(
                self.masked(base.code.matrix(), mask).map_err(|error| mask.blame(error))?,
            );
        }
        let built = match self.table.get("coupling") {
            Some(method) => self.coupled(&base, method).map_err(|error| method.blame(error))?,
            None => self.with_positions(base.code)?,
        };
        Ok(Construction { unit: unit.unwrap_or(built.unit), ..built })
    }

    /// `rows` and `columns`: how many to keep from the first, or which.
    pub fn subarray(&self) -> Result<Subarray> {
        let chosen = |node: &Node| match node.value {
            Value::List(_) | Value::Table(_) => node.indices(),
            _ => Ok((0..node.whole(1..=1 << 21)?).collect()),
        };
        Ok(Subarray {
            rows: self.table.optional("rows", chosen)?,
            columns: self.table.optional("columns", chosen)?,
        })
    }

    pub fn cut(&self, code: Code) -> Result<Base> {
        match self.subarray()? {
            Subarray { rows: None, columns: None } => Ok(Base { code, field: None }),
            part => part.of(code.matrix()).map(Base::from),
        }
    }

    pub fn check_constraint(&mut self, base: &Base) {
        let Some(square) =
            base.field.as_ref().and_then(|_| constraint::four_cycle(base.code.matrix()))
        else {
            return;
        };
        let (rows, columns) = (square.rows, square.columns);
        self.warn(format!(
            "girth 6 is not assured: rows {rows:?} and columns {columns:?} of the base matrix (from 0) form a singular 2 x 2 submatrix"
        ));
    }

    /// A cut, a mask or a coupling makes a new code from the matrix alone.
    fn reshaping(&self) -> Option<&Node> {
        ["rows", "columns", "mask", "coupling"].iter().find_map(|key| self.table.peek(key))
    }

    fn check_puncturing(&mut self, code: &Code) {
        let is_reshaped = self.reshaping().is_some();
        if is_reshaped && code.punctured().contains(&true) && !self.table.has("puncture") {
            self.warn("the base code's puncturing does not carry over; set `puncture`".into());
        }
    }

    fn check_labels(&self, code: &Code) -> Result<()> {
        match self.reshaping().filter(|_| code.labels().is_some() && !self.table.has("alphabet")) {
            Some(node) => Err(node
                .error(format!(
                    "`{}` keeps only the places of a non-binary file's entries",
                    node.key
                ))
                .remedy(
                    "add `alphabet` to label the new matrix, or `alphabet = 2` for a binary code",
                )),
            None => Ok(()),
        }
    }

    fn file(&mut self, path: &Node) -> Result<Code> {
        let conventions = [("exponents", Entries::Exponents), ("values", Entries::Values)];
        let options = ReadOptions {
            circulant: self.table.optional("circulant", Node::size)?,
            transpose: self.table.optional("transpose", Node::boolean)?,
            entries: self
                .table
                .peek("entries")
                .map(|node| node.choice(&conventions))
                .transpose()?,
            polynomial: self.table.peek("polynomial").map(labels::polynomial).transpose()?,
        };
        let code = format::read(&self.folder.join(path.text()?), options, self.warnings)?;
        // Only now is it known that these apply.
        if code.labels().is_some() {
            _ = ["entries", "polynomial"].map(|key| self.table.get(key));
        }
        Ok(code)
    }

    /// A matrix that was not built as a chain may still be one.
    fn with_positions(&self, code: Code) -> Result<Construction> {
        let mut built = Construction::block(code);
        let code = built.code.with_recovered_circulant();
        built.code = match self.table.get("position") {
            Some(node) => {
                let [rows, columns] = size_pair(node)?.map(|size| size * self.scale());
                code.with_positions(rows, columns).map_err(|error| node.blame(error))?
            }
            None => code.with_detected_positions(),
        };
        built.coupling = built.code.chain().map(|chain| super::CouplingFacts {
            positions: chain.positions,
            rows: chain.rows,
            memory: chain.memory,
            period: chain.period(&built.code),
            tail_biting: false,
        });
        Ok(built)
    }
}

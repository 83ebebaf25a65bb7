//! The codes of DVB-S2, CCSDS and 5G NR, with the matrices of the `ldpc-toolbox` crate.

// The crate offers its base graphs and lifting sizes by name in no other way.
use clap::ValueEnum;
use ldpc_toolbox::codes::ccsds::{AR4JACode, AR4JAInfoSize, AR4JARate, C2Code};
use ldpc_toolbox::codes::dvbs2::Code as Dvb;
use ldpc_toolbox::codes::nr5g::{BaseGraph, LiftingSize};
use ldpc_toolbox::sparse::SparseMatrix;

use crate::Error;
use crate::Result;
use crate::code::{Code, Matrix};
use crate::construct::construction::Construction;
use crate::construct::form::{Context, Form};
use crate::keys::spec;

/// By length and dimension. The short code (16200, 11880) is missing, because version 0.12 of
/// the crate builds it with 15120 rows where the standard has 4320.
pub(crate) const DVB_S2: [((usize, usize), Dvb); 20] = [
    ((64800, 16200), Dvb::R1_4),
    ((64800, 21600), Dvb::R1_3),
    ((64800, 25920), Dvb::R2_5),
    ((64800, 32400), Dvb::R1_2),
    ((64800, 38880), Dvb::R3_5),
    ((64800, 43200), Dvb::R2_3),
    ((64800, 48600), Dvb::R3_4),
    ((64800, 51840), Dvb::R4_5),
    ((64800, 54000), Dvb::R5_6),
    ((64800, 57600), Dvb::R8_9),
    ((64800, 58320), Dvb::R9_10),
    ((16200, 3240), Dvb::R1_4short),
    ((16200, 5400), Dvb::R1_3short),
    ((16200, 6480), Dvb::R2_5short),
    ((16200, 7200), Dvb::R1_2short),
    ((16200, 9720), Dvb::R3_5short),
    ((16200, 10800), Dvb::R2_3short),
    ((16200, 12600), Dvb::R4_5short),
    ((16200, 13320), Dvb::R5_6short),
    ((16200, 14400), Dvb::R8_9short),
];

/// By transmitted length and dimension.
pub(crate) const AR4JA: [((usize, usize), (AR4JARate, AR4JAInfoSize)); 9] = [
    ((2048, 1024), (AR4JARate::R1_2, AR4JAInfoSize::K1024)),
    ((1536, 1024), (AR4JARate::R2_3, AR4JAInfoSize::K1024)),
    ((1280, 1024), (AR4JARate::R4_5, AR4JAInfoSize::K1024)),
    ((8192, 4096), (AR4JARate::R1_2, AR4JAInfoSize::K4096)),
    ((6144, 4096), (AR4JARate::R2_3, AR4JAInfoSize::K4096)),
    ((5120, 4096), (AR4JARate::R4_5, AR4JAInfoSize::K4096)),
    ((32768, 16384), (AR4JARate::R1_2, AR4JAInfoSize::K16384)),
    ((24576, 16384), (AR4JARate::R2_3, AR4JAInfoSize::K16384)),
    ((20480, 16384), (AR4JARate::R4_5, AR4JAInfoSize::K16384)),
];

spec! {
    pub(super) struct DvbS2 {
        /// The length of the code.
        length: usize,
        /// The dimension of a standard code.
        k: usize,
    }
}

impl Form for DvbS2 {
    fn build(&self, _: &mut Context) -> Result<Construction> {
        convert(&find(&DVB_S2, self.length, self.k)?.h()).map(Construction::block)
    }
}

spec! {
    /// The columns past the transmitted length are punctured.
    pub(super) struct Ar4ja {
        /// The length of the code.
        length: usize,
        /// The dimension of a standard code.
        k: usize,
    }
}

impl Form for Ar4ja {
    fn build(&self, _: &mut Context) -> Result<Construction> {
        let (rate, size) = find(&AR4JA, self.length, self.k)?;
        let code = convert(&AR4JACode::new(rate, size).h())?;
        code.with_puncturing(|column| column >= self.length).map(Construction::block)
    }
}

spec! {
    /// The (8176, 7156) code, before the standard shortens it.
    pub(super) struct C2 {}
}

impl Form for C2 {
    fn build(&self, _: &mut Context) -> Result<Construction> {
        convert(&C2Code::new().h()).map(Construction::block)
    }
}

spec! {
    /// The whole base graph, with its first two block columns punctured.
    pub(super) struct NewRadio {
        /// The base graph of 5G NR: 1 or 2.
        base_graph: usize,
        /// The size of a block.
        circulant: usize,
    }
}

impl Form for NewRadio {
    fn build(&self, _: &mut Context) -> Result<Construction> {
        let Self { base_graph, circulant } = *self;
        let graph = BaseGraph::from_str(&base_graph.to_string(), false).map_err(|_| {
            Error::input(format!("5G NR has no base graph {base_graph}")).remedy("use 1 or 2")
        })?;
        // By number, since the crate's name for 208 is "204".
        let lifting = LiftingSize::value_variants()
            .iter()
            .find(|&&size| usize::from(size) == circulant)
            .ok_or_else(|| {
                Error::input(format!("5G NR has no lifting size {circulant}"))
                    .remedy("use 2, 3, 5, 7, 9, 11, 13 or 15 times a power of two, up to 384")
            })?;
        convert(&graph.h(*lifting))?
            .with_puncturing(|column| column < 2 * circulant)
            .map(Construction::block)
    }
}

fn find<T: Copy>(table: &[((usize, usize), T)], length: usize, k: usize) -> Result<T> {
    table.iter().find(|entry| entry.0 == (length, k)).map(|entry| entry.1).ok_or_else(|| {
        let sizes: Vec<_> = table.iter().map(|entry| format!("{:?}", entry.0)).collect();
        Error::input(format!("there is no ({length}, {k}) code in this family"))
            .remedy(format!("`length` and `k` can be {}", sizes.join(", ")))
    })
}

fn convert(matrix: &SparseMatrix) -> Result<Code> {
    let rows = (0..matrix.num_rows()).map(|row| matrix.iter_row(row).copied());
    Ok(Code::new(Matrix::from_rows(matrix.num_cols(), rows)?).with_recovered_circulant())
}

//! Base matrices over GF(q) whose dispersion has girth at least 6, and two over the integers.

use super::subarray::Subarray;
use crate::Result;
use crate::code::Matrix;
use crate::error::require;
use crate::field::Field;

/// A family of base matrices with its parameters. Field elements are as in [`Field`].
#[derive(Clone, Debug)]
pub(crate) enum Family {
    /// η·r + c for r and c from two sets (Liu et al.).
    TwoSubsets { rows: Vec<u32>, columns: Vec<u32>, eta: u32 },
    /// η·x - y for all x and y, in the order 1, α, α², …, 0 (Liu et al.).
    LatinSquare { eta: u32 },
    /// α^(v - u) - 1, where u and v are 0 or exponents of primitive elements (Liang et al.).
    PrimitiveElements,
    /// γ + β, with β in the span of the first `dimension` powers of α and γ in that of the rest
    /// (Liang et al.).
    AdditiveSubgroups { dimension: u32 },
    /// γ^i·β^j - 1, where γ has this order and β the coprime order (q - 1) / `order`
    /// (Liang et al.).
    MultiplicativeSubgroups { order: usize },
    /// A square of `cosets` × `cosets` submatrices δ^(j - i)·β^k - β^l, where δ has order
    /// `cosets` and β the coprime order (q - 1) / `cosets` (Lin).
    RowDistance { cosets: usize },
    /// `period` × `period` submatrices of the size `corner`. Entry (u, v) of submatrix (i, j) is
    /// α^((i + j)·l + v - u) - η, where l = (q - 1) / `period` (Aquino, equation 13).
    DoublyCyclic { period: usize, corner: [usize; 2], eta: u32 },
}

impl Family {
    /// The dispersion of a part of the base matrix.
    pub fn disperse(&self, field: &Field, part: &Subarray) -> Result<Matrix> {
        let (q, units) = (field.order(), field.order() - 1);
        let power = |plus: usize, minus: usize| field.power(plus as i64 - minus as i64);
        let array = |size, entry: &dyn Fn(usize, usize) -> u32| {
            part.of_formula(units, size, |i, j| field.log(entry(i, j)))
        };
        match *self {
            Self::TwoSubsets { ref rows, ref columns, eta } => {
                array([rows.len(), columns.len()], &|i, j| {
                    field.add(field.multiply(eta, rows[i]), columns[j])
                })
            }
            Self::LatinSquare { eta } => {
                let element = |index| if index < units { power(index, 0) } else { 0 };
                array([q, q], &|i, j| field.subtract(field.multiply(eta, element(i)), element(j)))
            }
            Self::PrimitiveElements => {
                let u: Vec<_> = (0..units).filter(|&u| u == 0 || gcd(u, units) == 1).collect();
                array([u.len(); 2], &|i, j| field.subtract(power(u[j], u[i]), 1))
            }
            Self::AdditiveSubgroups { dimension } => {
                let degree = q.ilog(field.characteristic());
                require!(
                    (1..degree).contains(&dimension),
                    "GF({q}) has no additive subgroup of `dimension` {dimension}",
                    "use a field of p^m elements and a dimension from 1 to m - 1"
                );
                let width = field.characteristic().pow(dimension);
                array([q / width, width], &|i, j| (i * width + j) as u32)
            }
            Self::MultiplicativeSubgroups { order } => {
                let other = coprime_factor(units, order)?;
                array([order, other], &|i, j| field.subtract(power(i * other + j * order, 0), 1))
            }
            Self::RowDistance { cosets } => {
                let n = coprime_factor(units, cosets)?;
                array([units; 2], &|i, j| {
                    let first = power(j / n * n + i % n * cosets, i / n * n);
                    field.subtract(first, power(j % n * cosets, 0))
                })
            }
            Self::DoublyCyclic { period, corner: [m, n], eta } => {
                require!(
                    period > 0 && units.is_multiple_of(period) && m.max(n) <= units / period,
                    "GF({q}) does not hold {period} x {period} submatrices of {m} x {n}",
                    "q - 1 must be a multiple of {period}, and the quotient at least the larger of {m} and {n}"
                );
                let side = units / period;
                array([period * m, period * n], &|i, j| {
                    field.subtract(power((i / m + j / n) * side + j % n, i % m), eta)
                })
            }
        }
    }
}

fn coprime_factor(units: usize, factor: usize) -> Result<usize> {
    require!(
        factor > 0 && units.is_multiple_of(factor) && gcd(factor, units / factor) == 1,
        "{factor} does not split q - 1 = {units} into coprime factors",
        "choose a divisor of {units} that shares no factor with the quotient"
    );
    Ok(units / factor)
}

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Fan's array code: block (i, j) has shift i·j.
pub(crate) fn array_code(circulant: usize, part: &Subarray) -> Result<Matrix> {
    part.of_formula(circulant, [circulant; 2], |i, j| Some((i * j % circulant) as u32))
}

/// The code of Tanner, Sridhara and Fuja: block (i, j) has shift b^i·a^j modulo a prime, where
/// a and b are the least numbers of order `dc` and `dv`.
pub(crate) fn tanner_code(prime: usize, dv: usize, dc: usize) -> Result<Matrix> {
    let field = Field::new(prime, None)?;
    let units = prime - 1;
    require!(
        field.characteristic() == prime && units.is_multiple_of(dv) && units.is_multiple_of(dc),
        "there is no ({dv}, {dc}) Tanner code with circulant size {prime}",
        "use a prime that is 1 more than a multiple of both degrees, such as 31 for (3, 5)"
    );
    let exponent = |order: usize| {
        let of_order = (0..units).filter(|&exponent| units / gcd(exponent, units) == order);
        of_order.min_by_key(|&exponent| field.power(exponent as i64)).unwrap_or(0)
    };
    let (a, b) = (exponent(dc), exponent(dv));
    Subarray::default()
        .of_formula(prime, [dv, dc], |i, j| Some(field.power((b * i + a * j) as i64)))
}

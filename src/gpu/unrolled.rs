//! `update_any_degree` and `test_any_degree` of the shaders, written out for the common degrees.
//!
//! wgpu adds a counter to each loop as a guard against endless loops, and a driver then does not
//! unroll it. A loop also cannot keep the inputs of a check in registers, and so reads them twice.

use std::collections::BTreeMap;
use std::ops::Range;

use scldpc_engine::decode::plan::Plan;
use scldpc_engine::decode::{Rule, Settings};

/// A degree gets no routine of its own if fewer than one in this many edges belong to it.
const RARE: u64 = 20;
/// Degrees that differ by at most this share a routine. Threads of one wave may have different
/// degrees, and would run two routines one after the other.
const NEAR: u32 = 2;
/// Edges are read this many at a time. More would hide more latency, and take more registers.
const READ_TOGETHER: usize = 6;

/// The routines without loops that a decoder gets.
#[derive(Clone, Debug)]
pub(super) struct Routines {
    routines: Vec<Degrees>,
    /// Whether some checks are left to the loops.
    needs_loops: bool,
    /// The inputs of this many edges stay in registers. Any others are read twice.
    held: u32,
    is_binary: bool,
}

/// The degrees of the checks that one routine takes.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Degrees {
    least: u32,
    most: u32,
}

impl Routines {
    pub fn of(plan: &Plan, settings: &Settings, uses_f16: bool) -> Self {
        // For a binary code, these numbers leave room for eight waves on a SIMD of RDNA 2.
        let [held, largest] = match plan.labels {
            Some(_) => {
                [0, if plan.order() == 4 && settings.rule == Rule::SumProduct { 6 } else { 0 }]
            }
            None if uses_f16 => [8, 40],
            None if settings.rule == Rule::MinStar => [4, 6],
            None => settings.precision.select([[8, 10], [8, 10], [4, 6]]),
        };
        // The other kernels pay for a missing edge with branches, which cost more than they save.
        let routines = routines(plan, largest, uses_f16 || plan.labels.is_some());
        let has_routine = |degree: u32| {
            routines.iter().any(|routine| (routine.least..=routine.most).contains(&degree))
        };
        let needs_loops = !plan.layers.iter().all(|layer| has_routine(layer.degree));
        Self { routines, needs_loops, held, is_binary: plan.labels.is_none() }
    }

    pub fn is_empty(&self) -> bool {
        self.routines.is_empty()
    }

    /// Returns the source of the functions `update_check` and `test_check`.
    pub fn source(&self) -> String {
        let (updates, tests) = match self.is_binary {
            true => (
                self.choice(
                    "node.layer",
                    |degrees| degrees.update(self.held),
                    "update_any_degree(node);",
                ),
                self.choice("layer", Degrees::test, TEST_IN_LOOP),
            ),
            false => (
                self.choice("node.layer", Degrees::update_over_gf4, "update_any_degree(node);"),
                format!("\n    {TEST_IN_LOOP}"),
            ),
        };
        format!(
            "
fn update_check(node: Node) {{{updates}
}}

fn test_check(layer: Layer, element: u32, columns: vec2<u32>) -> Frames {{{tests}
}}

"
        )
    }

    /// Returns the body of a function that runs the routine for the degree of `layer`, or
    /// `in_loop`.
    fn choice(&self, layer: &str, body: impl Fn(Degrees) -> String, in_loop: &str) -> String {
        let mut branches = Vec::from_iter(self.routines.iter().map(|&degrees| {
            let Degrees { least, most } = degrees;
            (format!("if {least}u <= degree && degree <= {most}u "), body(degrees))
        }));
        if self.needs_loops || branches.is_empty() {
            branches.push((String::new(), format!("\n        {in_loop}")));
        }
        let last = branches.len() - 1;
        branches[last].0.clear();
        let blocks =
            branches.iter().map(|(condition, body)| format!("{condition}{{{body}\n    }}"));
        format!("\n    let degree = {layer}.degree;\n    {}", Vec::from_iter(blocks).join(" else "))
    }
}

const TEST_IN_LOOP: &str = "return test_any_degree(layer, element, columns);";

/// Divides the degrees from 2 to `largest` among routines, the heaviest first. With `may_share`, a
/// rare degree joins the next heavier routine. Otherwise, or if it is far heavier than the common
/// degrees, it is left to the loops.
fn routines(plan: &Plan, largest: u32, may_share: bool) -> Vec<Degrees> {
    let mut edges = BTreeMap::<u32, u64>::new();
    for layer in plan.layers.iter().filter(|layer| (2..=largest).contains(&layer.degree)) {
        *edges.entry(layer.degree).or_default() += u64::from(layer.degree);
    }
    let is_common = |degree: u32| edges[&degree] * RARE >= plan.edges.len() as u64;
    let Some(&heaviest) = edges.keys().rfind(|&&degree| is_common(degree)) else { return vec![] };
    let mut routines = Vec::<Degrees>::new();
    for (&degree, _) in edges.range(..=heaviest + NEAR).rev() {
        match routines.last_mut() {
            _ if !may_share && !is_common(degree) => {}
            Some(last) if may_share && (last.most - degree <= NEAR || !is_common(degree)) => {
                last.least = degree
            }
            _ => routines.push(Degrees { least: degree, most: degree }),
        }
    }
    routines
}

impl Degrees {
    /// Returns the update of a binary check. The last `held` edges are read once, and the others
    /// twice.
    fn update(self, held: u32) -> String {
        let first_held = self.most.saturating_sub(held);
        let mut body = String::new();
        for edges in groups(0..self.most) {
            body += &self.each(edges.clone(), "let edge_# = receive(node, #u, @);");
            if edges.start == 0 {
                body += "\n        var check = opened_with(edge_0, edge_1);";
            }
            body += &self.each(edges.start.max(2)..edges.end, "absorb(&check, edge_#);");
        }
        body += "\n        close_check(&check, node.gate);";
        body += &self.each(first_held..self.most, "send(node, #u, edge_#, check);");
        for edges in groups(0..first_held) {
            body += &self.each(edges.clone(), "let again_# = receive(node, #u, @);");
            body += &self.each(edges, "send(node, #u, again_#, check);");
        }
        body
    }

    fn test(self) -> String {
        let edges = "parity = joined(parity, parity_at(layer, #u, @, element, columns));";
        let edges = self.each(0..self.most, edges);
        format!("\n        var parity = NO_EDGES;{edges}\n        return failing(parity);")
    }

    /// Returns the update of a check over GF(4), from the steps in gf4.wgsl. Each edge opens a
    /// block inside that of the edge before. A compiler would otherwise read all edges at once,
    /// into more registers than there are.
    fn update_over_gf4(self) -> String {
        let mut body =
            String::from("\n        var after = NO_SPECTRA;\n        let before_0 = NO_SPECTRA;");
        for edge in 1..self.most {
            let last = edge - 1;
            body += &format!(
                "\n        if {edge}u < degree {{ let before_{edge} = times(before_{last}, receive(node, {last}u));"
            );
        }
        for edge in (0..self.most).rev() {
            let send = "if is_open(node, #u) { after = times(after, send(node, #u, times(before_#, after))); }";
            body += &self.each(edge..edge + 1, send);
            body += if edge > 0 { " }" } else { "" };
        }
        body
    }

    /// Repeats a line for each edge, with the edge's number in the place of `#`, and whether the
    /// check has that edge in the place of `@`.
    fn each(self, edges: Range<u32>, line: &str) -> String {
        let line = |edge: u32| {
            let exists = if edge < self.least { "true" } else { "#u < degree" };
            format!("\n        {}", line.replace('@', exists).replace('#', &edge.to_string()))
        };
        edges.map(line).collect()
    }
}

fn groups(edges: Range<u32>) -> impl Iterator<Item = Range<u32>> {
    let end = edges.end;
    edges.step_by(READ_TOGETHER).map(move |first| first..end.min(first + READ_TOGETHER as u32))
}

#[cfg(test)]
mod tests {
    use scldpc_core::code::{Code, Matrix};

    use super::*;

    #[test]
    fn near_and_rare_degrees_share_a_routine() {
        let of = |layers: &[(usize, usize)]| {
            let degrees = layers.iter().flat_map(|&(degree, count)| vec![degree; count]);
            let code = Code::new(Matrix::from_rows(99, degrees.map(|degree| 0..degree)).unwrap());
            let found =
                Routines::of(&Plan::flat(&code, &Settings::default()), &Settings::default(), true);
            let ranges = found.routines.iter().map(|degrees| (degrees.least, degrees.most));
            (Vec::from_iter(ranges), found.needs_loops)
        };
        assert_eq!(of(&[(2, 2), (4, 2), (6, 38)]), (vec![(2, 6)], false));
        assert_eq!(of(&[(31, 3), (32, 378), (33, 3)]), (vec![(31, 33)], false));
        assert_eq!(of(&[(3, 50), (5, 50), (19, 9), (20, 1)]), (vec![(19, 20), (3, 5)], false));
        assert_eq!(of(&[(1, 1), (6, 500), (30, 1)]), (vec![(6, 6)], true));
        assert_eq!(of(&[(90, 4)]), (vec![], true));
    }
}

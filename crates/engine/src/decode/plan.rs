//! A code and a window, compiled into the flat lists that the kernels and the shaders walk.
//!
//! Columns and messages live in rings of slots that hold one window, so a decoder's state grows
//! with the window and not with the chain.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use scldpc_core::code::{Code, Cpm, Labels, Matrix};

use super::Settings;

/// One circulant permutation matrix (CPM) of a layer.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Edge {
    /// The slot of the ring that holds the edge's block column.
    pub slot: u32,
    /// The cyclic shift of the CPM.
    pub shift: u32,
    /// The block column of the CPM.
    pub column: u32,
}

/// One block row. Its rows share no variable node, so they can be updated side by side.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Layer {
    /// The index of the layer's first edge in [`Plan::edges`].
    pub first_edge: u32,
    /// The number of the layer's edges.
    pub degree: u32,
    /// The slot of the first of the layer's `degree` messages.
    pub first_message: u32,
    /// The first block column that the layer involves.
    pub first_column: u32,
}

impl Layer {
    /// Returns the range of the layer's edges in [`Plan::edges`].
    #[inline(always)]
    pub fn edges(&self) -> Range<usize> {
        self.first_edge as usize..self.first_edge as usize + self.degree as usize
    }
}

/// One step of the window, in layers and block columns. Every `end_` bound is exclusive.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Step {
    /// The first layer in the window.
    pub first_layer: u32,
    /// Layers from here on involve no decided variable node.
    pub first_free_layer: u32,
    /// Layers from here on start without messages, because they are new to the window or the window
    /// is reset.
    pub first_new_layer: u32,
    /// The end of the layers in the window.
    pub end_layer: u32,
    /// Layers before this one have all their variable nodes decided after this step.
    pub end_settled: u32,
    /// Layers before this one can matter to the stop rule.
    pub end_watched: u32,
    /// The first block column that is still undecided.
    pub first_column: u32,
    /// Columns before this one are decided after this step.
    pub end_decided: u32,
    /// Columns from here on start at their channel values. After a reset, they include decided
    /// ones.
    pub first_new_column: u32,
    /// The end of the block columns in the window.
    pub end_column: u32,
    /// The most iterations of this step.
    pub iterations: u32,
}

/// The edges, layers and window steps of one decoder on one code.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The circulant size Z, which is the number of rows in a layer.
    pub circulant: usize,
    /// The number of block columns of H.
    pub block_columns: usize,
    /// The number of slots in the ring of block columns. Column c lives in slot c modulo this
    /// number.
    pub column_slots: usize,
    /// The number of slots in the ring of messages. A slot holds the messages of one edge.
    pub message_slots: usize,
    /// The most edges of any layer.
    pub max_degree: usize,
    /// All edges, layer by layer and by rising column within a layer.
    pub edges: Vec<Edge>,
    /// The block rows of H, in order.
    pub layers: Vec<Layer>,
    /// The steps of the window. Decoding the whole graph is a single step.
    pub steps: Vec<Step>,
    /// The number of positions of a chain, with or without a window. It is 0 for a block code.
    pub positions: usize,
    /// The labels of a non-binary code. A row has its terms in the order of its layer's edges.
    pub labels: Option<Arc<Labels>>,
}

impl Plan {
    /// Plans with the circulant size of the code where its rows allow that, and else with size 1.
    pub fn by_circulant(code: &Code, settings: &Settings) -> Self {
        if settings.layer_rows(code) == code.matrix().circulant() {
            Self::new(code.matrix(), code, settings)
        } else {
            Self::flat(code, settings)
        }
    }

    /// Plans with circulant size 1.
    pub fn flat(code: &Code, settings: &Settings) -> Self {
        Self::new(&code.matrix().expanded(), code, settings)
    }

    fn new(matrix: &Matrix, code: &Code, settings: &Settings) -> Self {
        let (block_rows, block_columns) = (matrix.block_rows(), matrix.block_columns());
        let steps = steps(matrix, code, settings);
        let memory =
            settings.window.and(code.chain()).map_or(0, |chain| chain.memory * chain.columns);
        let column_slots =
            (steps[0].end_column as usize + memory / matrix.circulant()).min(block_columns);
        let layer_slots = steps[0].end_layer as usize;

        let mut first_messages = vec![0; layer_slots + 1];
        for slot in 0..layer_slots {
            let widest = block_rows[slot..].iter().step_by(layer_slots).map(Vec::len).max();
            first_messages[slot + 1] = first_messages[slot] + widest.unwrap_or(0) as u32;
        }
        let mut edges = Vec::with_capacity(block_rows.iter().map(Vec::len).sum());
        let mut layers = Vec::with_capacity(block_rows.len());
        for (index, cpms) in block_rows.iter().enumerate() {
            layers.push(Layer {
                first_edge: edges.len() as u32,
                degree: cpms.len() as u32,
                first_message: first_messages[index % layer_slots],
                first_column: cpms.first().map_or(u32::MAX, |cpm| cpm.column),
            });
            let edge =
                |&Cpm { column, shift }| Edge { slot: column % column_slots as u32, shift, column };
            edges.extend(cpms.iter().map(edge));
        }
        Self {
            circulant: matrix.circulant(),
            block_columns,
            column_slots,
            message_slots: first_messages[layer_slots] as usize,
            max_degree: block_rows.iter().map(Vec::len).max().unwrap_or(0),
            edges,
            layers,
            steps,
            positions: code.chain().map_or(0, |chain| chain.positions),
            labels: code.labels().cloned(),
        }
    }

    /// The number of values of a symbol.
    pub fn order(&self) -> usize {
        self.labels.as_ref().map_or(2, |labels| labels.alphabet().order())
    }

    /// The number of bits in a frame.
    pub fn bits(&self) -> usize {
        self.block_columns * self.circulant * self.order().ilog2() as usize
    }

    /// Returns the layers in this range.
    #[inline(always)]
    pub fn layers(&self, range: Range<u32>) -> &[Layer] {
        &self.layers[range.start as usize..range.end as usize]
    }

    /// Returns the range of these layers' edges in [`Self::edges`].
    pub fn edges_of_layers(&self, layers: Range<u32>) -> Range<usize> {
        let first_edge = |layer: u32| {
            self.layers.get(layer as usize).map_or(self.edges.len(), |l| l.edges().start)
        };
        first_edge(layers.start)..first_edge(layers.end)
    }

    /// The number of nonzero entries of H in the checks of a step, on average over the steps.
    pub fn mean_step_edges(&self) -> f64 {
        let edges = |step: &Step| {
            self.edges_of_layers(step.first_layer..step.end_layer).len() * self.circulant
        };
        self.steps.iter().map(edges).sum::<usize>() as f64 / self.steps.len() as f64
    }

    /// Returns how many of a layer's edges, from the first, go to columns before this one.
    #[inline(always)]
    pub fn edges_before(&self, layer: &Layer, column: u32) -> usize {
        if layer.first_column >= column {
            return 0;
        }
        self.edges[layer.edges()].iter().take_while(|edge| edge.column < column).count()
    }

    /// Whether a layer involves a column that this step decides.
    #[inline(always)]
    pub fn is_watched(&self, layer: &Layer, step: &Step) -> bool {
        (step.first_column..step.end_decided).contains(&layer.first_column)
            || self.edges_before(layer, step.end_decided)
                > self.edges_before(layer, step.first_column)
    }
}

fn steps(matrix: &Matrix, code: &Code, settings: &Settings) -> Vec<Step> {
    let z = matrix.circulant();
    let (layers, columns) = (matrix.rows() / z, matrix.columns() / z);
    let (window, height, width, memory) = match settings.window.zip(code.chain()) {
        Some((window, chain)) => (window, chain.rows / z, chain.columns / z, chain.memory),
        None => (1, layers, columns, 0),
    };
    let layer = |position: usize| position.saturating_mul(height).min(layers) as u32;
    let column = |position: usize| position.saturating_mul(width).min(columns) as u32;
    let (count, settled) = (settings.steps(code), settings.decided(code).0 / z);
    let tested = settings.early_stop.tested_positions(window, memory);
    let step = |t: usize| {
        let end = t.saturating_add(window);
        let is_fresh = t == 0 || settings.resets_at(t);
        let [new_checks, new_symbols] =
            if is_fresh { [t, t.saturating_sub(memory)] } else { [end - 1; 2] };
        Step {
            first_layer: layer(t),
            first_free_layer: if t == 0 { 0 } else { layer(t + memory) },
            first_new_layer: layer(new_checks),
            end_layer: layer(end),
            end_settled: if t + 1 == count { settled as u32 } else { layer(t + 1) },
            end_watched: layer(t + tested),
            first_column: column(t),
            end_decided: column(t + 1),
            first_new_column: column(new_symbols),
            end_column: column(end),
            iterations: settings.iterations
                + if t == 0 { settings.extra_first_iterations } else { 0 },
        }
    };
    (0..count).map(step).collect()
}

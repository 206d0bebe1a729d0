//! Reads automata off the singular values of an oversized block (Balle, Carreras, Luque and Quattoni, 2014).
//!
//! Rows and columns are first divided by their largest uncertainty. Then long words weigh as much as short ones,
//! and the noise alone gives singular values of at most √rows + √columns.

use nalgebra::DMatrix;

use crate::error::Code;
use crate::learn::active::context::{Context, Step};
use crate::learn::active::table::{NoiseModel, Weights};
use crate::model::word::Word;

/// The decomposition gives up after this many sweeps for each row.
const SWEEPS_A_ROW: usize = 100;

pub(super) struct Spectrum {
    /// For each symbol, the scaled block with that symbol between its rows and columns.
    blocks: Vec<DMatrix<f64>>,
    /// The weights of the words of the columns, and of the rows, with only their own scale.
    starts: DMatrix<f64>,
    ends: DMatrix<f64>,
    left: DMatrix<f64>,
    right: DMatrix<f64>,
    /// From the largest down.
    values: Vec<f64>,
}

/// One over the largest uncertainty among `values`, each times its factor. A line of zeros gets no weight.
fn factor(noise_model: NoiseModel, values: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    if values.clone().all(|(value, factor)| value == 0.0 || factor == 0.0) {
        return 0.0;
    }
    1.0 / values.map(|(value, factor)| noise_model.uncertainty(value) * factor).fold(0.0, f64::max)
}

impl Spectrum {
    /// The first of the `rows` and of the `columns` is the empty word.
    pub fn new(rows: &[Word], columns: &[Word], noise_model: NoiseModel, context: &Context) -> Step<Self> {
        let symbols = context.alphabet.len();
        let longer = &context.successors(rows)[1..];
        let cells = context.rows(&[rows, longer].concat(), columns)?;
        let (plain, shifted) = cells.split_at(rows.len());
        let by_row: Vec<f64> =
            plain.iter().map(|row| factor(noise_model, row.iter().map(|&value| (value, 1.0)))).collect();
        let of_column =
            |j: usize| factor(noise_model, plain.iter().zip(&by_row).map(move |(row, &factor)| (row[j], factor)));
        let by_column: Vec<f64> = (0..columns.len()).map(of_column).collect();
        let scaled = |row: &dyn Fn(usize) -> usize, cells: &[Vec<f64>]| {
            DMatrix::from_fn(rows.len(), columns.len(), |i, j| cells[row(i)][j] * by_row[i] * by_column[j])
        };
        let block = scaled(&|i| i, plain);
        let blocks: Vec<_> = (0..symbols).map(|symbol| scaled(&|i| i * symbols + symbol, shifted)).collect();
        let is_finite = blocks.iter().chain([&block]).all(|block| block.iter().all(|cell| cell.is_finite()));
        context.budget.check()?;
        let svd = is_finite.then(|| block.try_svd(true, true, f64::EPSILON, SWEEPS_A_ROW * rows.len())).flatten();
        let Some((left, values, right)) = svd.and_then(|svd| Some((svd.u?, svd.singular_values, svd.v_t?))) else {
            return Err(Code::Precision
                .because("the weights span more orders of magnitude than 64-bit floats hold")
                .into());
        };
        Ok(Self {
            blocks,
            starts: DMatrix::from_fn(1, columns.len(), |_, j| plain[0][j] * by_column[j]),
            ends: DMatrix::from_fn(rows.len(), 1, |i, _| plain[i][0] * by_row[i]),
            left: left.transpose(),
            right: right.transpose(),
            values: values.iter().copied().collect(),
        })
    }

    /// The singular values, as multiples of the largest that the noise could give.
    pub fn strengths(&self) -> Vec<f64> {
        let noise = (self.ends.len() as f64).sqrt() + (self.starts.len() as f64).sqrt();
        self.values.iter().map(|value| value / noise).collect()
    }

    /// The automaton of the largest singular values, one for each of its `states`. None of them is zero.
    pub fn weights(&self, states: usize) -> Weights {
        let roots = DMatrix::from_fn(states, states, |i, j| if i == j { self.values[i].powf(-0.5) } else { 0.0 });
        let left = &roots * self.left.rows(0, states);
        let right = self.right.columns(0, states) * &roots;
        let matrices: Vec<DMatrix<f64>> = self.blocks.iter().map(|block| &left * block * &right).collect();
        let mut rows = Vec::new();
        for state in 0..states {
            rows.extend(matrices.iter().map(|matrix| matrix.row(state).iter().copied().collect::<Vec<f64>>()));
        }
        Weights {
            initial: (&self.starts * &right).as_slice().to_vec(),
            rows,
            finals: (&left * &self.ends).as_slice().to_vec(),
        }
    }
}

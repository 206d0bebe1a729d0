//! Places a graph in columns, left to right (Sugiyama, Tagawa and Toda, 1981).
//!
//! States stand in the even columns. An edge has a box of its own in every column that it crosses,
//! and one of those holds its label, so nothing is ever drawn over anything else.

const GAP: f64 = 14.0;
const BETWEEN_COLUMNS: f64 = 30.0;

/// The first sweeps look one way and sort each column, which undoes crossings. The rest straighten.
const SORTING_SWEEPS: usize = 21;
const SWEEPS: usize = 60;

/// A box, and the room that it needs around the point `(x, y)`.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub width: f64,
    pub above: f64,
    pub below: f64,
    pub x: f64,
    pub y: f64,
    pub column: usize,
}

pub(super) struct Layout {
    /// The states come first.
    pub cells: Vec<Cell>,
    /// For each edge, its cells from source to target, both included. The middle one is the label.
    pub routes: Vec<Vec<usize>>,
    pub column_widths: Vec<f64>,
    pub size: (f64, f64),
}

/// A column for each state: as far as it is from the roots, and beside no neighbour.
fn ranks(states: usize, roots: &[usize], edges: &[(usize, usize, Cell)]) -> Vec<usize> {
    let mut order: Vec<(usize, usize)> = roots.iter().map(|&root| (root, 0)).collect();
    let mut ranks: Vec<Option<usize>> = vec![None; states];
    for next in 0..states {
        if next == order.len() {
            order.extend(ranks.iter().position(Option::is_none).map(|state| (state, 0)));
        }
        let (state, least) = order[next];
        let beside = |rank| {
            edges
                .iter()
                .any(|&(p, q, _)| (p == state && ranks[q] == Some(rank)) || (q == state && ranks[p] == Some(rank)))
        };
        let rank = (least..).find(|&rank| !beside(rank)).unwrap_or(least);
        ranks[state] = Some(rank);
        for &(_, to, _) in edges.iter().filter(|(from, ..)| *from == state) {
            if order.iter().all(|(seen, _)| *seen != to) {
                order.push((to, rank + 1));
            }
        }
    }
    ranks.into_iter().flatten().collect()
}

/// Puts the cells of a column, in order, as near to their `y` as their sizes allow, by pooling neighbours that collide.
fn separate(cells: &mut [Cell], column: &[usize]) {
    let mut offsets = vec![0.0];
    for pair in column.windows(2) {
        offsets.push(offsets[offsets.len() - 1] + cells[pair[0]].below + GAP + cells[pair[1]].above);
    }
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for (&cell, offset) in column.iter().zip(&offsets) {
        let mut sum = cells[cell].y - offset;
        let mut count = 1;
        while let Some((before, size)) = pools.pop_if(|(before, size)| *before / *size as f64 > sum / count as f64) {
            sum += before;
            count += size;
        }
        pools.push((sum, count));
    }
    let bases = pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    for ((&cell, offset), base) in column.iter().zip(offsets).zip(bases) {
        cells[cell].y = base + offset;
    }
}

/// `edges` are pairs of different states, each with the size of its label.
pub(super) fn arrange(mut cells: Vec<Cell>, roots: &[usize], edges: &[(usize, usize, Cell)]) -> Layout {
    for (state, rank) in ranks(cells.len(), roots, edges).into_iter().enumerate() {
        cells[state].column = 2 * rank;
    }
    let mut routes = Vec::with_capacity(edges.len());
    for &(from, to, label) in edges {
        let start = cells[from].column;
        let end = cells[to].column;
        let mut route = vec![from];
        for step in 1..start.abs_diff(end) {
            let size = if 2 * step == start.abs_diff(end) { label } else { Cell::default() };
            route.push(cells.len());
            cells.push(Cell { column: if start < end { start + step } else { start - step }, ..size });
        }
        route.push(to);
        routes.push(route);
    }
    let mut columns = vec![Vec::new(); cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0)];
    for (id, cell) in cells.iter().enumerate() {
        columns[cell.column].push(id);
    }
    let mut neighbours = vec![Vec::new(); cells.len()];
    for pair in routes.iter().flat_map(|route| route.windows(2)) {
        neighbours[pair[0]].push(pair[1]);
        neighbours[pair[1]].push(pair[0]);
    }
    for sweep in 0..SWEEPS {
        let sorting = sweep < SORTING_SWEEPS;
        let forward = sweep % 2 == 0;
        for step in 0..columns.len() {
            let at = if forward { step } else { columns.len() - 1 - step };
            for &cell in &columns[at] {
                let near = neighbours[cell]
                    .iter()
                    .map(|&other| cells[other])
                    .filter(|other| !sorting || (other.column < at) == forward);
                let (sum, count) = near.fold((0.0, 0.0), |(sum, count), other| (sum + other.y, count + 1.0));
                cells[cell].y = if count > 0.0 { sum / count } else { cells[cell].y };
            }
            if sorting {
                columns[at].sort_by(|&a, &b| cells[a].y.total_cmp(&cells[b].y));
            }
            separate(&mut cells, &columns[at]);
        }
    }
    let column_widths: Vec<f64> =
        columns.iter().map(|column| column.iter().map(|&id| cells[id].width).fold(0.0, f64::max)).collect();
    let top = cells.iter().map(|cell| cell.y - cell.above).fold(f64::INFINITY, f64::min) - GAP;
    let mut left = GAP;
    for (at, column) in columns.iter().enumerate() {
        for &id in column.iter() {
            cells[id].x = left + column_widths[at] / 2.0;
            cells[id].y -= top;
        }
        // Steep edges need a wider passage to be told apart.
        let onward = |&id: &usize| {
            neighbours[id].iter().filter(|&&other| cells[other].column > at).map(move |&other| (id, other))
        };
        let rise =
            column.iter().flat_map(onward).map(|(a, b)| (cells[a].y + top - cells[b].y).abs()).fold(0.0, f64::max);
        left += column_widths[at] + if at + 1 < columns.len() { BETWEEN_COLUMNS.max(rise / 3.0) } else { GAP };
    }
    let bottom = cells.iter().map(|cell| cell.y + cell.below).fold(0.0, f64::max) + GAP;
    Layout { cells, routes, column_widths, size: (left, bottom) }
}

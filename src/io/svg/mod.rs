//! Draws an automaton. An arrow from nowhere is an initial weight, and a double ring a final one.
//! A label reads `symbols | weight`, and the weight one is left out. A Mealy machine's reads `symbols / output`,
//! and a Moore machine's output stands below its state. An arrow is thicker the more traffic it has, where that is known.

mod label;
mod layout;
mod traffic;

use std::collections::BTreeMap;
use std::fmt::Write;

use label::{Caption, LINE};
use layout::{Cell, Layout};
use traffic::{Stroke, Traffic};

use super::document::Document;
use super::wording::meaning_text;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::explain::state_meanings;
use crate::model::machine::MachineKind;
use crate::model::{Edge, Model};

const MOST_STATES: usize = 150;
const MOST_ARROWS: usize = 400;

const LOOP: f64 = 26.0;
const ENTRY: f64 = 26.0;
const INK: &str = "#1f2937";
/// An arrow's head grows with its stroke, unless some strokes are thick.
const SCALED_HEAD: &str = r#"markerWidth="7" markerHeight="7""#;
const FIXED_HEAD: &str = r#"markerUnits="userSpaceOnUse" markerWidth="13.0" markerHeight="13.0""#;

/// What a picture leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hidden {
    pub sink: bool,
    pub loops: bool,
    pub unseen: bool,
}

struct PlacedState<'a> {
    name: Caption,
    /// Half the width and half the height.
    radii: (f64, f64),
    initial: Option<Caption>,
    is_final: bool,
    /// Its final weight or its output.
    below: Caption,
    /// Its place in the automaton, by which a page can mark it.
    number: usize,
    loops: &'a Caption,
}

impl<'a> PlacedState<'a> {
    fn new(Document { kind, graph, .. }: &'a Document, number: usize, loops: &'a Caption) -> Self {
        let own = |weights: &'a [(u32, String)]| {
            weights.iter().find(|(state, _)| *state as usize == number).map(|(_, weight)| weight.as_str())
        };
        let (is_final, below) = match (kind.machine(), own(&graph.finals)) {
            (_, None) => (false, Caption::default()),
            (None, Some(weight)) => (true, Caption::of_weight(weight, kind.one(), "→ ")),
            (Some(MachineKind::Dfa), Some(output)) => (output == "1", Caption::default()),
            (Some(_), Some(output)) => (false, Caption::of_output(output)),
        };
        let initial = own(&graph.initial).map(|weight| Caption::of_weight(weight, kind.one(), ""));
        let name = Caption::of_name(&graph.states[number]);
        let radii = ((name.width() / 2.0 + 10.0).max(20.0), 20.0);
        Self { name, radii, initial, is_final, below, number, loops }
    }

    fn entry(&self) -> f64 {
        self.initial.as_ref().map_or(0.0, |label| ENTRY + label.width())
    }

    fn cell(&self) -> Cell {
        let (rx, ry) = self.radii;

        let above = ry + if self.loops.lines.is_empty() { 0.0 } else { LOOP + self.loops.height() };
        Cell {
            width: (2.0 * (rx + self.entry())).max(self.loops.width()).max(self.below.width()),
            above,
            below: ry + self.below.height(),
            ..Cell::default()
        }
    }

    fn draw(&self, svg: &mut String, Cell { x, y, .. }: Cell, of_loops: Stroke) {
        let (rx, ry) = self.radii;
        let number = self.number;
        let mut ring = |inset: f64| {
            let rx = rx - inset;
            let ry = ry - inset;
            _ = write!(
                svg,
                r##"<ellipse data-state="{number}" cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}" fill="#e8f0fe" stroke="{INK}"/>"##
            );
        };
        ring(0.0);
        if self.is_final {
            ring(3.5);
        }
        self.below.draw(svg, x, y + ry + LINE + 3.0);
        self.name.draw(svg, x, y + 9.5);
        if let Some(label) = &self.initial {
            arrow(svg, &format!("M{:.1} {y:.1}H{:.1}", x - rx - self.entry(), x - rx), Stroke::PLAIN);
            label.draw(svg, x - rx - self.entry() / 2.0 - 4.0, y);
        }
        if !self.loops.lines.is_empty() {
            let top = y - ry * (1.0 - (8.0 / rx).powi(2)).sqrt();
            arrow(svg, &format!("M{:.1} {top:.1}c-16 -34 32 -34 16 0", x - 8.0), of_loops);
            self.loops.draw(svg, x, y - ry - LOOP + 2.0);
        }
    }

    /// The point of the rim on the side of `toward`, turned up or down as far as that is.
    fn port(&self, at: Cell, toward: Cell) -> (f64, f64) {
        let mut angle = ((toward.y - at.y) / 70.0).atan() * 0.62;
        if toward.x < at.x && self.initial.is_some() {
            angle = angle.signum() * (0.45 + angle.abs() / 2.0);
        }
        (at.x + (toward.x - at.x).signum() * self.radii.0 * angle.cos(), at.y + self.radii.1 * angle.sin())
    }
}

fn arrow(svg: &mut String, path: &str, stroke: Stroke) {
    let stroke = stroke.attributes();
    _ = write!(svg, r##"<path d="{path}" fill="none" stroke="#64748b" {stroke} marker-end="url(#head)"/>"##);
}

/// Straight through each column, and curved between columns.
fn path(layout: &Layout, route: &[usize], states: &[PlacedState]) -> String {
    let cell = |step: usize| layout.cells[route[step]];
    let last = route.len() - 1;
    let way = (cell(1).x - cell(0).x).signum();
    let mut at = states[route[0]].port(cell(0), cell(1));
    let mut path = format!("M{:.1} {:.1}", at.0, at.1);
    let mut from = (at.0 + way * 14.0, at.1 + (at.1 - cell(0).y) * 0.8);
    for step in 1..last {
        let Cell { x, y, .. } = cell(step);
        let half = way * layout.column_widths[cell(step).column] / 2.0;
        let middle = at.0.midpoint(x - half);
        from = if step == 1 { from } else { (middle, at.1) };
        _ = write!(path, "C{:.1} {:.1} {middle:.1} {y:.1} {:.1} {y:.1}H{:.1}", from.0, from.1, x - half, x + half);
        at = (x + half, y);
    }
    let end = states[route[last]].port(cell(last), cell(last - 1));
    let aim = (end.0 - way * 14.0, end.1 + (end.1 - cell(last).y) * 0.8);
    path + &format!("C{:.1} {:.1} {:.1} {:.1} {:.1} {:.1}", at.0.midpoint(end.0), at.1, aim.0, aim.1, end.0, end.1)
}

/// The states that are drawn. A sink is a state of a machine, other than its start, that no edge leads out of.
fn visible_states(Document { kind, graph, .. }: &Document, hidden: Hidden, traffic: &Traffic) -> Vec<usize> {
    let mut is_visible = vec![!(hidden.sink && kind.machine().is_some()); graph.states.len()];
    let starts = graph.initial.iter().map(|(state, _)| *state);
    let left = graph.edges.iter().filter(|edge| edge.from != edge.to).map(|edge| edge.from);
    for state in starts.chain(left) {
        is_visible[state as usize] = true;
    }
    (0..graph.states.len()).filter(|&state| is_visible[state] && !traffic.is_rare_state(state)).collect()
}

/// A line that says what the picture leaves out, so that nobody takes it for the whole.
fn caption(document: &Document, visible: &[usize], hidden: Hidden, traffic: &Traffic) -> Caption {
    let states = document.graph.states.iter().enumerate().filter(|(state, _)| !traffic.is_rare_state(*state));
    let sinks: Vec<&str> =
        states.filter(|(state, _)| !visible.contains(state)).map(|(_, name)| name.as_str()).collect();
    let mut parts = Vec::new();
    if !sinks.is_empty() {
        parts.push(format!("sink {}", sinks.join(", ")));
    }
    if hidden.loops {
        parts.push("self-loops".into());
    }
    if hidden.unseen && !document.graph.seen.is_empty() {
        parts.push("unseen transitions".into());
    }
    parts.extend(traffic.left_out());
    if document.labels.is_some() {
        parts.push("the machine of the labels".into());
    }
    if parts.is_empty() { Caption::default() } else { Caption::of_caption(&format!("not shown: {}", parts.join("; "))) }
}

pub(super) fn write(model: &Model, document: &Document, hidden: Hidden, budget: Budget) -> Result<String> {
    let graph = &document.graph;
    let traffic = Traffic::of(model, document);
    let visible = visible_states(document, hidden, &traffic);
    let place = |state: u32| visible.binary_search(&(state as usize)).ok();
    let mut pairs: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    for (number, edge) in graph.edges.iter().enumerate() {
        let varies = graph.shares.contains_key(&(edge.from, edge.symbol));
        let is_hidden =
            hidden.loops && edge.from == edge.to && !varies || hidden.unseen && document.seen(edge) == Some(0);
        if let Some(pair) = place(edge.from).zip(place(edge.to)).filter(|_| !is_hidden && !traffic.is_rare_edge(number))
        {
            pairs.entry(pair).or_default().push(number);
        }
    }
    if visible.len() > MOST_STATES || pairs.len() > MOST_ARROWS {
        return Err(Code::Unsupported.because(format!(
            "{} states and {} arrows are too large to draw: a picture holds {MOST_STATES} and {MOST_ARROWS}. Use the format \"json\" or \"dot\"",
visible.len(),
            pairs.len()
        )));
    }
    let label_of = |edges: &[usize]| {
        let edges: Vec<&Edge> = edges.iter().map(|&edge| &graph.edges[edge]).collect();
        Caption::of_edges(&edges, document)
    };
    let labels: Vec<(_, Caption)> = pairs.iter().map(|(&pair, edges)| (pair, label_of(edges))).collect();
    let busiest = pairs.values().filter_map(|edges| traffic.along(edges)).fold(0.0, f64::max);
    let stroke = |pair: (usize, usize)| Stroke::of(pairs.get(&pair).and_then(|edges| traffic.along(edges)), busiest);
    let none = Caption::default();
    let state = |(place, &number): (usize, &usize)| {
        let loops = labels.iter().find(|(pair, _)| *pair == (place, place));
        PlacedState::new(document, number, loops.map_or(&none, |(_, label)| label))
    };
    let mut states: Vec<PlacedState> = visible.iter().enumerate().map(state).collect();
    let meanings = state_meanings(model, budget)?;
    for state in &mut states {
        if let Some(meaning) = meanings.get(state.number) {
            state.name.add_to_tooltip(&meaning_text(meaning, model.alphabet()));
        }
    }
    let between = || labels.iter().filter(|((from, to), _)| from != to);
    let room = |label: &Caption| Cell { width: label.width(), above: label.height(), ..Cell::default() };
    let edges: Vec<_> = between().map(|((from, to), label)| (*from, *to, room(label))).collect();
    let roots: Vec<usize> = graph.initial.iter().filter_map(|(state, _)| place(*state)).collect();
    let layout = layout::arrange(states.iter().map(PlacedState::cell).collect(), &roots, &edges);

    let (wide, high) = if states.is_empty() { (300.0, 40.0) } else { layout.size };
    let caption = caption(document, &visible, hidden, &traffic);
    let wide = wide.max(caption.width() + LINE);
    let high = high + caption.height();
    let head = if busiest > 0.0 { FIXED_HEAD } else { SCALED_HEAD };
    let title = if document.is_unfinished { "<title>unfinished</title>" } else { "" };
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{wide:.0}" height="{high:.0}" viewBox="0 0 {wide:.0} {high:.0}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13" text-anchor="middle" fill="{INK}">{title}<defs><marker id="head" viewBox="0 0 10 10" refX="10" refY="5" {head} orient="auto"><path d="M0 0L10 5L0 10z"/></marker></defs><rect width="100%" height="100%" fill="#fff"/>"##
    );
    if states.is_empty() {
        svg += r#"<text x="150" y="24">no states: every word weighs zero</text>"#;
    }
    for (route, (pair, label)) in layout.routes.iter().zip(between()) {
        arrow(&mut svg, &path(&layout, route, &states), stroke(*pair));
        let Cell { x, y, .. } = layout.cells[route[route.len() / 2]];
        label.draw(&mut svg, x, y);
    }
    for (place, (state, cell)) in states.iter().zip(&layout.cells).enumerate() {
        state.draw(&mut svg, *cell, stroke((place, place)));
    }
    caption.draw(&mut svg, (caption.width() + LINE) / 2.0, high - 2.0);
    Ok(svg + "</svg>\n")
}

//! Draws an automaton. An arrow from nowhere is an initial weight, and a double ring a final one.
//! A label reads `symbols | weight`, and the weight one is left out. Whatever is cut short stands
//! whole in a tooltip.

mod layout;

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::catalog::{Document, Edge};
use crate::error::{Code, Result};
use layout::{Cell, Layout};

const MOST_STATES: usize = 150;
const MOST_ARROWS: usize = 400;
const MOST_LINES: usize = 6;

// The characters that a label shows.
const LONGEST_SYMBOLS: usize = 32;
const LONGEST_WEIGHT: usize = 18;
const LONGEST_NAME: usize = 20;
const LINE: f64 = 16.0;
const LOOP: f64 = 26.0;
const ENTRY: f64 = 26.0;
const INK: &str = "#1f2937";

/// Text for XML, which cannot hold most control characters in any form.
fn escaped(text: &str) -> String {
    let visible =
        text.replace(|c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    visible.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn shortened(text: &str, most: usize) -> String {
    let chars: Vec<char> = text.chars().collect();
    if chars.len() <= most {
        text.into()
    } else {
        chars[..most - 6].iter().chain(&['…']).chain(&chars[chars.len() - 5..]).collect()
    }
}

/// In a monospaced font of 13 pixels, where the East Asian scripts and emoji take two places.
fn width(text: &str) -> f64 {
    text.chars().map(|c| if c < '\u{2e80}' { 7.9 } else { 15.0 }).sum()
}

/// A float is rounded, because cutting its middle would hide its size.
fn short_weight(weight: &str) -> String {
    match weight.parse::<f64>() {
        Ok(value) if weight.len() > 8 && weight.contains('.') && (0.01..1e4).contains(&value.abs()) => {
            format!("≈{value:.4}")
        }
        Ok(value) if weight.len() > 8 && weight.contains('.') => format!("≈{value:.3e}"),
        _ => shortened(weight, LONGEST_WEIGHT),
    }
}

#[derive(Default)]
struct Label {
    lines: Vec<String>,
    whole: String,
}

impl Label {
    /// Symbols with the same weight share a line.
    fn of_edges(edges: &[&Edge], Document { kind, graph }: &Document) -> Self {
        let mut groups: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
        for edge in edges.iter() {
            groups.entry(&edge.weight).or_default().push(edge.symbol);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, symbols)| symbols[0]);
        let mut label = Self::default();
        for (weight, symbols) in groups {
            let names: Vec<&str> = symbols.iter().map(|&symbol| graph.alphabet[symbol as usize].as_str()).collect();
            let names = names.join(", ");
            let tail = format!(" | {}", short_weight(weight));
            label.lines.push(shortened(&names, LONGEST_SYMBOLS) + if weight == kind.one() { "" } else { &tail });
            _ = writeln!(label.whole, "{names} | {weight}");
        }
        if label.lines.len() > 2 * MOST_LINES {
            let more = label.lines.split_off(MOST_LINES).len();
            label.lines.push(format!("and {more} more"));
        }
        label
    }

    /// The weight one is left out.
    fn of_weight(weight: &str, one: &str, caption: &str) -> Self {
        if weight == one {
            return Self::default();
        }
        Self { lines: vec![format!("{caption}{}", short_weight(weight))], whole: weight.to_owned() }
    }

    fn width(&self) -> f64 {
        self.lines.iter().map(|line| width(line)).fold(0.0, f64::max)
    }

    fn height(&self) -> f64 {
        LINE * self.lines.len() as f64
    }

    /// Centred, and standing on `bottom`.
    fn draw(&self, svg: &mut String, x: f64, bottom: f64) {
        for (above, line) in self.lines.iter().rev().enumerate() {
            let y = bottom - 5.0 - LINE * above as f64;
            let title = escaped(self.whole.trim_end());
            _ = write!(svg, r#"<g><title>{title}</title><text x="{x:.1}" y="{y:.1}">{}</text></g>"#, escaped(line));
        }
    }
}

struct State<'a> {
    name: Label,
    /// Half the width and half the height.
    radii: (f64, f64),
    initial: Option<Label>,
    accepting: Option<Label>,
    loops: &'a Label,
}

impl State<'_> {
    fn entry(&self) -> f64 {
        self.initial.as_ref().map_or(0.0, |label| ENTRY + label.width())
    }

    fn cell(&self) -> Cell {
        let (rx, ry) = self.radii;
        let (wide, low) = self.accepting.as_ref().map_or((0.0, 0.0), |label| (label.width(), label.height()));
        let above = ry + if self.loops.lines.is_empty() { 0.0 } else { LOOP + self.loops.height() };
        Cell {
            width: (2.0 * (rx + self.entry())).max(self.loops.width()).max(wide),
            above,
            below: ry + low,
            ..Cell::default()
        }
    }

    fn draw(&self, svg: &mut String, Cell { x, y, .. }: Cell) {
        let (rx, ry) = self.radii;
        let mut ring = |inset: f64| {
            let rx = rx - inset;
            let ry = ry - inset;
            _ = write!(
                svg,
                r##"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}" fill="#e8f0fe" stroke="{INK}"/>"##
            );
        };
        ring(0.0);
        if let Some(label) = &self.accepting {
            ring(3.5);
            label.draw(svg, x, y + ry + LINE + 3.0);
        }
        self.name.draw(svg, x, y + 9.5);
        if let Some(label) = &self.initial {
            arrow(svg, &format!("M{:.1} {y:.1}H{:.1}", x - rx - self.entry(), x - rx));
            label.draw(svg, x - rx - self.entry() / 2.0 - 4.0, y);
        }
        if !self.loops.lines.is_empty() {
            let top = y - ry * (1.0 - (8.0 / rx).powi(2)).sqrt();
            arrow(svg, &format!("M{:.1} {top:.1}c-16 -34 32 -34 16 0", x - 8.0));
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

fn arrow(svg: &mut String, path: &str) {
    _ = write!(svg, r##"<path d="{path}" fill="none" stroke="#64748b" stroke-width="1.2" marker-end="url(#head)"/>"##);
}

/// Straight through each column, and curved between columns.
fn path(layout: &Layout, route: &[usize], states: &[State]) -> String {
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

pub(super) fn write(document: &Document) -> Result<String> {
    let Document { kind, graph } = document;
    let mut pairs: BTreeMap<(usize, usize), Vec<&Edge>> = BTreeMap::new();
    for edge in graph.edges.iter() {
        pairs.entry((edge.from as usize, edge.to as usize)).or_default().push(edge);
    }
    if graph.states.len() > MOST_STATES || pairs.len() > MOST_ARROWS {
        return Err(Code::Unsupported.because(format!(
            "{} states and {} arrows are too large to draw: a picture holds {MOST_STATES} and {MOST_ARROWS}. Use the format \"matrices\" or \"dot\"",
            graph.states.len(),
            pairs.len()
        )));
    }
    let labels: BTreeMap<_, Label> =
        pairs.iter().map(|(&pair, edges)| (pair, Label::of_edges(edges, document))).collect();
    let none = Label::default();
    let state = |(q, name): (usize, &String)| {
        let end = |weights: &[(u32, String)], caption| {
            let weight = weights.iter().find(|(state, _)| *state as usize == q);
            weight.map(|(_, weight)| Label::of_weight(weight, kind.one(), caption))
        };
        let name = Label { lines: vec![shortened(name, LONGEST_NAME)], whole: name.clone() };
        let radii = ((name.width() / 2.0 + 10.0).max(20.0), 20.0);
        let loops = labels.get(&(q, q)).unwrap_or(&none);
        State { name, radii, initial: end(&graph.initial, ""), accepting: end(&graph.finals, "→ "), loops }
    };
    let states: Vec<State> = graph.states.iter().enumerate().map(state).collect();
    let between = || labels.iter().filter(|((from, to), _)| from != to);
    let room = |label: &Label| Cell { width: label.width(), above: label.height(), ..Cell::default() };
    let edges: Vec<_> = between().map(|(&(from, to), label)| (from, to, room(label))).collect();
    let roots: Vec<usize> = graph.initial.iter().map(|(state, _)| *state as usize).collect();
    let layout = layout::arrange(states.iter().map(State::cell).collect(), &roots, &edges);

    let (wide, high) = if states.is_empty() { (300.0, 40.0) } else { layout.size };
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{wide:.0}" height="{high:.0}" viewBox="0 0 {wide:.0} {high:.0}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13" text-anchor="middle" fill="{INK}"><defs><marker id="head" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L10 5L0 10z"/></marker></defs><rect width="100%" height="100%" fill="#fff"/>"##
    );
    if states.is_empty() {
        svg += r#"<text x="150" y="24">no states: every word weighs zero</text>"#;
    }
    for (route, (_, label)) in layout.routes.iter().zip(between()) {
        arrow(&mut svg, &path(&layout, route, &states));
        let Cell { x, y, .. } = layout.cells[route[route.len() / 2]];
        label.draw(&mut svg, x, y);
    }
    for (state, cell) in states.iter().zip(&layout.cells) {
        state.draw(&mut svg, *cell);
    }
    Ok(svg + "</svg>\n")
}

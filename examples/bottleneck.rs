//! Adds a semiring from outside the crate, and learns over it: `cargo run --example bottleneck`.
//!
//! A route is as wide as its narrowest road, and the widest route counts.

use wfalearn::semiring::{Finite, Semiring};
use wfalearn::{Algebra, Code, Result};

const WIDEST: u8 = 9;

#[derive(Clone)]
struct Bottleneck;

impl Semiring for Bottleneck {
    type Weight = u8;

    fn name(&self) -> String {
        "bottleneck".into()
    }
    fn zero(&self) -> u8 {
        0
    }
    fn one(&self) -> u8 {
        WIDEST
    }
    fn add(&self, a: &u8, b: &u8) -> u8 {
        *a.max(b)
    }
    fn mul(&self, a: &u8, b: &u8) -> u8 {
        *a.min(b)
    }
    fn parse(&self, text: &str) -> Result<u8> {
        text.parse().ok().filter(|&width| width <= WIDEST).ok_or_else(|| Code::InvalidWeight.because("expected 0 to 9"))
    }
    fn print(&self, width: &u8) -> String {
        width.to_string()
    }
}

impl Finite for Bottleneck {
    fn elements(&self) -> Vec<u8> {
        (0..=WIDEST).collect()
    }
}

/// A lane is 4 wide and a road 7, but a lane straight after a road is only 2.
fn width(route: &[&str]) -> u8 {
    let narrows = route.windows(2).any(|pair| pair == ["road", "lane"]);
    route.iter().map(|&part| if part == "lane" { 4 } else { 7 }).chain(narrows.then_some(2)).min().unwrap_or(WIDEST)
}

fn main() -> Result<()> {
    let automaton = wfalearn::learn(Algebra::finite(Bottleneck), &["lane", "road"], width)?;
    print!("{} states\n{automaton}", automaton.states());
    assert_eq!(automaton.weight(&["lane", "road", "road", "lane"])?, 2);
    Ok(())
}

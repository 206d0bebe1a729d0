//! Writes a regular expression. Symbols that are words are set apart by spaces.

use super::expression::Expression::{self, Choice, Class, Sequence, Star};
use crate::error::quote;
use crate::explain::classes::{class_name, escaped};
use crate::model::word::Alphabet;

pub(super) fn print(expression: &Expression, alphabet: &Alphabet) -> String {
    let printer = Printer { alphabet, is_letters: alphabet.is_letters() };
    match expression {
        Choice(options) if !options.contains(&Expression::EMPTY) => printer.options(options),
        Sequence(factors) if factors.is_empty() => "()".into(),
        _ => printer.factors(&expression.clone().factors()),
    }
}

struct Printer<'a> {
    alphabet: &'a Alphabet,
    is_letters: bool,
}

impl Printer<'_> {
    fn options(&self, options: &[Expression]) -> String {
        let texts: Vec<String> = options.iter().map(|option| self.factors(&option.clone().factors())).collect();
        texts.join(if self.is_letters { "|" } else { " | " })
    }

    /// Joins repeats, as in x+ and x{3}.
    fn factors(&self, mut factors: &[Expression]) -> String {
        let mut texts = Vec::new();
        while !factors.is_empty() {
            let (text, length) = self.plus(factors).unwrap_or_else(|| self.run(factors));
            texts.push(text);
            factors = &factors[length..];
        }
        texts.join(if self.is_letters { "" } else { " " })
    }

    /// If the `factors` begin with x·x* or x*·x: its text, and how many they are.
    fn plus(&self, factors: &[Expression]) -> Option<(String, usize)> {
        factors.iter().enumerate().find_map(|(place, factor)| {
            let Star(inner) = factor else { return None };
            let once = inner.clone().factors();
            let is_plus = factors[..place] == once || (place == 0 && factors[1..].starts_with(&once));
            is_plus.then(|| (self.atom(inner) + "+", once.len() + 1))
        })
    }

    /// The first of the `factors`, with those that repeat it.
    fn run(&self, factors: &[Expression]) -> (String, usize) {
        let count = factors.iter().take_while(|factor| **factor == factors[0]).count();
        let once = self.factor(&factors[0]);
        if count == 1 {
            return (once, 1);
        }
        let counted = format!("{}{{{count}}}", self.atom(&factors[0]));
        if counted.len() < count * once.len() { (counted, count) } else { (once, 1) }
    }

    fn factor(&self, expression: &Expression) -> String {
        match expression {
            Star(inner) => self.atom(inner) + "*",
            Choice(options) if options.contains(&Expression::EMPTY) => {
                let mut others: Vec<_> =
                    options.iter().filter(|option| **option != Expression::EMPTY).cloned().collect();
                self.atom(&if others.len() == 1 { others.remove(0) } else { Choice(others) }) + "?"
            }
            _ => self.atom(expression),
        }
    }

    /// So that an operator may follow it.
    fn atom(&self, expression: &Expression) -> String {
        match expression {
            Class(symbols) => self.class(&symbols.iter().map(|&symbol| self.alphabet.name(symbol)).collect::<Vec<_>>()),
            Choice(options) if !options.contains(&Expression::EMPTY) => format!("({})", self.options(options)),
            _ => format!("({})", self.factors(&expression.clone().factors())),
        }
    }

    fn class(&self, names: &[&str]) -> String {
        if names.len() > 1 && names.len() == self.alphabet.len() {
            return ".".into();
        }
        if let Some(class) = class_name(names).filter(|_| self.is_letters && names.len() > 1) {
            return class;
        }
        let texts: Vec<String> = names.iter().map(|name| self.symbol(name)).collect();
        if texts.len() == 1 { texts.concat() } else { format!("({})", texts.join(" | ")) }
    }

    fn symbol(&self, name: &str) -> String {
        if self.is_letters {
            return name.chars().map(|letter| escaped(letter, "\\.[]{}()*+?|^$")).collect();
        }
        if name.chars().all(|c| c.is_alphanumeric() || c == '_') { name.into() } else { quote(name) }
    }
}

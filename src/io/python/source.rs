//! The parts of a module, and literals.

use std::collections::BTreeSet;

use crate::io::json::to_json;

pub(super) const WIDTH: usize = 100;
const INDENT: &str = "    ";

#[derive(Clone, Default)]
pub(super) struct Source {
    imports: BTreeSet<&'static str>,
    functions: Vec<String>,
    constants: Vec<String>,
    /// The lines of `weight`, each with its indentation.
    body: Vec<String>,
    /// The expression that `weight` returns.
    pub result: String,
    /// If that only chooses between 1 and 0: by what.
    pub condition: Option<String>,
    pub has_states: bool,
}

/// A JSON string means the same to Python.
pub(super) fn string(text: &str) -> String {
    to_json(&text)
}

/// The `items` between two brackets: on one line if that fits the `room`, and otherwise filling several.
pub(super) fn bracketed(open: &str, items: &[String], close: &str, room: usize, depth: usize) -> String {
    let line = format!("{open}{}{close}", items.join(", "));
    if line.len() <= room {
        return line;
    }
    let indent = INDENT.repeat(depth + 1);
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() + 2 <= WIDTH && !line.ends_with("},")) {
            Some(line) => *line += &format!(" {item},"),
            None => lines.push(format!("{indent}{item},")),
        }
    }
    format!("{open}\n{}\n{}{close}", lines.join("\n"), INDENT.repeat(depth))
}

impl Source {
    pub fn import(&mut self, line: &'static str) {
        self.imports.insert(line);
    }

    pub fn function(&mut self, text: &str) {
        self.functions.push(text.into());
    }

    pub fn constant(&mut self, name: &str, value: &str) {
        let line = format!("{name} = {value}");
        if !self.constants.contains(&line) {
            self.constants.push(line);
        }
    }

    /// A constant that is a dictionary.
    pub fn table(&mut self, name: &str, entries: &[String]) {
        self.constant(name, &bracketed("{", entries, "}", WIDTH - name.len() - " = ".len(), 0));
    }

    /// At `depth` 1 it is a statement of the function itself.
    pub fn line(&mut self, depth: usize, text: impl AsRef<str>) {
        self.body.push(INDENT.repeat(depth) + text.as_ref());
    }

    /// Takes in `other`, whose body becomes a function with this `signature`.
    pub fn absorb(&mut self, other: Self, signature: &str) {
        let function = other.definition(signature);
        self.imports.extend(other.imports);
        self.constants.extend(other.constants);
        self.functions.extend(other.functions);
        self.functions.push(function);
    }

    /// Its body, as a function with this `signature`.
    pub fn definition(&self, signature: &str) -> String {
        let lines: String = self.body.iter().map(|line| format!("{line}\n")).collect();
        format!("def {signature}:\n{lines}{INDENT}return {}", self.result)
    }

    pub fn finish(self) -> String {
        let weight = self.definition("weight(word)") + "\n";
        let imports: Vec<&str> = self.imports.into_iter().collect();
        let mut head = vec![imports.join("\n"), self.constants.join("\n")];
        head.retain(|part| !part.is_empty());
        let mut parts = vec![head.join("\n\n")];
        parts.extend(self.functions);
        parts.push(weight);
        parts.retain(|part| !part.is_empty());
        parts.join("\n\n\n")
    }
}

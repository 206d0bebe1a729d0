//! What the tables of a module are indexed by: symbols, or classes of symbols that act alike.

use super::source::{Source, string};
use crate::explain::class_name;
use crate::model::Graph;
use crate::model::word::{Symbol, alike};

pub(super) struct Keys {
    /// Each as a literal, with one symbol that it stands for.
    pub keys: Vec<(String, Symbol)>,
    /// The entries of the table from a symbol to its class, if there are classes.
    classes: Vec<String>,
}

impl Keys {
    /// Plain symbols; and classes, if some symbols act alike.
    pub fn all(graph: &Graph) -> Vec<Self> {
        let plain =
            Self { keys: graph.alphabet.iter().map(|name| string(name)).zip(0..).collect(), classes: Vec::new() };
        let mut moves = vec![Vec::new(); graph.alphabet.len()];
        for edge in &graph.edges {
            moves[edge.symbol as usize].push((edge.from, edge.to, edge.weight.as_str()));
        }
        let classes = alike(moves);
        if classes.len() == graph.alphabet.len() { vec![plain] } else { vec![plain, Self::of_classes(&classes, graph)] }
    }

    fn of_classes(classes: &[Vec<Symbol>], graph: &Graph) -> Self {
        let mut keys = Self { keys: Vec::new(), classes: Vec::new() };
        let mut taken = hashbrown::HashSet::new();
        for class in classes {
            let names: Vec<&str> = class.iter().map(|&symbol| graph.alphabet[symbol as usize].as_str()).collect();
            let letters = class_name(&names).filter(|_| names.len() > 1);
            let mut label = letters.clone().unwrap_or_else(|| names[0].into());
            while !taken.insert(label.clone()) {
                label.push('\'');
            }
            let key = string(&label);
            let listed = || names.iter().map(|name| string(name)).collect::<Vec<_>>().join(", ");
            keys.classes.push(match (&names[..], letters) {
                ([only], _) => format!("{}: {key}", string(only)),
                (_, Some(_)) => format!("**dict.fromkeys({}, {key})", string(&names.concat())),
                (_, None) => format!("**dict.fromkeys([{}], {key})", listed()),
            });
            keys.keys.push((key, class[0]));
        }
        keys
    }

    /// Opens the loop over a word, in which `symbol` is a key.
    pub fn open_loop(&self, source: &mut Source) {
        if self.classes.is_empty() {
            return source.line(1, "for symbol in word:");
        }
        source.table("CLASSES", &self.classes);
        source.line(1, "for symbol in map(CLASSES.get, word):");
    }
}

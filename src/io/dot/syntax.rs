//! The DOT language (graphviz.org/doc/info/lang.html), read into nodes and edges with attributes.

use std::rc::Rc;

use hashbrown::HashMap;

use super::text::html_text;
use crate::error::{Code, Result, quote};
use crate::io::reader::{Reader, malformed, on_line, several_automata};
use crate::model::word::Names;

/// A file may invent any number of attributes, and each is looked up by a scan.
const MOST_ATTRIBUTES: usize = 24;
/// With its attributes, roughly. One statement can make very many.
const BYTES_AN_ARROW: usize = 256;
/// Those that can change the meaning, beside our own. The rest is layout.
const MEANINGFUL: [&str; 11] = [
    "label",
    HTML,
    "xlabel",
    "headlabel",
    "taillabel",
    "shape",
    "style",
    "peripheries",
    "dir",
    "initial",
    "vcsn_context",
];
/// It is set with each label, and is not empty if that was HTML. No file can name it.
const HTML: &str = "\0html";

/// Later ones win. Lists are shared, so that long defaults cost nothing for each node.
#[derive(Clone, Default)]
pub(super) struct Attributes(Vec<(Rc<str>, Rc<str>)>);

impl Attributes {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| &**key == name).map(|(_, value)| &**value)
    }

    pub fn has_html_label(&self) -> bool {
        self.get(HTML).is_some_and(|mark| !mark.is_empty())
    }

    /// Keeps only what can change the meaning.
    fn set(&mut self, name: Rc<str>, value: Rc<str>) {
        if MEANINGFUL.contains(&&*name) || name.starts_with("wfalearn_") {
            self.0.retain(|(key, _)| *key != name);
            self.0.truncate(MOST_ATTRIBUTES);
            self.0.push((name, value));
        }
    }

    fn merge(&mut self, later: &Self) {
        for (name, value) in later.0.iter().cloned() {
            self.set(name, value);
        }
    }
}

/// The attributes that new nodes and edges start with.
#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

pub(super) struct Node {
    pub id: String,
    pub attributes: Attributes,
    pub line: usize,
}

pub(super) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub attributes: Attributes,
    pub line: usize,
}

impl Arrow {
    pub fn label(&self) -> &str {
        self.attributes.get("label").unwrap_or_default()
    }
}

#[derive(Default)]
pub(super) struct Dot {
    pub name: String,
    pub attributes: Attributes,
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    /// The first line on which a strict graph has replaced the label of an edge.
    pub relabelled: Option<usize>,
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
    ids: Names,
    /// In a strict graph, the place of the one edge between two nodes.
    strict: Option<HashMap<(usize, usize), usize>>,
    dot: Dot,
    reader: Reader<'a>,
}

pub(super) fn parse(text: &str, reader: Reader) -> Result<Dot> {
    let mut parser = Parser { rest: text, line: 1, ids: Names::default(), strict: None, dot: Dot::default(), reader };
    parser.file().map_err(on_line(parser.line))?;
    Ok(parser.dot)
}

fn is_plain(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace())
}

impl<'a> Parser<'a> {
    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        self.line += taken.matches('\n').count();
        taken
    }

    fn skip(&mut self) {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let end = match self.rest.as_bytes() {
                [b'/', b'/', ..] | [b'#', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'/', b'*', ..] if let Some(end) = self.rest[2..].find("*/") => end + 4,
                _ => return,
            };
            self.take(end);
        }
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.skip();
        self.rest.starts_with(mark) && !self.take(mark.len()).is_empty()
    }

    fn keyword(&mut self, word: &str) -> bool {
        self.skip();
        let found = self.rest.split_at_checked(word.len());
        found.is_some_and(|(head, rest)| head.eq_ignore_ascii_case(word) && !rest.starts_with(is_plain))
            && !self.take(word.len()).is_empty()
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        let found = self.rest.split_whitespace().next().map_or("the end of the file".into(), quote);
        Err(malformed(format!("expected {what}, and found {found}")))
    }

    fn expect(&mut self, mark: &str) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { self.expected(&quote(mark)) }
    }

    /// A quoted string keeps its backslashes, but for those before a quote or a line break.
    fn quoted(&mut self) -> Result<String> {
        let mut text = String::new();
        let mut chars = self.rest.char_indices();
        while let Some((at, c)) = chars.next() {
            match c {
                '"' => {
                    self.take(at + 1);
                    return Ok(text);
                }
                '\\' => match chars.next() {
                    Some((_, '"')) => text.push('"'),
                    Some((_, '\n')) | None => {}
                    Some((_, other)) => text.extend(['\\', other]),
                },
                _ => text.push(c),
            }
        }
        Err(malformed("a string is not closed"))
    }

    fn id(&mut self) -> Result<String> {
        if self.eat("\"") {
            let mut text = self.quoted()?;
            while self.eat("+") {
                self.expect("\"")?;
                text += &self.quoted()?;
            }
            return Ok(text);
        }
        if self.rest.starts_with('<') {
            let mut open = 0i64;
            let end = self.rest.find(|c| {
                open += i64::from(c == '<') - i64::from(c == '>');
                open == 0
            });
            return end
                .map(|end| self.take(end + 1).to_owned())
                .ok_or_else(|| malformed("an HTML label is not closed"));
        }
        let sign = usize::from(self.rest.starts_with('-'));
        match self.rest[sign..].find(|c| !is_plain(c)).unwrap_or(self.rest.len() - sign) {
            0 => self.expected("a name"),
            length => Ok(self.take(sign + length).to_owned()),
        }
    }

    fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        while self.eat("[") {
            while !self.eat("]") {
                let name = self.id()?;
                self.expect("=")?;
                self.skip();
                let is_html = self.rest.starts_with('<');
                let value = self.id()?;
                if name == "label" {
                    attributes.set(HTML.into(), if is_html { "yes" } else { "" }.into());
                }
                attributes.set(name.into(), if is_html { html_text(&value) } else { value }.into());
                _ = self.eat(",") || self.eat(";");
            }
        }
        Ok(attributes)
    }

    fn file(&mut self) -> Result<()> {
        self.strict = self.keyword("strict").then(HashMap::new);
        if self.keyword("graph") {
            return Err(Code::Unsupported.because("an automaton is a digraph, and this graph has no directions"));
        }
        if !self.keyword("digraph") {
            return self.expected("\"digraph\"");
        }
        self.skip();
        if !self.rest.starts_with('{') {
            self.dot.name = self.id()?;
            self.skip();
        }
        if !self.rest.starts_with('{') {
            return self.expected("\"{\"");
        }
        self.block(Defaults::default(), 1)?;
        if self.keyword("digraph") || self.keyword("strict") {
            return Err(several_automata());
        }
        if self.rest.is_empty() { Ok(()) } else { self.expected("the end of the file") }
    }

    /// `[name] { statements }`, and the nodes in it.
    fn block(&mut self, mut defaults: Defaults, depth: usize) -> Result<Vec<usize>> {
        self.reader.limits.depth(depth)?;
        if !self.eat("{") {
            self.id()?;
            self.expect("{")?;
        }
        let mut members = Vec::new();
        while !self.eat("}") {
            self.reader.budget.check()?;
            if self.keyword("graph") {
                let attributes = self.attributes()?;
                self.dot.attributes.merge(&attributes);
            } else if self.keyword("node") {
                defaults.node.merge(&self.attributes()?);
            } else if self.keyword("edge") {
                defaults.edge.merge(&self.attributes()?);
            } else {
                members.extend(self.statement(&defaults, depth)?);
            }
            self.eat(";");
        }
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    /// A node, nodes between commas, or a subgraph. `name = value` is none of them.
    fn operand(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<usize>> {
        if self.keyword("subgraph") || self.rest.starts_with('{') {
            return self.block(defaults.clone(), depth + 1);
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.eat(",") {
            let id = self.id()?;
            let line = self.line;
            if self.eat("=") {
                let value = self.id()?;
                self.dot.attributes.set(id.into(), value.into());
                break;
            }
            while self.eat(":") {
                self.id()?;
            }
            nodes.push(self.ids.intern(&id) as usize);
            if self.dot.nodes.len() < self.ids.len() {
                self.reader.limits.states(self.ids.len() / 3)?;
                self.dot.nodes.push(Node { id, attributes: defaults.node.clone(), line });
            }
        }
        Ok(nodes)
    }

    fn statement(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<usize>> {
        let line = self.line;
        let mut chain = vec![self.operand(defaults, depth)?];
        while self.eat("->") {
            chain.push(self.operand(defaults, depth)?);
        }
        let own = self.attributes()?;
        if let [nodes] = &chain[..] {
            for &node in nodes.iter() {
                self.dot.nodes[node].attributes.merge(&own);
            }
        }
        let mut attributes = defaults.edge.clone();
        attributes.merge(&own);
        for pair in chain.windows(2) {
            for &from in &pair[0] {
                self.reader.budget.check()?;
                for &to in &pair[1] {
                    self.add_arrow(Arrow { from, to, attributes: attributes.clone(), line }, &own)?;
                }
            }
        }
        Ok(chain.concat())
    }

    /// A strict graph has one edge from a node to another, and a later statement only gives it its `own` attributes.
    fn add_arrow(&mut self, arrow: Arrow, own: &Attributes) -> Result<()> {
        let count = self.dot.arrows.len();
        let place = self.strict.as_mut().map_or(count, |places| *places.entry((arrow.from, arrow.to)).or_insert(count));
        let Some(earlier) = self.dot.arrows.get_mut(place) else {
            self.dot.arrows.push(arrow);
            return self.reader.limits.computation_memory().check("the graph", count * BYTES_AN_ARROW);
        };
        if own.get("label").is_some_and(|label| !earlier.label().is_empty() && label != earlier.label()) {
            self.dot.relabelled.get_or_insert(arrow.line);
        }
        earlier.attributes.merge(own);
        Ok(())
    }
}

//! The states and transitions of a file, with its labels parted as its [`Style`] says.

use hashbrown::HashMap;

use super::style::{Style, has_output_below, listed};
use crate::error::{Result, quote};
use crate::io::dot::marks::{caption, is_accepting, no_start, start_nodes, transitions, visible_nodes};
use crate::io::dot::syntax::{Arrow, Attributes, Dot, Node};
use crate::io::dot::text::shown;
use crate::io::json::{self, Json};
use crate::io::reader::{Hints, Reader, malformed, on_line, unsupported};
use crate::model::machine::MachineKind;

/// A state's name or an input, and its output.
type NameAndOutput = (String, Option<String>);

pub(super) struct DrawnState {
    pub name: String,
    /// Of a Moore machine.
    pub output: Option<String>,
    pub accepts: bool,
    pub line: usize,
}

pub(super) struct DrawnTransition {
    pub from: usize,
    pub input: String,
    pub to: usize,
    /// Of a Mealy machine.
    pub output: Option<String>,
    pub line: usize,
}

pub(super) struct Drawing {
    pub states: Vec<DrawnState>,
    pub starts: Vec<usize>,
    pub transitions: Vec<DrawnTransition>,
}

impl Drawing {
    pub fn read(dot: &Dot, style: &Style, hints: &Hints, reader: Reader) -> Result<Self> {
        let starts = start_nodes(dot, hints)?;
        if starts.is_empty() {
            return Err(no_start(dot));
        }
        let mut places = vec![0; dot.nodes.len()];
        let mut states = Vec::new();
        for (place, node) in visible_nodes(dot) {
            places[place] = states.len();
            states.push(read_state(node, style, reader).map_err(on_line(node.line))?);
        }
        let starts = starts.into_iter().map(|start| places[start]).collect();
        let mut drawing = Self { states, starts, transitions: Vec::new() };
        let mut bytes = 0;
        for arrow in transitions(dot) {
            reader.budget.check()?;
            for (input, output) in read_edge(arrow, style, reader).map_err(on_line(arrow.line))? {
                bytes += size_of::<DrawnTransition>() + input.len() + output.as_ref().map_or(0, String::len);
                reader.limits.computation_memory().check("the machine", bytes)?;
                let transition =
                    DrawnTransition { from: places[arrow.from], input, to: places[arrow.to], output, line: arrow.line };
                drawing.transitions.push(transition);
            }
        }
        if style.kind != MachineKind::Dfa {
            drawing.keep_deterministic()?;
        }
        Ok(drawing)
    }

    /// A transition that is merely listed twice counts once.
    fn keep_deterministic(&mut self) -> Result<()> {
        const WHY: &str = "A nondeterministic machine gives a word no one output, and is not read";
        if self.starts.len() > 1 {
            return Err(unsupported(format!(
                "a machine has one start state, and this has {}. {WHY}",
                self.starts.len()
            )));
        }
        let mut firsts: HashMap<(usize, String), usize> = HashMap::new();
        for transition in std::mem::take(&mut self.transitions) {
            let place = *firsts.entry((transition.from, transition.input.clone())).or_insert(self.transitions.len());
            match self.transitions.get(place) {
                None => self.transitions.push(transition),
                Some(first) if first.to == transition.to && first.output == transition.output => {}
                Some(first) => {
                    let state = quote(&self.states[first.from].name);
                    let input = quote(&first.input);
                    let detail = format!(
                        "the state {state} has two different transitions for {input}, here and on line {}. {WHY}",
                        first.line
                    );
                    return Err(on_line(transition.line)(unsupported(detail)));
                }
            }
        }
        Ok(())
    }
}

fn read_state(node: &Node, style: &Style, reader: Reader) -> Result<DrawnState> {
    let (name, output) = match exact(&node.attributes, reader)? {
        Some(exact) => exact,
        None if style.kind == MachineKind::Moore => moore_caption(node, style.mark),
        None => (caption(node), None),
    };
    if style.kind == MachineKind::Moore && output.is_none() {
        return Err(malformed(format!(
            "the state {} has no output; a Moore machine's node reads name|output",
            quote(&name)
        )));
    }
    Ok(DrawnState { name, output, accepts: is_accepting(node), line: node.line })
}

/// As in AALpy, a label with no `mark` is the output alone.
fn moore_caption(node: &Node, mark: &str) -> NameAndOutput {
    let label = caption(node);
    let record = label.trim().strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(&label);
    match record.split_once(mark) {
        Some((name, output)) => (name.trim().into(), Some(output.trim().into())),
        None => (node.id.clone(), node.attributes.get("label").map(|_| record.trim().into())),
    }
}

/// White space around a symbol is padding, unless that is all there is.
fn symbol(text: &str) -> String {
    if text.trim().is_empty() { text } else { text.trim() }.into()
}

fn read_edge(arrow: &Arrow, style: &Style, reader: Reader) -> Result<Vec<NameAndOutput>> {
    if let Some((input, output)) =
        exact(&arrow.attributes, reader)?.filter(|(_, output)| output.is_some() == style.kind.is_mealy())
    {
        return Ok(vec![(input, output)]);
    }
    let label = shown(arrow.label());
    if style.kind.is_mealy() && has_output_below(arrow, &label) {
        let (inputs, output) = label.trim().split_once('\n').unwrap_or_default();
        let count = inputs.matches('|').count() + 1;
        reader.limits.computation_memory().check("the machine", count.saturating_mul(output.len()))?;
        return Ok(inputs.split('|').map(|input| (symbol(input), Some(output.trim().into()))).collect());
    }
    let mut lines: Vec<&str> = label.split('\n').filter(|line| !line.trim().is_empty()).collect();
    if lines.is_empty() {
        lines.push(&label);
    }
    if style.kind.is_mealy() {
        return lines.into_iter().map(|line| mealy_caption(line, style.mark)).collect();
    }
    let inputs = lines
        .into_iter()
        .flat_map(|line| if style.has_lists { listed(without_last_comma(line, &label)) } else { vec![line] });
    Ok(inputs.map(|input| (symbol(input), None)).collect())
}

/// A list that goes on in the next line of its `label` may end each with a comma.
fn without_last_comma<'a>(line: &'a str, label: &str) -> &'a str {
    let shorter = line.trim_end().strip_suffix(',').filter(|rest| !rest.trim().is_empty());
    shorter.filter(|_| line.len() < label.trim_end().len()).unwrap_or(line)
}

fn mealy_caption(line: &str, mark: &str) -> Result<NameAndOutput> {
    // An input is not empty, so a mark at the very start is the input.
    let skipped = line.chars().next().map_or(0, char::len_utf8);
    let padded = format!("{line} ");
    let Some(place) = padded[skipped..].find(mark) else {
        return Err(malformed(format!("the edge {} has no output; write it as input{mark}output", quote(line))));
    };
    let (input, rest) = padded.split_at(skipped + place);
    Ok((symbol(input), Some(rest[mark.len()..].trim().into())))
}

/// What we have written beside a label that cannot carry it.
fn exact(attributes: &Attributes, reader: Reader) -> Result<Option<NameAndOutput>> {
    let Some(text) = attributes.get("wfalearn_exact") else { return Ok(None) };
    let texts = json::parse(&shown(text), reader, |json| json.list(Json::owned));
    let mut texts = texts.map_err(|error| error.at("wfalearn_exact"))?.into_iter();
    Ok(texts.next().map(|first| (first, texts.next())))
}

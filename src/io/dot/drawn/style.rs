//! Decides, for a whole file, where its outputs are and how its labels are parted.
//!
//! AALpy writes one input on each edge, as it is, and parts it from the output at the first slash. LearnLib has spaces
//! around that slash. People list several inputs, with commas between.

use hashbrown::HashSet;

use crate::error::{Result, quote};
use crate::io::dot::marks::{caption, is_accepting, start_arrows, trailing_number, transitions, visible_nodes};
use crate::io::dot::syntax::{Arrow, Dot, Node};
use crate::io::dot::text::shown;
use crate::io::name::Format;
use crate::io::reader::{Hints, Warning, on_line, unsupported};
use crate::model::machine::MachineKind;

pub(super) struct Style {
    /// An NFA counts as a DFA here.
    pub kind: MachineKind,
    /// What stands between an input or a state's name, and the output.
    pub mark: &'static str,
    /// Whether a comma parts two inputs.
    pub has_lists: bool,
    /// Whether every label is a symbol, also one that is called ε.
    pub is_literal: bool,
    pub warnings: Vec<Warning>,
}

const SPACED_SLASH: &str = " / ";
const WILDCARDS: [&str; 6] = ["*", "Σ", "else", "other", "otherwise", "default"];

fn nodes(dot: &Dot) -> impl Iterator<Item = &Node> {
    visible_nodes(dot).map(|(_, node)| node)
}

fn is_aalpys(dot: &Dot) -> bool {
    start_arrows(dot).any(|arrow| dot.nodes[arrow.from].id == "__start0" && arrow.attributes.get("label") == Some(""))
}

/// The Automata Wiki has HTML labels with inputs on one line, and their output on the next.
pub(super) fn has_output_below(arrow: &Arrow, label: &str) -> bool {
    arrow.attributes.has_html_label() && label.trim().split_once('\n').is_some_and(|(inputs, _)| !inputs.contains('/'))
}

/// The inputs that commas outside brackets part. With an empty one among them it is no list.
pub(super) fn listed(line: &str) -> Vec<&str> {
    let mut open = 0i64;
    let parts = line.split(|c| {
        open += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == ',' && open <= 0
    });
    let parts: Vec<&str> = parts.map(str::trim).collect();
    if parts.contains(&"") { vec![line] } else { parts }
}

impl Style {
    pub fn of(dot: &Dot, dialect: Format, model: Option<MachineKind>, hints: &Hints) -> Result<Self> {
        let labels: Vec<(&Arrow, String)> = transitions(dot).map(|arrow| (arrow, shown(arrow.label()))).collect();
        let kind = model.unwrap_or_else(|| guess_kind(dot, &labels, hints));
        let mark = match kind {
            MachineKind::Mealy => edge_mark(&labels, dialect),
            _ => node_mark(dot),
        };
        let is_named = dialect != Format::Dot;
        let is_complete = is_complete(dot, &labels, kind);
        let is_literal = is_named || model.is_some() || (is_complete && (kind != MachineKind::Dfa || is_aalpys(dot)));
        let mut style = Self { kind, mark, has_lists: false, is_literal, warnings: Vec::new() };
        if !is_named && !kind.is_mealy() {
            style.decide_lists(dot, &labels, is_complete, model.is_some() || kind == MachineKind::Moore);
        }
        if !is_named && model.is_none() {
            style.check_marks(dot, &labels)?;
        }
        if !is_literal {
            style.check_wildcards(&labels);
        }
        if let Some(arrow) =
            start_arrows(dot).find(|arrow| !["", "start"].contains(&&*arrow.label().trim().to_lowercase()))
        {
            style.warn(
                "ignored_label",
                arrow.line,
                format!("the edge that marks the start has the label {}, which is not read.", quote(arrow.label())),
            );
        }
        Ok(style)
    }

    fn warn(&mut self, code: &str, line: usize, detail: String) {
        self.warnings.push(Warning::new(code, format!("line {line}: {detail}")));
    }

    /// Commas part inputs, unless only whole labels make the file the deterministic machine that it seems to be.
    fn decide_lists(&mut self, dot: &Dot, labels: &[(&Arrow, String)], is_complete: bool, must_be_deterministic: bool) {
        self.has_lists = true;
        let Some((arrow, label)) = labels.iter().find(|(_, label)| listed(label).len() > 1) else { return };
        if !is_deterministic(labels, listed) {
            self.has_lists = !(is_complete || (must_be_deterministic && is_deterministic(labels, |label| vec![label])));
        } else if is_complete && is_aalpys(dot) {
            self.has_lists = label.contains(", ");
            let (taken, advice) = match self.has_lists {
                true => ("several inputs", "If it is one, give ?format=aalpy or --from aalpy"),
                false => ("one input, as AALpy writes them", "If it is several, put a space after each comma"),
            };
            self.warn(
                "assumed_dialect",
                arrow.line,
                format!("the label {} is taken to be {taken}. {advice}.", quote(label)),
            );
        }
    }

    /// Looks for weights and outputs that the kind which was guessed has no use for.
    fn check_marks(&mut self, dot: &Dot, labels: &[(&Arrow, String)]) -> Result<()> {
        if self.kind == MachineKind::Moore
            && let Some(node) = nodes(dot).find(|node| !caption(node).contains(['|', '/']))
        {
            let detail =
                format!("the label {} is taken to be the output of a Moore machine's state.", quote(&caption(node)));
            self.warn("assumed_dialect", node.line, detail);
        }
        if self.kind != MachineKind::Dfa {
            return Ok(());
        }
        if let Some(node) = nodes(dot).find(|node| is_accepting(node) && trailing_number(&caption(node), '/').is_some())
        {
            return Err(on_line(node.line)(unsupported(format!(
                "the accepting state {} seems to have a weight, as in a picture by HFST or OpenFst. Pictures round \
                 weights, so give the AT&T text instead; or name the format fstdraw",
                quote(&caption(node))
            ))));
        }
        if let Some(node) = nodes(dot).find(|node| caption(node).contains('|')) {
            let detail = format!(
                "{} seems to have an output, but some states accept, so no output is read. Name the model if that is wrong.",
                quote(&caption(node))
            );
            self.warn("ignored_label", node.line, detail);
        }
        let all_have_slashes = labels.iter().all(|(_, label)| label.contains('/'));
        if let Some((arrow, label)) =
            labels.iter().find(|(_, label)| all_have_slashes || trailing_number(label, '/').is_some())
        {
            let detail = format!(
                "some states accept, so all of {} is taken to be a symbol. For weights name the format fstdraw, and for \
                 outputs the model mealy.",
                quote(label)
            );
            self.warn("assumed_dialect", arrow.line, detail);
        }
        Ok(())
    }

    fn check_wildcards(&mut self, labels: &[(&Arrow, String)]) {
        let kind = self.kind;
        if let Some((arrow, label)) = labels.iter().find(|(_, label)| WILDCARDS.contains(&input_of(label, kind).trim()))
        {
            let detail = format!(
                "{} is taken to be one symbol. If it is a wildcard, write an edge for each symbol.",
                quote(input_of(label, kind))
            );
            self.warn("assumed_dialect", arrow.line, detail);
        }
    }
}

fn guess_kind(dot: &Dot, labels: &[(&Arrow, String)], hints: &Hints) -> MachineKind {
    if nodes(dot).any(is_accepting) {
        return MachineKind::Dfa;
    }
    if nodes(dot).all(|node| caption(node).contains(['|', '/'])) {
        return MachineKind::Moore;
    }
    if labels.iter().any(|(arrow, label)| label.contains('/') || has_output_below(arrow, label)) {
        return MachineKind::Mealy;
    }
    let wants_outputs = hints.outputs.is_some() || hints.weigh.is_some();
    if wants_outputs || has_bare_outputs(dot) { MachineKind::Moore } else { MachineKind::Dfa }
}

/// Whether the nodes are labelled with something other than names.
fn has_bare_outputs(dot: &Dot) -> bool {
    let captions: Vec<String> = nodes(dot).map(caption).collect();
    // LearnLib labels the node s3 with 3.
    let may_be_learnlibs = !is_aalpys(dot);
    let is_name = |(node, label): (&Node, &String)| {
        node.id == *label || (may_be_learnlibs && node.id.strip_prefix('s') == Some(label))
    };
    let has_repeats = captions.iter().collect::<HashSet<_>>().len() < captions.len();
    let are_numbers = captions.iter().all(|label| label.parse::<f64>().is_ok());
    captions.iter().any(|label| label.contains('|'))
        || has_repeats
        || (are_numbers && !nodes(dot).zip(&captions).all(is_name))
}

fn edge_mark(labels: &[(&Arrow, String)], dialect: Format) -> &'static str {
    let is_spaced = |line: &str| line.trim().is_empty() || line.contains(SPACED_SLASH) || line.ends_with(" /");
    let mut plain = labels.iter().filter(|(arrow, label)| !has_output_below(arrow, label));
    match dialect {
        Format::Learnlib => SPACED_SLASH,
        Format::Dot if plain.all(|(_, label)| label.lines().all(is_spaced)) => SPACED_SLASH,
        _ => "/",
    }
}

fn node_mark(dot: &Dot) -> &'static str {
    let names = || nodes(dot).map(|node| caption(node).split('|').next().unwrap_or_default().to_owned());
    match (names().all(|name| name.contains(SPACED_SLASH)), names().all(|name| name.contains('/'))) {
        (true, _) => SPACED_SLASH,
        (_, true) => "/",
        _ => "|",
    }
}

fn input_of(label: &str, kind: MachineKind) -> &str {
    if kind.is_mealy() { label.split('/').next().unwrap_or_default() } else { label }
}

/// Whether every state has one edge for each whole label.
fn is_complete(dot: &Dot, labels: &[(&Arrow, String)], kind: MachineKind) -> bool {
    let pairs: HashSet<(usize, &str)> =
        labels.iter().map(|(arrow, label)| (arrow.from, input_of(label, kind))).collect();
    let inputs: HashSet<&str> = pairs.iter().map(|(_, input)| *input).collect();
    pairs.len() == labels.len() && pairs.len() == nodes(dot).count().saturating_mul(inputs.len())
}

/// Whether no state has two edges with one of the `inputs` of their labels in common.
fn is_deterministic(labels: &[(&Arrow, String)], inputs: fn(&str) -> Vec<&str>) -> bool {
    let mut seen = HashSet::new();
    labels.iter().all(|(arrow, label)| inputs(label).into_iter().all(|input| seen.insert((arrow.from, input))))
}

//! Hides the parts of an output that never repeat, such as a nonce, a counter or a time.

use std::borrow::Cow;
use std::sync::Arc;

use regex_automata::Input;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_syntax::hir::Hir;

use crate::budget::Budget;
use crate::error::{Code, Error, Result, quote};
use crate::model::Answer;

const MOST_PATTERNS: usize = 32;
/// In characters.
const LONGEST_PATTERN: usize = 1000;
/// The bytes that all patterns may take when they are compiled. The time for a byte of an output is in proportion to them.
const MOST_COMPILED: usize = 1 << 20;
/// A search may read to the end of the output even for a match at its start, so many searches would take quadratic time.
/// After this number of matches in one output, a search reads no further than twice the window, in bytes.
const WHOLE_SEARCHES: usize = 32;
const WINDOW: usize = 128;
/// Nor does one that could take more steps than this, because the budget is checked only between searches.
const MOST_STEPS: usize = 1 << 25;

/// Regular expressions whose matches are replaced by `*`. Cloning it is cheap.
#[derive(Clone, Default)]
pub(crate) struct Mask {
    pub patterns: Arc<[String]>,
    /// `None` if there are no patterns.
    matcher: Option<PikeVM>,
}

impl Mask {
    /// A refusal names the pattern by its place in the list, and the place in the pattern.
    pub fn new(patterns: &[String]) -> Result<Self> {
        if patterns.len() > MOST_PATTERNS {
            let detail = format!("mask[{MOST_PATTERNS}]: a session takes {MOST_PATTERNS} regular expressions");
            return Err(Code::LimitExceeded.because(detail));
        }
        let mut parsed = Vec::new();
        let mut matcher = None;
        for (place, pattern) in patterns.iter().enumerate() {
            let named = |error: Error| error.at(format_args!("mask[{place}]: {}", quote(pattern)));
            parsed.push(parse(pattern).map_err(named)?);
            matcher = Some(compile(&parsed).map_err(named)?);
        }
        Ok(Self { patterns: patterns.into(), matcher })
    }

    pub fn is_empty(&self) -> bool {
        self.matcher.is_none()
    }

    /// `answer` with each of its outputs masked.
    pub fn hide(&self, answer: Answer, budget: Budget) -> Result<Answer> {
        let Some(matcher) = &self.matcher else { return Ok(answer) };
        let mut cache = matcher.create_cache();
        let mut find = |input: Input| matcher.find(&mut cache, input).map(|found| found.range());
        let longest = MOST_STEPS / matcher.get_nfa().states().len();
        let outputs = answer.labels().into_iter().map(|output| replace(output, &mut find, longest, budget));
        let outputs = outputs.collect::<Result<Vec<_>>>()?;
        Ok(if answer.as_text().is_some() { Answer::text(&outputs[0]) } else { Answer::outputs(outputs) })
    }
}

fn parse(pattern: &str) -> Result<Hir> {
    if pattern.chars().count() > LONGEST_PATTERN {
        return Err(
            Code::LimitExceeded.because(format!("at position {LONGEST_PATTERN}: it is longer than a mask may be"))
        );
    }
    let refusal = |span: &regex_syntax::ast::Span, why: &dyn std::fmt::Display| {
        let position = pattern[..span.start.offset].chars().count() + 1;
        Code::InvalidRequest.because(format!("at position {position}: {why}"))
    };
    let parsed = regex_syntax::parse(pattern).map_err(|error| match &error {
        regex_syntax::Error::Parse(error) => refusal(error.span(), error.kind()),
        regex_syntax::Error::Translate(error) => refusal(error.span(), error.kind()),
        _ => Code::InvalidRequest.because(error.to_string()),
    })?;
    if parsed.properties().minimum_len() == Some(0) {
        return Err(Code::InvalidRequest.because("it matches the empty text, and so everywhere; write + in place of *"));
    }
    Ok(parsed)
}

fn compile(patterns: &[Hir]) -> Result<PikeVM> {
    let config = thompson::Config::new().nfa_size_limit(Some(MOST_COMPILED)).which_captures(WhichCaptures::Implicit);
    let compiled = thompson::Compiler::new().configure(config).build_many_from_hir(patterns);
    compiled.and_then(PikeVM::new_from_nfa).map_err(|_| {
        Code::LimitExceeded.because(format!(
            "it is too large: with it the masks compile to more than {MOST_COMPILED} bytes. Write + in place of a large \
             count, or [0-9a-z] in place of \\w"
        ))
    })
}

/// `text` with `*` in place of each match, from left to right. No search reads more than the `longest` bytes.
fn replace<'a>(
    text: &'a str,
    find: &mut dyn FnMut(Input) -> Option<std::ops::Range<usize>>,
    longest: usize,
    budget: Budget,
) -> Result<Cow<'a, str>> {
    let mut masked = String::new();
    let mut copied = 0;
    let mut start = 0;
    for searches in 0.. {
        budget.check()?;
        let is_whole = searches < WHOLE_SEARCHES && text.len() - start <= longest;
        let end = if is_whole { text.len() } else { text.len().min(start + 2 * WINDOW) };
        let is_last = end == text.len();
        match find(Input::new(text).range(start..end)) {
            Some(found) if is_last || found.start < start + WINDOW => {
                masked += &text[copied..found.start];
                masked.push('*');
                copied = found.end;
                start = found.end;
            }
            _ if is_last => break,
            _ => start += WINDOW,
        }
    }
    Ok(if copied == 0 { text.into() } else { (masked + &text[copied..]).into() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::machine::suggest_masks;

    fn masked(patterns: &[impl ToString], text: &str) -> String {
        let mask = Mask::new(&patterns.iter().map(ToString::to_string).collect::<Vec<_>>()).unwrap();
        mask.hide(Answer::text(text), Budget::unlimited()).unwrap().labels().concat()
    }

    #[test]
    fn each_match_becomes_a_star() {
        assert_eq!(masked(&["#[0-9a-f]{4}", r"\d+ ms$"], "é #12ab #12 5 ms, 17 ms"), "é * #12 5 ms, *");
        assert_eq!(masked(&[r"\bé+"], &"aé éé ".repeat(500)), "aé * ".repeat(500));
        assert_eq!(
            masked(&["[0-9]+"], &format!("1{}", "é".repeat(200)).repeat(99)),
            format!("*{}", "é".repeat(200)).repeat(99)
        );
    }

    #[test]
    fn the_bytes_that_are_read_are_in_proportion_to_the_output() {
        let matcher = compile(&[parse(".*[^A-Z]|[A-Z]").unwrap()]).unwrap();
        let (text, mut read) = ("A".repeat(3000), 0);
        let mut find = |input: Input| {
            read += input.end() - input.start();
            matcher.find(&mut matcher.create_cache(), input).map(|found| found.range())
        };
        assert_eq!(replace(&text, &mut find, usize::MAX, Budget::unlimited()).unwrap(), "*".repeat(3000));
        assert!(read <= (WHOLE_SEARCHES + 2 * WINDOW) * text.len());
    }

    #[test]
    fn a_suggested_mask_hides_the_next_value_too_and_nothing_else() {
        for (first, second, third, hidden) in [
            ("OK id=#3fa9c210", "OK id=#0b7e55d1", "NO id=#00000012", "NO *"),
            ("250 queued as 17", "250 queued as 18", "451 queued as 1024", "451 queued *"),
            ("at 12:30:45 ok", "at 12:30:46 ok", "at 13:00:01 failed", "at * failed"),
            ("seq=9,ack", "seq=10,ack", "seq=11,fin", "*,fin"),
            ("req17 (0x1f)", "req18 (0xa0)", "req2 (0x3)", "* *"),
            ("9f86d081884c", "60303ae22b99", "fd61a03af4f7", "*"),
            ("200 key Zm9vYmFyYmF6MTIz", "200 key cXV4cXV1eDQ1Njc4", "200 key YWJjZGVmZ2hpajkw", "200 key *"),
        ] {
            assert_eq!(masked(&suggest_masks(first, second).unwrap(), third), hidden);
        }
        for (first, second) in [("ACK", "BUSY"), ("250", "451"), ("250 ok", "251 ok"), ("bad", "add"), ("a 1", "a 1 2")]
        {
            assert_eq!(suggest_masks(first, second), None, "{first}");
        }
    }
}

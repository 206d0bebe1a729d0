//! Sorts the answers of one message into what is new, what is known already, and what must be refused.

use hashbrown::{HashMap, HashSet};

use super::config::Settings;
use super::current::State;
use super::stored::Entry;
use crate::error::{Code, Result};
use crate::learn::Replies;
use crate::model::word::{Alphabet, Symbol, Word, distinct};
use crate::model::{Answer, Fact, Facts};
use crate::server::wire::Reply;

const ADVICE: &str =
    "If the first is wrong, send a correction. If the black box errs now and then, make the session unreliable";

/// The entry that stores what is new in `given`.
pub(crate) fn news(state: &State, given: &[Reply]) -> Result<Entry> {
    if state.settings.unreliable {
        return Ok(Entry { replies: new_votes(state, given)?, ..Entry::default() });
    }
    let mut facts = Vec::new();
    let mut refused = Vec::new();
    for Reply { ticket, word, answer } in given {
        match (ticket, answer) {
            (Some(ticket), _) => {
                let detail = format!("there is no ticket \"{ticket}\": only an unreliable session has tickets");
                return Err(Code::UnknownTicket.because(detail));
            }
            (None, Some(answer)) => facts.push((word.clone(), answer.clone())),
            (None, None) if state.has_heard_of(word) => {}
            (None, None) => refused.push(word.clone()),
        }
    }
    let facts = new_facts(&state.observations.facts, &facts, &state.settings.alphabet)?.since(0).collect();
    let replies = distinct(refused).into_iter().map(|word| Reply { ticket: None, word, answer: None }).collect();
    Ok(Entry { facts, replies, ..Entry::default() })
}

/// The facts to store so that `given` hold. Every answer that shares a corrected prefix changes with it.
pub(crate) fn corrections(state: &State, given: &[Fact]) -> Result<Vec<Fact>> {
    let Settings { kind, alphabet, .. } = &*state.settings;
    let right = new_facts(&Facts::new(kind), given, alphabet)?;
    let is_change = |(word, answer): &Fact| state.observations.best_answer(word).as_ref() != Some(answer);
    let mut changes: Vec<Fact> = right.since(0).filter(is_change).collect();
    if !kind.is_mealy() {
        return Ok(changes);
    }
    for (_, (word, answer)) in state.observations.best_answers(0) {
        let mut outputs = answer.labels();
        if right.words.find(&word).is_none() && right.tree().contradiction(&word, &outputs).is_some() {
            let shared = right.tree().known_outputs(&word);
            outputs[..shared.len()].copy_from_slice(&shared);
            changes.push((word, Answer::outputs(outputs)));
        }
    }
    Ok(changes)
}

/// Those of `given` that are not `known`. One that contradicts a known fact, or another of them, is refused.
fn new_facts(known: &Facts, given: &[Fact], alphabet: &Alphabet) -> Result<Facts> {
    let joint = if known.kind.is_mealy() { "\nIs every word run from a fresh start?" } else { "." };
    let advice = format!("{joint} {ADVICE}");
    let mut new = Facts::new(&known.kind);
    for (word, answer) in given {
        known.check(word, answer, alphabet, &advice)?;
        new.check(word, answer, alphabet, &advice)?;
        if !known.is_known(word) && !new.is_known(word) {
            new.insert(word, answer.clone());
        }
    }
    Ok(new)
}

fn new_votes(state: &State, given: &[Reply]) -> Result<Vec<Reply>> {
    let mut new: Vec<Reply> = Vec::new();
    let mut by_ticket: HashMap<u64, &Reply> = HashMap::new();
    let mut by_word = Replies::default();
    let mut open: Option<HashSet<&Word>> = None;
    for reply in given {
        let Reply { ticket, word, answer } = reply;
        match *ticket {
            Some(ticket) if let Some(earlier) = state.reply(ticket).as_ref().or(by_ticket.get(&ticket).copied()) => {
                check_repeat(&state.settings, ticket, earlier, reply)?;
            }
            Some(ticket) => {
                check_ticket(state, ticket, word)?;
                by_ticket.insert(ticket, reply);
                by_word.push(word, answer.clone());
                new.push(reply.clone());
                continue;
            }
            None if open.get_or_insert_with(|| state.unanswered_words().collect()).contains(word) => {
                return Err(Code::UnknownTicket.because(format!(
                    "the answer to {} has no ticket. The session is unreliable, so send each answer with the ticket that \
                     came with its word",
                    state.settings.alphabet.show(word)
                )));
            }
            None => {}
        }
        // With no ticket of its own it may be a message sent twice, so it counts only if it says something new.
        let is_known = match answer {
            Some(answer) => {
                let stored = state.observations.answers(word);
                stored.iter().chain(by_word.answers(word)).any(|other| state.settings.kind.same(other, answer))
            }
            None => state.has_heard_of(word) || by_word.has_refusal(word),
        };
        if !is_known {
            by_word.push(word, answer.clone());
            new.push(Reply { ticket: None, ..reply.clone() });
        }
    }
    Ok(new)
}

/// Fails unless `ticket`, which has no answer yet, was handed out with `word`.
fn check_ticket(state: &State, ticket: u64, word: &[Symbol]) -> Result<()> {
    let place = ticket.checked_sub(state.progress.ticket(0));
    match place.map(|place| state.progress.words().get(place as usize)) {
        Some(Some(asked)) => check_word(&state.settings, ticket, asked, word),
        // A question goes on without the other tickets of a word that cannot be answered, and they may come late.
        None if state.observations.replies.has_refusal(word) => Ok(()),
        _ => Err(Code::UnknownTicket.because(format!("the open question has no ticket \"{ticket}\""))),
    }
}

fn check_word(settings: &Settings, ticket: u64, asked: &[Symbol], word: &[Symbol]) -> Result<()> {
    if asked == word {
        return Ok(());
    }
    let [asked, word] = [asked, word].map(|word| settings.alphabet.show(word));
    Err(Code::UnknownTicket.because(format!("the ticket \"{ticket}\" is for the word {asked}, and not for {word}")))
}

/// Fails if `now` contradicts what has come for its `ticket` before.
fn check_repeat(settings: &Settings, ticket: u64, before: &Reply, now: &Reply) -> Result<()> {
    check_word(settings, ticket, &before.word, &now.word)?;
    match (&before.answer, &now.answer) {
        (Some(first), Some(second)) if !settings.kind.same(first, second) => Err(Code::ConflictingAnswer.because(format!(
            "the ticket \"{ticket}\", for the word {}, has the {}, and this answer gives it the {}. One ticket is one \
             measurement",
            settings.alphabet.show(&now.word),
            settings.kind.describe(first),
            settings.kind.describe(second)
        ))),
        _ => Ok(()),
    }
}

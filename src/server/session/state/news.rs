//! Sorts the answers of one message into what is new, what is known already, and what must be refused.

use hashbrown::HashSet;

use super::config::Settings;
use super::current::State;
use super::stored::Entry;
use crate::catalog::{Asking, Askings};
use crate::error::{Code, Result};
use crate::model::word::{Symbol, Word, distinct};

/// The entry that stores what is new in `given`.
pub(crate) fn news(state: &State, given: &[Asking]) -> Result<Entry> {
    if state.settings.unreliable {
        return Ok(Entry { askings: new_votes(state, given)?, ..Entry::default() });
    }
    let mut facts = Vec::new();
    let mut refused = Vec::new();
    for Asking { ticket, word, answer } in given {
        match (ticket, answer) {
            (Some(ticket), _) => {
                let detail = format!("there is no ticket \"{ticket}\": only an unreliable session has tickets");
                return Err(Code::UnknownTicket.because(detail));
            }
            (None, Some(answer)) => facts.push((word.clone(), answer.clone())),
            (None, None) => refused.push(word.clone()),
        }
    }
    let facts = state.heard.facts.news(&facts, &state.settings.alphabet)?;
    refused.retain(|word| !state.heard.facts.is_known(word) && !state.heard.askings.has_refusal(word));
    let askings = distinct(refused).into_iter().map(|word| Asking { ticket: None, word, answer: None }).collect();
    Ok(Entry { facts, askings, ..Entry::default() })
}

fn new_votes(state: &State, given: &[Asking]) -> Result<Vec<Asking>> {
    let mut new = Askings::default();
    let mut open: Option<HashSet<&Word>> = None;
    for asking in given {
        let Asking { ticket, word, answer } = asking;
        let earlier = ticket.and_then(|ticket| state.heard.askings.with_ticket(ticket).or(new.with_ticket(ticket)));
        match (ticket, earlier) {
            (Some(ticket), None) => {
                check_ticket(state, *ticket, word)?;
                new.push(asking.clone());
                continue;
            }
            (Some(ticket), Some(earlier)) => check_repeat(&state.settings, *ticket, earlier, asking)?,
            (None, _) if open.get_or_insert_with(|| state.unanswered_words().collect()).contains(word) => {
                return Err(Code::UnknownTicket.because(format!(
                    "the answer to {} has no ticket. The session is unreliable, so send each answer with the ticket that \
                     came with its word",
                    state.settings.alphabet.show(word)
                )));
            }
            (None, _) => {}
        }
        // With no ticket of its own it may be a message sent twice, so it counts only if it says something new.
        let is_known = match answer {
            Some(answer) => {
                let mut earlier = state.heard.answers(word).into_iter().chain(new.answers(word));
                earlier.any(|other| state.settings.kind.same(other, answer))
            }
            None => {
                state.heard.known().is_known(word) || state.heard.askings.has_refusal(word) || new.has_refusal(word)
            }
        };
        if !is_known {
            new.push(Asking { ticket: None, ..asking.clone() });
        }
    }
    Ok(new.since(0).to_vec())
}

/// Fails unless `ticket`, which has no answer yet, was handed out with `word`.
fn check_ticket(state: &State, ticket: u64, word: &[Symbol]) -> Result<()> {
    let place = ticket.checked_sub(state.progress.ticket(0));
    match place.map(|place| state.progress.words().get(place as usize)) {
        Some(Some(asked)) => check_word(&state.settings, ticket, asked, word),
        // A question goes on without the other tickets of a word that cannot be answered, and they may come late.
        None if state.heard.askings.has_refusal(word) => Ok(()),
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
fn check_repeat(settings: &Settings, ticket: u64, before: &Asking, now: &Asking) -> Result<()> {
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

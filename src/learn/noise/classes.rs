//! The replies that a Mealy machine really gives in place of each other, such as ACK and BUSY.
//!
//! A *second reply* has been seen to stand in for a commoner one, after the same input. It gets a small part of a vote,
//! so it is believed only where it is the one reply. An answer that has it still has a say on the steps that follow.

use hashbrown::{HashMap, HashSet};

use crate::model::machine::Label;
use crate::model::word::Symbol;

#[derive(Clone, Default)]
pub(super) struct ReplyClasses {
    /// For an input and a reply, another reply of its class. The chain ends at the one that stands for the class.
    parents: HashMap<(Symbol, Label), Label>,
    second_replies: HashSet<(Symbol, Label)>,
}

impl ReplyClasses {
    /// The reply that stands for the class of `reply`.
    pub fn class(&self, input: Symbol, mut reply: Label) -> Label {
        while let Some(&parent) = self.parents.get(&(input, reply)) {
            reply = parent;
        }
        reply
    }

    pub fn is_second(&self, input: Symbol, reply: Label) -> bool {
        self.second_replies.contains(&(input, reply))
    }

    /// Whether `reply` is `usual`, or a second reply of its class.
    pub fn stands_in(&self, input: Symbol, reply: Label, usual: Label) -> bool {
        reply == usual || (self.is_second(input, reply) && self.class(input, reply) == self.class(input, usual))
    }

    /// Whether one of two replies may stand in for the other.
    pub fn are_alike(&self, input: Symbol, first: Label, second: Label) -> bool {
        self.stands_in(input, first, second) || self.stands_in(input, second, first)
    }

    /// Makes `reply` a second reply to `usual`. Says whether that is new.
    pub fn join(&mut self, input: Symbol, reply: Label, usual: Label) -> bool {
        if self.are_alike(input, reply, usual) {
            return false;
        }
        let [own, other] = [reply, usual].map(|label| self.class(input, label));
        if own != other {
            self.parents.insert((input, own), other);
        }
        self.second_replies.insert((input, reply));
        true
    }
}

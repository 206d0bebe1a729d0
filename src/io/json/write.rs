//! Small helpers for writing JSON.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::error::Result;
use crate::model::word::{Alphabet, Symbol};

pub(crate) fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}

/// One object with the fields of all these, in order.
pub(crate) fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let mut fields = Map::new();
    for object in objects {
        if let Value::Object(more) = object {
            fields.extend(more);
        }
    }
    fields.into()
}

/// Writes the items of an iterator as an array, without collecting them.
pub(crate) struct Each<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// Writes a word as the names of its symbols.
pub(crate) fn word_json<'a>(alphabet: &'a Alphabet, word: &'a [Symbol]) -> impl Serialize + 'a {
    Each(word.iter().map(|&symbol| alphabet.name(symbol)))
}

/// Writes pairs as an object, in their order.
pub(super) struct Object<K, V>(pub Vec<(K, V)>);

impl<K: Serialize, V: Serialize> Serialize for Object<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

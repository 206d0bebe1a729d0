//! What many requests and replies share.

use serde::Serialize;
use serde_json::Value;

use crate::format::Format;
use crate::format::json::to_json;

/// The body of a request, in whatever buffer it came.
pub(crate) trait RequestBody: AsRef<[u8]> + Send + Sync + 'static {}

impl<T: AsRef<[u8]> + Send + Sync + 'static> RequestBody for T {}

/// A new session or automaton.
pub(crate) struct Created {
    pub id: String,
    pub json: String,
}

/// Which part of a list is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Page {
    pub limit: usize,
    pub cursor: Option<i64>,
}

impl Page {
    /// One more than the limit, to see whether there is a next page.
    pub(super) fn items_to_fetch(self) -> i64 {
        self.limit as i64 + 1
    }

    /// From items, each with the cursor that follows it.
    pub(super) fn reply<T: Serialize>(self, items: impl IntoIterator<Item = (i64, T)>) -> String {
        #[derive(Serialize)]
        struct Reply<T> {
            items: Vec<T>,
            next: Option<String>,
        }
        let (cursors, mut items): (Vec<i64>, Vec<T>) = items.into_iter().take(self.limit + 1).unzip();
        let next = (items.len() > self.limit).then(|| cursors[self.limit - 1].to_string());
        items.truncate(self.limit);
        to_json(&Reply { items, next })
    }
}

/// `message`, which is an object with some fields, and a hypothesis as its last. One that is not JSON becomes a string.
pub(super) fn embed_hypothesis(message: &Value, format: Format, text: String) -> String {
    // A hypothesis can be large, so its text is put in as it is.
    let hypothesis = if format.is_json() { text } else { to_json(&text) };
    let mut json = message.to_string();
    json.pop();
    format!(r#"{json},"hypothesis":{hypothesis}}}"#)
}

//! Numbers for names, such as those of states and outputs.

use std::sync::Arc;

use hashbrown::HashMap;

/// Names, numbered in order of arrival.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    list: Arc<Vec<String>>,
    places: HashMap<String, u32>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn list(&self) -> &[String] {
        &self.list
    }

    pub fn shared(&self) -> Arc<Vec<String>> {
        self.list.clone()
    }

    pub fn into_list(self) -> Vec<String> {
        Arc::unwrap_or_clone(self.list)
    }

    pub fn name(&self, number: u32) -> &str {
        &self.list[number as usize]
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.places.get(name).copied()
    }

    pub fn intern(&mut self, name: &str) -> u32 {
        *self.places.entry_ref(name).or_insert_with(|| {
            Arc::make_mut(&mut self.list).push(name.to_owned());
            self.list.len() as u32 - 1
        })
    }
}

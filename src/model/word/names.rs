//! Numbers for names, such as those of states and outputs.

use hashbrown::HashMap;

/// Names, numbered in order of arrival.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub list: Vec<String>,
    places: HashMap<String, u32>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn name(&self, number: u32) -> &str {
        &self.list[number as usize]
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.places.get(name).copied()
    }

    pub fn intern(&mut self, name: &str) -> u32 {
        *self.places.entry_ref(name).or_insert_with(|| {
            self.list.push(name.to_owned());
            self.list.len() as u32 - 1
        })
    }
}

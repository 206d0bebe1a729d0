//! The strongly connected components of a graph (Kosaraju's algorithm, without recursion).

/// For each state the number of its component. No edge leads to a lower number.
pub(crate) fn components(states: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut forward = vec![Vec::new(); states];
    let mut backward = vec![Vec::new(); states];
    for (from, to) in edges {
        forward[from].push(to);
        backward[to].push(from);
    }
    let mut numbers = vec![None; states];
    for (number, root) in finishing_order(forward).into_iter().rev().enumerate() {
        let mut open = vec![root];
        while let Some(state) = open.pop() {
            if numbers[state].is_none() {
                numbers[state] = Some(number);
                open.append(&mut backward[state]);
            }
        }
    }
    numbers.into_iter().flatten().collect()
}

/// The states in the order in which a depth-first search leaves them.
fn finishing_order(mut forward: Vec<Vec<usize>>) -> Vec<usize> {
    let mut is_seen = vec![false; forward.len()];
    let mut order = Vec::new();
    let mut path = Vec::new();
    for root in 0..forward.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push(root);
        }
        while let Some(&state) = path.last() {
            match forward[state].pop() {
                Some(next) if !std::mem::replace(&mut is_seen[next], true) => path.push(next),
                Some(_) => {}
                None => order.extend(path.pop()),
            }
        }
    }
    order
}

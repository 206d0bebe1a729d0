//! Holds the imports of `src/` to the rules in docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each uses only those before it.
const LAYERS: [&str; 15] = [
    "error",
    "named",
    "clock",
    "ceiling",
    "memory",
    "interrupt",
    "budget",
    "algebra",
    "limits",
    "model",
    "explain",
    "learn",
    "io",
    "server",
    "cli",
];

type Module = Vec<String>;

/// The text of every module but the tests and the two roots, without its own tests.
fn read_modules(path: &Path, module: Module, found: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(path).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut inner = module.clone();
        if name != "mod" {
            inner.push(name.clone());
        }
        if ["tests", "lib", "main"].contains(&name.as_str()) {
            continue;
        }
        if path.is_dir() {
            read_modules(&path, inner, found);
        } else if path.extension().unwrap() == "rs" {
            let text = std::fs::read_to_string(&path).unwrap();
            found.insert(inner, text.split("mod tests {").next().unwrap().to_owned());
        }
    }
}

/// The paths that the `use` lines of `module` name, from the crate's root. Those of other crates lead to `module`.
fn imports(module: &Module, text: &str) -> Vec<Module> {
    let mut paths = Vec::new();
    for (start, _) in text.match_indices("use ") {
        let line_start = text[..start].rsplit('\n').next().unwrap().trim();
        if !["", "pub", "pub(crate)", "pub(super)"].contains(&line_start) {
            continue;
        }
        let statement = text[start + "use ".len()..].split(';').next().unwrap();
        let (stem, leaves) = statement.split_once('{').unwrap_or(("", statement));
        for leaf in leaves.trim_end_matches('}').split(',').map(str::trim).filter(|leaf| !leaf.is_empty()) {
            let mut path = module.clone();
            for segment in format!("{stem}{leaf}").split("::") {
                match segment {
                    "crate" => path.clear(),
                    "super" => path.truncate(path.len() - 1),
                    _ => path.push(segment.to_owned()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

/// For each module, the others that it imports from. The root is the empty path.
fn import_graph() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    read_modules(Path::new("src"), Vec::new(), &mut modules);
    assert!(modules.len() > 100);
    let owner = |mut path: Module| {
        while !path.is_empty() && !modules.contains_key(&path) {
            path.pop();
        }
        path
    };
    let used = |module, text| imports(module, text).into_iter().map(owner).filter(|used| used != module).collect();
    modules.iter().map(|(module, text)| (module.clone(), used(module, text))).collect()
}

#[test]
fn each_layer_imports_from_the_owner_and_only_from_those_before_it() {
    let layer = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]).expect("a folder is in no layer");
    for (module, used) in import_graph() {
        for other in used {
            assert!(!other.is_empty(), "{module:?} imports through lib.rs");
            assert!(layer(&other) <= layer(&module), "{module:?} imports {other:?}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = import_graph();
    loop {
        let before: BTreeSet<Module> = graph.keys().cloned().collect();
        let imported: BTreeSet<Module> = graph.values().flatten().cloned().collect();
        graph.retain(|module, used| imported.contains(module) && !used.is_disjoint(&before));
        if graph.len() == before.len() {
            break;
        }
    }
    assert!(graph.is_empty(), "{:?}", graph.keys());
}

#[test]
fn no_two_types_share_a_name() {
    let mut modules = BTreeMap::new();
    read_modules(Path::new("src"), Vec::new(), &mut modules);
    let mut owners = BTreeMap::new();
    for (module, text) in &modules {
        for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
            let mut words = line.split_whitespace().skip_while(|word| word.starts_with("pub"));
            if let (Some("struct" | "enum" | "trait"), Some(rest)) = (words.next(), words.next()) {
                let name = rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                assert_eq!(owners.insert(name, module), None, "{name} is in {module:?} too");
            }
        }
    }
    assert!(owners.len() > 200);
}

//! A module of the core imports only from the layers below its own.

use std::fs;
use std::path::Path;

/// From the top down. Modules that share a layer may not import one another.
const LAYERS: [&[&str]; 10] = [
    &["batch", "evaluate"],
    &["consensus"],
    &["multiple"],
    &["pairwise"],
    &["dp", "fold", "epm", "motif"],
    &["chance", "network"],
    &["rna"],
    &["control"],
    &["simd"],
    &["error"],
];

fn layer(module: &str) -> usize {
    let found = LAYERS.iter().position(|layer| layer.contains(&module));
    found.unwrap_or_else(|| panic!("give the module `{module}` a place in LAYERS"))
}

/// The module behind a name at the root of the crate, which re-exports a few types.
fn module_of(name: &str) -> &str {
    match name {
        "Control" | "Progress" | "Supply" => "control",
        "Bound" | "Error" | "Limit" | "Result" => "error",
        module => module,
    }
}

/// The first name of each path that `text` starts with: `a` of `a::b`, or `a` and `c` of `{a::b, c}`.
fn first_names(text: &str) -> Vec<&str> {
    let mut starts = vec![usize::from(text.starts_with('{'))];
    let mut depth = 0;
    for (at, symbol) in text.char_indices() {
        depth += i32::from(symbol == '{') - i32::from(symbol == '}');
        match (depth, symbol) {
            (0, _) => break,
            (1, ',') => starts.push(at + 1),
            _ => {}
        }
    }
    let is_in_name = |symbol: char| symbol.is_alphanumeric() || symbol == '_';
    let name = |start: usize| text[start..].trim_start().split(|x| !is_in_name(x)).next();
    starts.into_iter().filter_map(name).filter(|name| !name.is_empty()).collect()
}

/// The modules that a source file of `module` imports although they are not below it. The file lies
/// `depth` modules below the root, so that many `super::` are another way to write `crate::`.
fn forbidden_imports(module: &str, depth: usize, source: &str) -> Vec<String> {
    // Comments may link to any layer. Unit tests are a module deeper, and start with `use super::*`.
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = Vec::from_iter(code).join("\n").replace(&"super::".repeat(depth), "crate::");
    let imported = code.split("crate::").skip(1).flat_map(first_names).map(module_of);
    let is_forbidden = |other: &&str| *other != module && layer(other) <= layer(module);
    imported.filter(is_forbidden).map(str::to_owned).collect()
}

fn faults_in(path: &Path, module: &str, depth: usize) -> Vec<String> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        let below = |entry: &Path| depth + usize::from(!entry.ends_with("mod.rs"));
        return entries.flat_map(|entry| faults_in(&entry, module, below(&entry))).collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Vec::new();
    }
    let imports = forbidden_imports(module, depth, &fs::read_to_string(path).unwrap());
    imports.iter().map(|other| format!("{} imports `{other}`", path.display())).collect()
}

#[test]
fn modules_import_only_from_the_layers_below() {
    let mut faults = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if module != "lib" && !module.starts_with('.') {
            // A module without imports needs a layer too.
            layer(module);
            faults.extend(faults_in(&path, module, 1));
        }
    }
    assert!(faults.is_empty(), "these imports point up or sideways:\n{}", faults.join("\n"));
}

#[test]
fn imports_that_point_up_or_sideways_are_found() {
    let found = |source| forbidden_imports("dp", 2, source);
    assert_eq!(found("use crate::pairwise::Guide;"), ["pairwise"]);
    assert_eq!(found("use crate::{\n    Control, rna::{Base, Pair},\n    fold,\n};"), ["fold"]);
    assert_eq!(found("let x = super::super::epm::reliable_size(1, 2);"), ["epm"]);
    assert!(found("/// See [`crate::batch`].\nuse crate::dp::Band;\nuse super::Path;").is_empty());
}

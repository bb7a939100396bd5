//! Holds the layers in order: a module imports only from those that are listed before it.
//!
//! The orders are read from the documentation, so that it cannot drift from the code.
#![allow(clippy::unwrap_used)]

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};

#[test]
fn the_folders_of_src_are_in_the_order_of_the_architecture_page() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `src/"));
    let order: Vec<&str> = rows.map(|row| row.split('/').next().unwrap()).collect();

    assert_layered(&[], &order);
}

#[test]
fn the_parts_of_the_evaluator_are_in_the_order_of_its_comment() {
    assert_in_order_of_comment("eval");
}

#[test]
fn the_parts_of_the_prover_are_in_the_order_of_its_comment() {
    assert_in_order_of_comment("prove");
}

#[test]
fn the_parts_of_the_proof_checker_are_in_the_order_of_its_comment() {
    assert_in_order_of_comment("prove/proof");
}

#[test]
fn every_way_to_name_a_module_is_seen() {
    let source = "
        use crate::{a::One, b::{self, Two}};
        use super::super::c::*;
        fn f() { crate::d::g(); }
        mod tests { use super::super::e as other; }
    ";
    let paths = paths_in(source, &["top".to_owned(), "file".to_owned()]);

    let paths: Vec<String> = paths.iter().map(|path| path.join("::")).collect();
    assert_eq!(paths, ["a::One", "b::self", "b::Two", "c", "d::g", "top::e"]);
}

/// Checks the parts of a folder against the numbered list at the top of its `mod.rs`.
fn assert_in_order_of_comment(folder: &str) {
    let source = fs::read_to_string(format!("src/{folder}/mod.rs")).unwrap();
    let comment = source.lines().filter_map(|line| line.strip_prefix("//! "));
    let items = comment.filter(|line| line.starts_with(|first: char| first.is_ascii_digit()));
    let order: Vec<&str> = items.map(|item| item.split('`').nth(1).unwrap()).collect();

    assert_layered(&folder.split('/').collect::<Vec<_>>(), &order);
}

/// Checks that `order` lists every child of the module `parent`, and that none imports a later one.
fn assert_layered(parent: &[&str], order: &[&str]) {
    let folder = Path::new("src").join(parent.join("/"));
    let mut children = BTreeSet::new();
    let mut faults = BTreeSet::new();

    for (module, source) in modules_in(&folder, parent) {
        let Some(child) = module.get(parent.len()) else { continue };
        children.insert(child.clone());
        let rank = order.iter().position(|name| name == child).unwrap_or(order.len());

        for path in paths_in(&source, &module) {
            if path.len() <= parent.len() || path[..parent.len()] != *parent {
                continue;
            }
            // What the parent re-exports has no rank, and is refused too: it could be from
            // anywhere.
            let target = path[parent.len()].as_str();
            if target != child && !order[..rank].contains(&target) {
                faults.insert(format!("{} imports {}", module.join("::"), path.join("::")));
            }
        }
    }

    let listed: BTreeSet<String> = order.iter().map(|name| name.to_string()).collect();
    assert_eq!(children, listed, "the modules of {} are not those listed", folder.display());
    assert!(faults.is_empty(), "imports from a later layer: {faults:#?}");
}

/// The path and the text of each module under a folder, which is that of the module `path`.
fn modules_in(folder: &Path, path: &[&str]) -> Vec<(Vec<String>, String)> {
    let mut modules = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let file = entry.unwrap().path();
        let name = file.file_stem().unwrap().to_str().unwrap();
        let child = [path, &[name]].concat();

        if file.is_dir() && name != "node_modules" {
            modules.extend(modules_in(&file, &child));
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            let module = if ["mod", "lib", "main"].contains(&name) {
                path
            } else {
                &child
            };
            let module = module.iter().map(|part| part.to_string()).collect();
            modules.push((module, fs::read_to_string(&file).unwrap()));
        }
    }
    modules
}

/// What the source of a module names through `crate` or `super`, as paths from the crate's root.
fn paths_in(source: &str, module: &[String]) -> Vec<Vec<String>> {
    let mut collector = Collector { module: module.to_vec(), paths: Vec::new() };
    collector.visit_file(&syn::parse_file(source).unwrap());
    collector.paths
}

struct Collector {
    module: Vec<String>,
    paths: Vec<Vec<String>>,
}

impl Collector {
    fn add(&mut self, path: Vec<String>) {
        let supers = path.iter().take_while(|part| *part == "super").count();
        if supers > 0 {
            let ancestor = &self.module[..self.module.len() - supers];
            self.paths.push([ancestor, &path[supers..]].concat());
        } else if path[0] == "crate" {
            self.paths.push(path[1..].to_vec());
        }
    }

    fn add_tree(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.add(with(&name.ident)),
            syn::UseTree::Rename(rename) => self.add(with(&rename.ident)),
            syn::UseTree::Glob(_) => self.add(prefix.to_vec()),
            syn::UseTree::Group(group) => {
                group.items.iter().for_each(|item| self.add_tree(prefix, item));
            }
        }
    }
}

impl Visit<'_> for Collector {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.module.push(item.ident.to_string());
        visit::visit_item_mod(self, item);
        self.module.pop();
    }

    /// `pub(super)` names a module, and imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

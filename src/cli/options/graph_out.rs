//! `--graph`: writing the state graph to a file.

use std::path::PathBuf;

use clap::Args;

use crate::base::file;
use crate::report::Report;
use crate::trace::dot::{self, Style};
use crate::trace::graph_json;

/// The option that says where to write the state graph.
#[derive(Args)]
pub struct GraphOut {
    /// Write the states and steps that were found: FILE.dot for Graphviz, or FILE.json
    #[arg(long, value_name = "FILE", value_parser = parse_graph_file)]
    graph: Option<GraphFile>,
}

#[derive(Clone)]
struct GraphFile {
    path: PathBuf,
    format: GraphFormat,
}

#[derive(Clone, Copy)]
enum GraphFormat {
    Dot,
    Json,
}

impl GraphOut {
    /// Whether the search must keep its graph.
    pub fn is_wanted(&self) -> bool {
        self.graph.is_some()
    }

    /// Writes the report's graph, if there is one and it is wanted. A failure goes into the report.
    pub fn write(&self, report: &mut Report) {
        let (Some(GraphFile { path, format }), Some(graph)) = (&self.graph, &report.graph) else {
            return;
        };

        let orders = &report.field_orders;
        let written = file::write(path, |out| match format {
            GraphFormat::Dot => dot::write(graph, Style::Highlighting(&report.trace), orders, out),
            GraphFormat::Json => graph_json::write(graph, report.verdict, orders, out),
        });
        if let Err(why) = written {
            report.add_system_error(file::cannot_write(path, why));
        }
    }
}

/// Reads the format from the ending of the name.
fn parse_graph_file(name: &str) -> Result<GraphFile, String> {
    let ending = name.rsplit_once('.').map(|(_, ending)| ending.to_lowercase());
    let format = match ending.as_deref() {
        Some("dot" | "gv") => GraphFormat::Dot,
        Some("json") => GraphFormat::Json,
        _ => return Err("the name must end in .dot, .gv or .json".to_owned()),
    };
    Ok(GraphFile { path: name.into(), format })
}

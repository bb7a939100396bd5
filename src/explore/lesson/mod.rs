//! Lessons: guided tours of a spec, in pages that each have text, commands and perhaps a question.

mod markdown;

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use serde::Serialize;

use super::Answer;
use super::spec::Setup;
use crate::load;

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/lessons");

/// A lesson, as read from its Markdown file.
#[derive(Clone, Default, Serialize)]
pub struct Lesson {
    /// The name of its file, without `.md`.
    pub name: String,
    pub title: String,
    /// There is at least one.
    pub pages: Vec<Page>,
    /// The module that it teaches.
    #[serde(skip)]
    pub spec: Option<PathBuf>,
    /// The options that its front matter gives.
    #[serde(skip)]
    options: load::Options,
}

/// The part of a lesson that is shown at one time.
#[derive(Clone, Default, Serialize)]
pub struct Page {
    pub title: String,
    pub text: Vec<Block>,
    /// The answers to choose from, each with whether it is right.
    pub answers: Vec<(Block, bool)>,
    /// What is shown once the question is answered.
    pub explanation: Vec<Block>,
    /// The commands that run when it opens, each with the number of its line in the file.
    #[serde(skip)]
    pub(super) commands: Vec<(usize, String)>,
}

/// A paragraph, or an item of a list.
#[derive(Clone, Default, Serialize)]
pub struct Block {
    /// Whether it is an item of a list.
    pub item: bool,
    /// Its pieces of text, each after its style: `code`, `strong`, `em` or the empty string.
    pub runs: Vec<(&'static str, String)>,
}

impl Lesson {
    /// The lessons that are embedded in the binary.
    pub(super) fn bundled() -> impl Iterator<Item = Lesson> {
        BUNDLED
            .files()
            .filter_map(|file| markdown::parse(file.path(), file.contents_utf8()?).ok())
    }

    /// The lesson in a file, or if there is no such file, the bundled one of that name.
    pub fn find(path: &Path) -> Answer<Lesson> {
        if !path.is_file()
            && let Some(lesson) = Lesson::bundled().find(|lesson| Path::new(&lesson.name) == path)
        {
            return Ok(lesson);
        }
        markdown::parse(path, &load::read(path)?)
    }

    /// Whether it teaches the module of this name.
    pub(super) fn is_about(&self, module: &str) -> bool {
        let stem = self.spec.as_deref().and_then(Path::file_stem);
        stem.is_some_and(|stem| stem == module)
    }

    /// The setup with the lesson's own options, over which those of the command line win.
    pub(super) fn adapt(&self, setup: &Setup) -> Setup {
        let mut setup = setup.clone();
        let options = &mut setup.options;

        // Of two values for a constant, the later one counts.
        options.constants.splice(..0, self.options.constants.clone());
        options.choose_any.extend(self.options.choose_any.clone());
        if options.invariants.is_empty() {
            options.invariants.clone_from(&self.options.invariants);
        }
        setup
    }
}

//! Lessons: Markdown in which each second-level heading starts a page, a `tlars` block holds the
//! page's commands, and a task list holds the answers to its question.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd};
use serde::Serialize;

use super::command::Reply;
use super::spec::Setup;
use super::stepper::{Session, Stepper};
use super::{Answer, Problem};

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/lessons");

#[derive(Clone, Default, Serialize)]
pub struct Lesson {
    /// The name of its file, without `.md`.
    pub name: String,
    pub title: String,
    pub pages: Vec<Page>,
    /// The module that it teaches.
    #[serde(skip)]
    pub spec: Option<PathBuf>,
    #[serde(skip)]
    options: crate::load::Options,
}

#[derive(Clone, Default, Serialize)]
pub struct Page {
    pub title: String,
    pub text: Vec<Block>,
    /// Each with whether it is right.
    pub answers: Vec<(Block, bool)>,
    /// What is shown once the question is answered.
    pub explanation: Vec<Block>,
    /// Each with its line.
    #[serde(skip)]
    commands: Vec<(usize, String)>,
}

/// A paragraph or an item of a list, as runs of text with a style: `code`, `strong`, `em` or none.
#[derive(Clone, Default, Serialize)]
pub struct Block {
    pub item: bool,
    pub runs: Vec<(&'static str, String)>,
}

impl Block {
    fn plain(&self) -> String {
        self.runs.iter().map(|run| run.1.as_str()).collect()
    }
}

impl Lesson {
    pub(super) fn bundled() -> impl Iterator<Item = Lesson> {
        BUNDLED
            .files()
            .filter_map(|file| Lesson::parse(file.path(), file.contents_utf8()?).ok())
    }

    /// The lesson in a file, or the bundled one of that name.
    pub fn find(path: &Path) -> Answer<Lesson> {
        if let Some(lesson) =
            Lesson::bundled().find(|lesson| Path::new(&lesson.name) == path && !path.is_file())
        {
            return Ok(lesson);
        }
        Lesson::parse(path, &crate::load::read(path)?)
    }

    pub(super) fn is_about(&self, module: &str) -> bool {
        self.spec
            .as_deref()
            .and_then(Path::file_stem)
            .is_some_and(|stem| stem == module)
    }

    /// The setup with the lesson's own options, over which those of the command line win.
    pub(super) fn adapt(&self, setup: &Setup) -> Setup {
        let mut setup = setup.clone();
        setup.options.constants.splice(..0, self.options.constants.clone());
        setup.options.choose_any.extend(self.options.choose_any.clone());
        if setup.options.invariants.is_empty() {
            setup.options.invariants.clone_from(&self.options.invariants);
        }
        setup
    }

    fn parse(path: &Path, text: &str) -> Answer<Lesson> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().replace(' ', "-");
        let mut lesson = Lesson { title: name.clone(), name, ..Lesson::default() };
        let mut block = Block::default();
        let mut style = "";
        let mut ticked = None;
        let mut quoted = false;
        let extensions = Options::ENABLE_TASKLISTS | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
        let mut commands = false;
        for (event, range) in Parser::new_ext(text, extensions).into_offset_iter() {
            let line = text[..range.start].matches('\n').count() + 1;
            let refuse = |why: &str| Problem::new(format!("{}:{line}: {why}", path.display()));
            match event {
                Event::Text(run) | Event::Html(run) | Event::InlineHtml(run) => {
                    block.runs.push((style, run.to_string()))
                }
                Event::Code(run) => block.runs.push(("code", run.to_string())),
                Event::SoftBreak | Event::HardBreak => block.runs.push((style, " ".to_owned())),
                Event::TaskListMarker(right) => ticked = Some(right),
                Event::Start(Tag::Item) => block.item = true,
                Event::Start(Tag::Strong) => style = "strong",
                Event::Start(Tag::Emphasis) => style = "em",
                Event::End(TagEnd::Strong | TagEnd::Emphasis) => style = "",
                Event::Start(Tag::BlockQuote(_)) => quoted = true,
                Event::End(TagEnd::BlockQuote(_)) => quoted = false,
                Event::Start(Tag::CodeBlock(kind)) => {
                    style = "code";
                    commands = matches!(kind, CodeBlockKind::Fenced(word) if &*word == "tlars");
                }
                Event::End(TagEnd::MetadataBlock(_)) => {
                    let settings = std::mem::take(&mut block).plain();
                    settings
                        .lines()
                        .try_for_each(|setting| lesson.set(setting, path))
                        .map_err(|why| refuse(&why))?;
                }
                Event::End(TagEnd::Heading(HeadingLevel::H1)) => {
                    lesson.title = std::mem::take(&mut block).plain()
                }
                Event::End(TagEnd::Heading(HeadingLevel::H2)) => {
                    lesson.pages.push(Page {
                        title: std::mem::take(&mut block).plain(),
                        ..Page::default()
                    });
                }
                Event::End(
                    TagEnd::Paragraph
                    | TagEnd::Item
                    | TagEnd::CodeBlock
                    | TagEnd::Heading(_)
                    | TagEnd::HtmlBlock,
                ) => {
                    let block = std::mem::take(&mut block);
                    let page = lesson.pages.last_mut();
                    let page =
                        page.ok_or_else(|| refuse("a lesson's text starts under a `## heading`"))?;
                    style = "";
                    match ticked.take() {
                        _ if std::mem::take(&mut commands) => {
                            page.commands
                                .extend((line + 1..).zip(block.plain().lines().map(str::to_owned)));
                        }
                        _ if block.runs.is_empty() => {}
                        Some(right) => page.answers.push((block, right)),
                        None if quoted && !page.answers.is_empty() => page.explanation.push(block),
                        None => page.text.push(block),
                    }
                }
                _ => {}
            }
        }

        let is_unanswerable =
            |page: &&Page| !page.answers.is_empty() && page.answers.iter().all(|answer| !answer.1);
        match lesson.pages.iter().find(is_unanswerable) {
            Some(page) => Err(Problem::new(format!(
                "{}: no answer in \"{}\" is marked [x]",
                path.display(),
                page.title
            ))),
            None if lesson.pages.is_empty() => {
                Err(Problem::new(format!("{} has no `## heading`", path.display())))
            }
            None => Ok(lesson),
        }
    }

    /// One line of the front matter.
    fn set(&mut self, setting: &str, path: &Path) -> Result<(), String> {
        match setting
            .split_once(':')
            .map(|(key, value)| (key.trim(), value.trim().to_owned()))
        {
            Some(("spec", value)) => self.spec = Some(path.with_file_name(value)),
            Some(("const", value)) => self.options.constants.push(value),
            Some(("inv", value)) => {
                self.options.invariants.extend(value.split_whitespace().map(str::to_owned))
            }
            Some(("choose-any", value)) => self.options.choose_any.push(value),
            _ if setting.trim().is_empty() => {}
            _ => {
                return Err(format!(
                    "expected spec, const, inv or choose-any, but found `{setting}`"
                ));
            }
        }
        Ok(())
    }
}

impl Stepper {
    pub fn lesson(&self) -> Option<(&Lesson, &Page)> {
        let lesson = self.lesson_named(self.session.lesson.as_ref()?).ok()?;
        Some((lesson, lesson.pages.get(self.session.page.checked_sub(1)?)?))
    }

    /// Plays a lesson from its start to the end of a page, whatever was done in between. The reply
    /// is that page's last.
    pub(super) fn open_page(&mut self, name: &str, number: usize) -> Answer<Reply> {
        let before = self.session.clone();
        self.play(name, number)
            .or_else(|problem| self.restore(before).and(Err(problem)))
    }

    fn play(&mut self, name: &str, number: usize) -> Answer<Reply> {
        let pages = self.lesson_named(name)?.pages.clone();
        let pages = pages.get(..number).filter(|pages| !pages.is_empty());
        let pages =
            pages.ok_or_else(|| Problem::new(format!("the lesson {name} has no page {number}")))?;
        self.restore(Session {
            lesson: Some(name.to_owned()),
            page: number,
            ..Session::default()
        })?;
        let mut shown = Reply::default();
        for page in pages {
            shown = Reply::default();
            self.remarks.clear();
            for (line, command) in
                page.commands.iter().filter(|command| !command.1.trim().is_empty())
            {
                let reply = match command.trim_start().starts_with(":lesson") {
                    true => Err(Problem::new("a lesson cannot start another")),
                    false => self.run(command, &mut |_| {}),
                };
                let reply = reply.map_err(|mut problem| {
                    let place = |error: &mut crate::base::diagnostic::Diagnostic| {
                        error.message = format!("{name}.md:{line}: {}", error.message);
                    };
                    problem.errors.iter_mut().for_each(place);
                    problem
                })?;
                if !(reply.explanations.is_empty()
                    && reply.findings.is_empty()
                    && reply.text.is_empty())
                {
                    shown = reply;
                }
            }
        }
        Ok(shown)
    }
}

//! Reading a lesson: Markdown in which each second-level heading starts a page, a `tlars` block
//! holds the page's commands, and a task list holds the answers to its question.

use std::mem::take;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::{Block, Lesson, Page};
use crate::explore::{Answer, Problem};

/// The lesson in `text`, which is that of the file `path`.
pub fn parse(path: &Path, text: &str) -> Answer<Lesson> {
    let file = path.display();
    let name = path.file_stem().unwrap_or_default().to_string_lossy().replace(' ', "-");
    let mut reader = Reader {
        lesson: Lesson { title: name.clone(), name, ..Lesson::default() },
        ..Reader::default()
    };

    let extensions = Options::ENABLE_TASKLISTS | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    for (event, range) in Parser::new_ext(text, extensions).into_offset_iter() {
        let line = text[..range.start].matches('\n').count() + 1;
        if let Err(why) = reader.read(event, path, line) {
            return Err(Problem::new(format!("{file}:{line}: {why}")));
        }
    }

    let lesson = reader.lesson;
    if lesson.pages.is_empty() {
        return Err(Problem::new(format!("{file} has no `## heading`")));
    }
    for Page { title, answers, .. } in &lesson.pages {
        let has_right_answer = answers.iter().any(|&(_, is_right)| is_right);
        if !answers.is_empty() && !has_right_answer {
            return Err(Problem::new(format!("{file}: no answer in \"{title}\" is marked [x]")));
        }
    }
    Ok(lesson)
}

/// A lesson as far as it has been read.
#[derive(Default)]
struct Reader {
    lesson: Lesson,
    /// The text since the last block ended.
    block: Block,
    /// The style of the text that comes next.
    style: &'static str,
    /// Whether the block's checkbox is ticked, if it has one.
    checkbox: Option<bool>,
    in_quote: bool,
    /// Whether the block is a `tlars` code block.
    in_commands: bool,
}

impl Reader {
    /// Takes in one event of the parser, about something that starts on `line`.
    fn read(&mut self, event: Event, path: &Path, line: usize) -> Result<(), String> {
        match event {
            Event::Text(run) | Event::Html(run) | Event::InlineHtml(run) => {
                self.block.runs.push((self.style, run.to_string()))
            }
            Event::Code(run) => self.block.runs.push(("code", run.to_string())),
            Event::SoftBreak | Event::HardBreak => self.block.runs.push((self.style, " ".into())),
            Event::TaskListMarker(ticked) => self.checkbox = Some(ticked),
            Event::Start(Tag::Item) => self.block.item = true,
            Event::Start(Tag::Strong) => self.style = "strong",
            Event::Start(Tag::Emphasis) => self.style = "em",
            Event::End(TagEnd::Strong | TagEnd::Emphasis) => self.style = "",
            Event::Start(Tag::BlockQuote(_)) => self.in_quote = true,
            Event::End(TagEnd::BlockQuote(_)) => self.in_quote = false,
            Event::Start(Tag::CodeBlock(kind)) => {
                self.style = "code";
                self.in_commands = matches!(kind, CodeBlockKind::Fenced(word) if &*word == "tlars");
            }
            Event::End(TagEnd::MetadataBlock(_)) => {
                for setting in self.take_text().lines() {
                    apply_setting(&mut self.lesson, setting, path)?;
                }
            }
            Event::End(TagEnd::Heading(HeadingLevel::H1)) => self.lesson.title = self.take_text(),
            Event::End(TagEnd::Heading(HeadingLevel::H2)) => {
                let title = self.take_text();
                self.lesson.pages.push(Page { title, ..Page::default() });
            }
            Event::End(
                TagEnd::Paragraph
                | TagEnd::Item
                | TagEnd::CodeBlock
                | TagEnd::Heading(_)
                | TagEnd::HtmlBlock,
            ) => self.end_block(line)?,
            _ => {}
        }
        Ok(())
    }

    /// Adds the block, which starts on `line`, to the part of the page that it belongs in.
    fn end_block(&mut self, line: usize) -> Result<(), String> {
        let Some(page) = self.lesson.pages.last_mut() else {
            return Err("a lesson's text starts under a `## heading`".to_owned());
        };
        let block = take(&mut self.block);
        let checkbox = self.checkbox.take();
        self.style = "";

        if take(&mut self.in_commands) {
            // The commands start on the line after the fence.
            let text = plain_text(&block);
            page.commands.extend((line + 1..).zip(text.lines().map(str::to_owned)));
        } else if !block.runs.is_empty() {
            match checkbox {
                Some(is_right) => page.answers.push((block, is_right)),
                None if self.in_quote && !page.answers.is_empty() => page.explanation.push(block),
                None => page.text.push(block),
            }
        }
        Ok(())
    }

    /// Ends the block, and gives its text without styles.
    fn take_text(&mut self) -> String {
        plain_text(&take(&mut self.block))
    }
}

/// Applies one line of the front matter of the file `path`.
fn apply_setting(lesson: &mut Lesson, setting: &str, path: &Path) -> Result<(), String> {
    let (key, value) = setting.split_once(':').unwrap_or_default();
    let value = value.trim();

    let options = &mut lesson.options;
    match key.trim() {
        "spec" => lesson.spec = Some(path.with_file_name(value)),
        "const" => options.constants.push(value.to_owned()),
        "inv" => options.invariants.extend(value.split_whitespace().map(str::to_owned)),
        "choose-any" => options.choose_any.push(value.to_owned()),
        _ if setting.trim().is_empty() => {}
        _ => return Err(format!("expected spec, const, inv or choose-any, but found `{setting}`")),
    }
    Ok(())
}

fn plain_text(block: &Block) -> String {
    block.runs.iter().map(|(_, text)| text.as_str()).collect()
}

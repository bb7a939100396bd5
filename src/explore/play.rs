//! Playing a lesson: running the commands of its pages on the stepper.

use super::command::Reply;
use super::lesson::{Lesson, Page};
use super::session::Session;
use super::stepper::Stepper;
use super::{Answer, Problem};

impl Stepper {
    /// The lesson and the page that are open.
    pub fn lesson(&self) -> Option<(&Lesson, &Page)> {
        let name = self.session.lesson.as_ref()?;
        let lesson = self.lesson_named(name).ok()?;
        let page = lesson.pages.get(self.session.page.checked_sub(1)?)?;
        Some((lesson, page))
    }

    /// Plays a lesson from its start to the end of a page, whatever was done in between. Gives the
    /// last reply on that page that says something. After an error the session is as it was.
    pub(super) fn open_page(&mut self, name: &str, number: usize) -> Answer<Reply> {
        let before = self.session.clone();
        let outcome = self.play_up_to(name, number);
        if outcome.is_err() {
            self.restore(before)?;
        }
        outcome
    }

    fn play_up_to(&mut self, name: &str, number: usize) -> Answer<Reply> {
        let pages = self.lesson_named(name)?.pages.clone();
        if number == 0 || number > pages.len() {
            return Err(Problem::new(format!("the lesson {name} has no page {number}")));
        }

        self.restore(Session {
            lesson: Some(name.to_owned()),
            page: number,
            ..Session::default()
        })?;

        let mut shown = Reply::default();
        for page in &pages[..number] {
            self.remarks.clear();
            shown = self.play_page(name, page)?;
        }
        Ok(shown)
    }

    /// Runs the commands of a page, and gives the last reply that says something.
    fn play_page(&mut self, lesson: &str, page: &Page) -> Answer<Reply> {
        let mut shown = Reply::default();
        for (line, command) in &page.commands {
            if command.trim().is_empty() {
                continue;
            }

            let outcome = if command.trim_start().starts_with(":lesson") {
                Err(Problem::new("a lesson cannot start another"))
            } else {
                self.run(command, &mut |_| {})
            };
            let reply = outcome.map_err(|problem| at_line(problem, lesson, *line))?;
            if !reply.is_empty() {
                shown = reply;
            }
        }
        Ok(shown)
    }
}

/// Puts the place of the lesson's command before each message.
fn at_line(mut problem: Problem, lesson: &str, line: usize) -> Problem {
    for error in &mut problem.errors {
        error.message = format!("{lesson}.md:{line}: {}", error.message);
    }
    problem
}

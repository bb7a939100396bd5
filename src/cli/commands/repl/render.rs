//! What the terminal shows of a stepper.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::cli::render::diagnostics;
use crate::explore::{Answer, Block, Explanation, Problem, Reading, Reply, Stepper};

/// Gathers the lines that answer one command.
pub struct Screen {
    colour: bool,
    lines: Vec<String>,
}

const BOLD: u8 = 1;
const DIM: u8 = 2;
const RED: u8 = 31;
const GREEN: u8 = 32;
const CYAN: u8 = 36;

const WIDTH: usize = 100;

impl Screen {
    pub fn new(colour: bool) -> Screen {
        Screen { colour, lines: Vec::new() }
    }

    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.lines).join("\n")
    }

    pub fn line(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    fn paint(&self, style: u8, text: &str) -> String {
        if self.colour {
            format!("\x1b[{style}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    fn detail(&mut self, text: &str) {
        self.line(format!("       {text}"));
    }

    pub fn remarks(&mut self, stepper: &mut Stepper) {
        self.lines.append(&mut stepper.remarks);
    }

    pub fn help<'a>(&mut self, commands: impl Iterator<Item = &'a [&'a str; 3]>) {
        self.line(
            "An expression is evaluated in the current state; with primes, on the last step.",
        );
        self.line("`Name == ...` defines a name. Tab completes one.");
        for [name, usage, purpose] in commands {
            self.line(format!(
                "  {} {purpose}",
                self.paint(BOLD, &format!("{:30}", format!(":{name} {usage}")))
            ));
        }
    }

    /// The states from the one numbered `first` to the current one.
    pub fn trace(&mut self, stepper: &mut Stepper, first: usize) {
        self.states(stepper, first..=stepper.session.at, None);
    }

    pub fn whole_trace(&mut self, stepper: &mut Stepper) {
        self.states(stepper, 1..=stepper.session.steps.len(), Some(stepper.session.at));
    }

    fn states(
        &mut self,
        stepper: &mut Stepper,
        numbers: std::ops::RangeInclusive<usize>,
        marked: Option<usize>,
    ) {
        for (number, step) in (1..).zip(stepper.timeline()).filter(|pair| numbers.contains(&pair.0))
        {
            let here = if marked == Some(number) { "  (you are here)" } else { "" };
            self.line(format!(
                "{}{here}",
                self.paint(BOLD, &format!("State {number}: {}", step.action))
            ));
            step.changes.iter().for_each(|change| self.detail(change));
            self.watches(stepper, number);
            self.invariants(stepper, number, number == *numbers.end());
        }
    }

    pub fn state(&mut self, stepper: &mut Stepper) {
        let at = stepper.session.at;
        if at == 0 {
            return self.line("There is no state yet: take an initial state first.");
        }
        self.line(self.paint(BOLD, &format!("State {at}")));
        stepper.state().iter().for_each(|variable| self.detail(variable));
        self.watches(stepper, at);
        self.invariants(stepper, at, true);
    }

    pub fn watches(&mut self, stepper: &mut Stepper, state: usize) {
        for watch in stepper.session.watches.clone() {
            let text = match stepper.reading(&watch, state) {
                Reading::Value(value) => format!("watch {watch} is {value}"),
                Reading::Error(why) => format!("watch {watch} has no value: {why}"),
            };
            self.detail(&self.paint(CYAN, &text));
        }
    }

    fn invariants(&mut self, stepper: &mut Stepper, state: usize, with_true_ones: bool) {
        let mut holding = Vec::new();
        let mut broken = Vec::new();
        for name in stepper.invariants() {
            match stepper.reading(&name, state) {
                Reading::Value(value) if value == "TRUE" => holding.push(name),
                Reading::Value(value) if value == "FALSE" => broken.push(name),
                Reading::Value(why) | Reading::Error(why) => {
                    self.detail(&self.paint(RED, &format!("✗ {name} has no truth value: {why}")));
                }
            }
        }

        if !broken.is_empty() {
            self.detail(&self.paint(RED, &format!("✗ violated: {}", broken.join(", "))));
        }
        if with_true_ones && !holding.is_empty() {
            self.detail(&self.paint(GREEN, &format!("✓ {}", holding.join(", "))));
        }
    }

    pub fn choices(&mut self, stepper: &mut Stepper) -> Answer<()> {
        let (choices, more, idle) = stepper.choices();
        let complete = stepper.has_all_choices();
        match (choices.is_empty(), idle.is_empty(), stepper.session.at) {
            (true, ..) if complete.is_err() => {}
            (true, _, 0) => self.line("No state satisfies the initial predicate."),
            (true, true, _) => self.line("Deadlock: no action is enabled. :whynot says why."),
            (true, false, _) => self.line("No step changes the state."),
            (false, _, 0) => self.line("Initial states, for :take N"),
            (false, ..) => self.line("Enabled, for :take N"),
        }

        for (number, choice) in (1..).zip(choices) {
            self.line(format!(
                "{number:3}. {}  {}",
                choice.action,
                self.paint(DIM, &choice.changes.join("; "))
            ));
        }

        self.lines.extend((more > 0).then(|| format!("     and {more} more")));
        if !idle.is_empty() {
            self.line(self.paint(DIM, &format!("     would change nothing: {}", idle.join(", "))));
        }
        complete
    }

    pub fn guards(&mut self, stepper: &Stepper) {
        let guards = stepper.guards();
        self.lines.extend(
            guards
                .is_empty()
                .then(|| "No action has a conjunct without a prime.".to_owned()),
        );
        let width = guards.iter().map(|guard| guard.name.len()).max().unwrap_or(0);
        for guard in guards {
            let switch = if stepper.session.off.contains(&guard.name) {
                self.paint(RED, "off")
            } else {
                "on ".to_owned()
            };
            self.line(format!(
                "  {:width$}  {switch}  {}",
                guard.name,
                shortened(&guard.source.text)
            ));
        }
    }

    pub fn definition(&mut self, stepper: &mut Stepper, name: &str) -> Answer<()> {
        let found = stepper
            .definition_named(name)
            .ok_or_else(|| Problem::new(format!("{name} is not a definition")))?;
        self.wrapped(
            format!("{} {}", found.source.location, found.comment).trim_end(),
            "\\* ",
            "\\* ",
        );
        self.line(stepper.sources().text(found.source.span));
        Ok(())
    }

    pub fn reply(&mut self, reply: &Reply, sources: &Sources) {
        self.lines.extend((!reply.heading.is_empty()).then(|| reply.heading.clone()));
        for explanation in &reply.explanations {
            if let Some(action) = &explanation.action {
                let guard = explanation
                    .guard
                    .as_ref()
                    .map_or("this".to_owned(), |name| format!("its guard {name}"));
                let error =
                    Diagnostic::new(format!("{action} is disabled, because {guard} is false:"));
                self.line(diagnostics::render(
                    "",
                    &error.at(explanation.formula.span),
                    sources,
                    self.colour,
                ));
            }
            self.tree(explanation, 1);
        }

        reply
            .findings
            .iter()
            .for_each(|finding| self.line(self.paint(RED, &finding.text)));
        self.lines.extend((!reply.text.is_empty()).then(|| reply.text.clone()));
    }

    fn tree(&mut self, part: &Explanation, depth: usize) {
        let indent = "  ".repeat(depth);
        let lead = if part.action.is_some() { "closest with" } else { "with" };
        if !part.bindings.is_empty() {
            self.line(format!(
                "{indent}{}",
                self.paint(CYAN, &format!("{lead} {}", part.bindings.join(", ")))
            ));
        }

        let mark = if part.holds {
            self.paint(GREEN, "✓")
        } else {
            self.paint(RED, "✗")
        };
        let notes =
            part.operands.iter().chain(&part.remark).cloned().collect::<Vec<_>>().join(", ");
        let notes = if notes.is_empty() {
            notes
        } else {
            self.paint(DIM, &format!("  ({notes})"))
        };
        self.line(format!("{indent}{mark} {}{notes}", shortened(&part.formula.text)));
        part.parts.iter().for_each(|inner| self.tree(inner, depth + 1));
    }

    pub fn lessons(&mut self, stepper: &Stepper) {
        self.lines.extend(
            stepper
                .lessons
                .is_empty()
                .then(|| "There is no lesson about this spec.".to_owned()),
        );
        self.lines.extend(
            stepper
                .lessons
                .iter()
                .map(|lesson| format!("  :lesson {:24} {}", lesson.name, lesson.title)),
        );
    }

    pub fn page(&mut self, stepper: &mut Stepper, reply: &Reply) {
        let Some((lesson, page)) = stepper.lesson() else { return };
        let number = stepper.session.page;
        let last = lesson.pages.len();
        let page = page.clone();
        self.line(
            self.paint(BOLD, &format!("{}, {number} of {last}: {}", lesson.title, page.title)),
        );
        self.trace(stepper, 2);
        self.reply(reply, stepper.sources());
        self.blocks(&page.text);
        for (number, (answer, _)) in (1..).zip(&page.answers) {
            self.wrapped(&self.styled(answer), &format!("{number:3}. "), "     ");
        }

        let prompts = [
            (!page.answers.is_empty(), ":answer N answers."),
            (number < last, ":next turns the page."),
        ];
        let prompts: Vec<&str> =
            prompts.iter().filter(|prompt| prompt.0).map(|prompt| prompt.1).collect();
        self.line(self.paint(DIM, &prompts.join(" ")));
    }

    pub fn answer(&mut self, stepper: &Stepper, given: &str) -> Answer<()> {
        let page = stepper.lesson().map(|(_, page)| page).filter(|page| !page.answers.is_empty());
        let page = page.ok_or_else(|| Problem::new("there is no question to answer"))?;
        match given
            .parse::<usize>()
            .ok()
            .and_then(|number| page.answers.get(number.wrapping_sub(1)))
        {
            Some((_, true)) => self.line(self.paint(GREEN, "Right.")),
            Some((_, false)) => {
                self.line(self.paint(RED, "No. Try again, or see the answer with :answer"));
                return Ok(());
            }
            None if given.is_empty() => {
                for (answer, _) in page.answers.iter().filter(|answer| answer.1) {
                    self.line(format!("The answer: {}", self.styled(answer)));
                }
            }
            None => {
                return Err(Problem::new(format!(
                    "answer with a number from 1 to {}",
                    page.answers.len()
                )));
            }
        }

        self.blocks(&page.explanation);
        Ok(())
    }

    fn styled(&self, block: &Block) -> String {
        let run = |(style, text): &(&str, String)| match *style {
            "" => text.clone(),
            "code" => self.paint(CYAN, text),
            _ => self.paint(BOLD, text),
        };
        block.runs.iter().map(run).collect()
    }

    fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            self.lines.extend((!block.item).then(String::new));
            let (first, others) = if block.item { ("  - ", "    ") } else { ("", "") };
            self.wrapped(&self.styled(block), first, others);
        }
    }

    fn wrapped(&mut self, text: &str, first: &str, others: &str) {
        self.line(textwrap::fill(
            text,
            textwrap::Options::new(WIDTH).initial_indent(first).subsequent_indent(others),
        ));
    }
}

fn shortened(text: &str) -> String {
    text.char_indices()
        .nth(WIDTH)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{} ...", &text[..end]))
}

//! What the terminal shows of a stepper: states, choices, explanations and the pages of lessons.

use std::ops::RangeInclusive;

use crate::base::diagnostic::Diagnostic;
use crate::base::render::render;
use crate::base::source::Sources;
use crate::cli::render::text::shortened;
use crate::explore::{Answer, Block, Explanation, Problem, Reading, Reply, Stepper};

/// The column at which prose is wrapped, and the length at which a formula is cut.
const WIDTH: usize = 100;

/// Gathers the lines that answer one command.
pub struct Screen {
    colour: bool,
    lines: Vec<String>,
}

/// A style of text, with its number in an ANSI escape sequence.
#[derive(Clone, Copy)]
enum Style {
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Cyan = 36,
}

impl Screen {
    pub fn new(colour: bool) -> Screen {
        Screen { colour, lines: Vec::new() }
    }

    /// Gives the text that has been gathered, and starts again with none.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.lines).join("\n")
    }

    /// Adds a line as it is.
    pub fn line(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    /// Shows, and clears, the remarks that the stepper has for the user.
    pub fn remarks(&mut self, stepper: &mut Stepper) {
        self.lines.append(&mut stepper.remarks);
    }

    /// Lists the commands, each given as its name, its arguments, and what it does.
    pub fn help<'a>(&mut self, commands: impl Iterator<Item = &'a [&'a str; 3]>) {
        self.line(
            "An expression is evaluated in the current state; with primes, on the last step.",
        );
        self.line("`Name == ...` defines a name. Tab completes one.");
        for [name, usage, purpose] in commands {
            let synopsis = format!(":{name} {usage}");
            let synopsis = self.paint(Style::Bold, &format!("{synopsis:30}"));
            self.line(format!("  {synopsis} {purpose}"));
        }
    }

    /// Shows the states from the one numbered `first` to the current one.
    pub fn trace(&mut self, stepper: &mut Stepper, first: usize) {
        self.states(stepper, first..=stepper.session.at, None);
    }

    /// Shows every state of the behaviour, and marks the current one.
    pub fn whole_trace(&mut self, stepper: &mut Stepper) {
        self.states(stepper, 1..=stepper.session.steps.len(), Some(stepper.session.at));
    }

    /// Shows what changed in each of these states, with the watches and invariants there.
    fn states(
        &mut self,
        stepper: &mut Stepper,
        numbers: RangeInclusive<usize>,
        marked: Option<usize>,
    ) {
        for (number, step) in (1..).zip(stepper.timeline()) {
            if !numbers.contains(&number) {
                continue;
            }

            let heading = self.paint(Style::Bold, &format!("State {number}: {}", step.action));
            let mark = if marked == Some(number) { "  (you are here)" } else { "" };
            self.line(format!("{heading}{mark}"));
            for change in &step.changes {
                self.detail(change);
            }

            self.watches(stepper, number);
            let is_last = number == *numbers.end();
            self.invariants(stepper, number, is_last);
        }
    }

    /// Shows the current state whole.
    pub fn state(&mut self, stepper: &mut Stepper) {
        let at = stepper.session.at;
        if at == 0 {
            self.line("There is no state yet: take an initial state first.");
            return;
        }

        self.painted_line(Style::Bold, &format!("State {at}"));
        for variable in stepper.state() {
            self.detail(&variable);
        }

        self.watches(stepper, at);
        let with_true_ones = true;
        self.invariants(stepper, at, with_true_ones);
    }

    /// Shows the value of each watched expression in the state with this number.
    pub fn watches(&mut self, stepper: &mut Stepper, state: usize) {
        for watch in stepper.session.watches.clone() {
            let text = match stepper.reading(&watch, state) {
                Reading::Value(value) => format!("watch {watch} is {value}"),
                Reading::Error(why) => format!("watch {watch} has no value: {why}"),
            };
            self.painted_detail(Style::Cyan, &text);
        }
    }

    /// Names the invariants that are not true in a state, and on request those that are.
    fn invariants(&mut self, stepper: &mut Stepper, state: usize, with_true_ones: bool) {
        let mut holding = Vec::new();
        let mut violated = Vec::new();
        for name in stepper.invariants() {
            match stepper.reading(&name, state) {
                Reading::Value(value) if value == "TRUE" => holding.push(name),
                Reading::Value(value) if value == "FALSE" => violated.push(name),
                Reading::Value(why) | Reading::Error(why) => {
                    self.painted_detail(Style::Red, &format!("✗ {name} has no truth value: {why}"));
                }
            }
        }

        if !violated.is_empty() {
            self.painted_detail(Style::Red, &format!("✗ violated: {}", violated.join(", ")));
        }
        if with_true_ones && !holding.is_empty() {
            self.painted_detail(Style::Green, &format!("✓ {}", holding.join(", ")));
        }
    }

    /// Lists the steps that can be taken. Fails, after listing, if an error hid some of them.
    pub fn choices(&mut self, stepper: &mut Stepper) -> Answer<()> {
        let (choices, more, idle) = stepper.choices();
        let completeness = stepper.has_all_choices();
        let is_before_init = stepper.session.at == 0;

        // An empty list says something of the spec only if no error cut it short.
        if !choices.is_empty() {
            self.line(if is_before_init {
                "Initial states, for :take N"
            } else {
                "Enabled, for :take N"
            });
        } else if completeness.is_ok() {
            self.line(if is_before_init {
                "No state satisfies the initial predicate."
            } else if idle.is_empty() {
                "Deadlock: no action is enabled. :whynot says why."
            } else {
                "No step changes the state."
            });
        }

        for (number, choice) in (1..).zip(choices) {
            let changes = self.paint(Style::Dim, &choice.changes.join("; "));
            self.line(format!("{number:3}. {}  {changes}", choice.action));
        }
        if more > 0 {
            self.line(format!("     and {more} more"));
        }
        if !idle.is_empty() {
            let actions = idle.join(", ");
            self.painted_line(Style::Dim, &format!("     would change nothing: {actions}"));
        }
        completeness
    }

    /// Lists the guards, and whether each is switched on.
    pub fn guards(&mut self, stepper: &Stepper) {
        let guards = stepper.guards();
        if guards.is_empty() {
            self.line("No action has a conjunct without a prime.");
        }

        let width = guards.iter().map(|guard| guard.name.len()).max().unwrap_or(0);
        for guard in guards {
            let switch = if stepper.session.off.contains(&guard.name) {
                self.paint(Style::Red, "off")
            } else {
                "on ".to_owned()
            };
            let formula = shortened(&guard.source.text, WIDTH);
            self.line(format!("  {:width$}  {switch}  {formula}", guard.name));
        }
    }

    /// Shows the text of a definition, under its location and its comment.
    pub fn definition(&mut self, stepper: &mut Stepper, name: &str) -> Answer<()> {
        let Some(found) = stepper.definition_named(name) else {
            return Err(Problem::new(format!("{name} is not a definition")));
        };

        let comment = format!("{} {}", found.source.location, found.comment);
        self.wrapped(comment.trim_end(), "\\* ", "\\* ");
        self.line(stepper.sources().text(found.source.span));
        Ok(())
    }

    /// Shows the stepper's reply to a command.
    pub fn reply(&mut self, reply: &Reply, sources: &Sources) {
        if !reply.heading.is_empty() {
            self.line(&reply.heading);
        }

        for explanation in &reply.explanations {
            if let Some(action) = &explanation.action {
                self.disabled_action(action, explanation, sources);
            }
            self.tree(explanation, 1);
        }

        for finding in &reply.findings {
            self.painted_line(Style::Red, &finding.text);
        }
        if !reply.text.is_empty() {
            self.line(&reply.text);
        }
    }

    /// Points at the formula that keeps an action from being enabled.
    fn disabled_action(&mut self, action: &str, explanation: &Explanation, sources: &Sources) {
        let guard = match &explanation.guard {
            Some(name) => format!("its guard {name}"),
            None => "this".to_owned(),
        };
        let excerpt = Diagnostic::new(format!("{action} is disabled, because {guard} is false:"))
            .at(explanation.formula.span);
        self.line(render("", &excerpt, sources, self.colour));
    }

    /// Shows whether a formula holds, and below it, further indented, the parts that decide that.
    fn tree(&mut self, part: &Explanation, depth: usize) {
        let indent = "  ".repeat(depth);
        if !part.bindings.is_empty() {
            let lead = if part.action.is_some() { "closest with" } else { "with" };
            let bindings = self.paint(Style::Cyan, &format!("{lead} {}", part.bindings.join(", ")));
            self.line(format!("{indent}{bindings}"));
        }

        let mark = if part.holds {
            self.paint(Style::Green, "✓")
        } else {
            self.paint(Style::Red, "✗")
        };
        let mut line = format!("{indent}{mark} {}", shortened(&part.formula.text, WIDTH));
        let notes: Vec<String> = part.operands.iter().chain(&part.remark).cloned().collect();
        let notes = notes.join(", ");
        if !notes.is_empty() {
            line += &self.paint(Style::Dim, &format!("  ({notes})"));
        }
        self.line(line);

        for inner in &part.parts {
            self.tree(inner, depth + 1);
        }
    }

    /// Lists the lessons about the spec.
    pub fn lessons(&mut self, stepper: &Stepper) {
        if stepper.lessons.is_empty() {
            self.line("There is no lesson about this spec.");
        }
        for lesson in &stepper.lessons {
            self.line(format!("  :lesson {:24} {}", lesson.name, lesson.title));
        }
    }

    /// Shows the open page of a lesson. `reply` is that of the page's last command.
    pub fn page(&mut self, stepper: &mut Stepper, reply: &Reply) {
        let Some((lesson, page)) = stepper.lesson() else { return };
        let number = stepper.session.page;
        let last = lesson.pages.len();
        let page = page.clone();

        let title = format!("{}, {number} of {last}: {}", lesson.title, page.title);
        self.painted_line(Style::Bold, &title);
        self.trace(stepper, 2);
        self.reply(reply, stepper.sources());

        self.blocks(&page.text);
        for (number, (answer, _)) in (1..).zip(&page.answers) {
            self.wrapped(&self.styled(answer), &format!("{number:3}. "), "     ");
        }

        let mut prompts = Vec::new();
        if !page.answers.is_empty() {
            prompts.push(":answer N answers.");
        }
        if number < last {
            prompts.push(":next turns the page.");
        }
        self.painted_line(Style::Dim, &prompts.join(" "));
    }

    /// Says whether the answer with the number `given` is right. With no number, shows the right
    /// one.
    pub fn answer(&mut self, stepper: &Stepper, given: &str) -> Answer<()> {
        let page = match stepper.lesson() {
            Some((_, page)) if !page.answers.is_empty() => page,
            _ => return Err(Problem::new("there is no question to answer")),
        };

        if given.is_empty() {
            for (answer, is_right) in &page.answers {
                if *is_right {
                    self.line(format!("The answer: {}", self.styled(answer)));
                }
            }
        } else {
            let index = given.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let Some((_, is_right)) = index.and_then(|index| page.answers.get(index)) else {
                let count = page.answers.len();
                return Err(Problem::new(format!("answer with a number from 1 to {count}")));
            };
            if !is_right {
                self.painted_line(Style::Red, "No. Try again, or see the answer with :answer");
                return Ok(());
            }
            self.painted_line(Style::Green, "Right.");
        }

        self.blocks(&page.explanation);
        Ok(())
    }

    /// Shows the paragraphs and list items of a lesson.
    fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            let text = self.styled(block);
            if block.item {
                self.wrapped(&text, "  - ", "    ");
            } else {
                self.line("");
                self.wrapped(&text, "", "");
            }
        }
    }

    /// The text of a block, with code in colour and any emphasis in bold.
    fn styled(&self, block: &Block) -> String {
        let runs = block.runs.iter().map(|(style, text)| match *style {
            "" => text.clone(),
            "code" => self.paint(Style::Cyan, text),
            _ => self.paint(Style::Bold, text),
        });
        runs.collect()
    }

    /// Adds wrapped text, with `first` before its first line and `others` before the rest.
    fn wrapped(&mut self, text: &str, first: &str, others: &str) {
        let options = textwrap::Options::new(WIDTH).initial_indent(first).subsequent_indent(others);
        self.line(textwrap::fill(text, options));
    }

    /// Adds a line that is indented under the heading of a state.
    fn detail(&mut self, text: &str) {
        self.line(format!("       {text}"));
    }

    fn painted_detail(&mut self, style: Style, text: &str) {
        self.detail(&self.paint(style, text));
    }

    fn painted_line(&mut self, style: Style, text: &str) {
        self.line(self.paint(style, text));
    }

    /// The text in a style, if the screen has colour.
    fn paint(&self, style: Style, text: &str) -> String {
        if self.colour {
            format!("\x1b[{}m{text}\x1b[0m", style as u8)
        } else {
            text.to_owned()
        }
    }
}

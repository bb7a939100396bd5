//! Random text from templates, for the tests that run generated specs.

/// For each letter, the templates that `$` and that letter may become. The first must lead to no
/// endless text.
pub type Grammar = [(char, &'static [&'static str])];

/// Fills the holes of a template. Below `depth` levels each hole takes its first template.
pub fn fill(template: &str, grammar: &Grammar, depth: usize, random: &mut fastrand::Rng) -> String {
    let mut parts = template.split('$');
    let mut text = parts.next().unwrap().to_owned();

    // Each further part is the letter of a hole, and then the text up to the next hole.
    for part in parts {
        let (_, templates) = grammar.iter().find(|(letter, _)| part.starts_with(*letter)).unwrap();
        let chosen = if depth == 0 {
            templates[0]
        } else {
            templates[random.usize(..templates.len())]
        };
        text += &fill(chosen, grammar, depth.saturating_sub(1), random);
        text += &part[1..];
    }
    text
}

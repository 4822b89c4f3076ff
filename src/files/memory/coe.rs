//! AMD's `.coe`, by "COE File Syntax" in UG896, Designing with IP.
//!
//! ```text
//! keyword = value ; a comment
//! memory_initialization_vector = word, word word ... ; a comment
//! ```
//!
//! Any text after a semicolon is a comment, and keywords after the vector are ignored.

use super::header::states;
use super::{Grammar, Memory, Scanner};
use crate::files::{Result, number, quote};

const DATA: [&str; 3] = ["memory_initialization_vector", "coefdata", "memdata"];

pub(super) fn starts(head: &str, extension: &str) -> bool {
    let tokens = Scanner::tokens(head, Grammar::Coe);
    let is_stated = states(&tokens, &[DATA[0], "memory_initialization_radix"]);
    // Source code may well have an array of one of the shorter names.
    let is_plain = !tokens.iter().any(|token| token.contains(['[', '{', '(']));
    let is_named = states(&tokens, &["radix"]) || tokens.iter().all(|token| token == ";");
    let has_vector = states(&tokens, &DATA) || joined_line(head).is_some();
    is_stated || (is_named && extension == "coe") || (is_plain && has_vector)
}

/// Which line has a vector after another statement. The definition forbids that, but a file with no other vector has no
/// other reading.
fn joined_line(head: &str) -> Option<usize> {
    let joined =
        regex!(r"(?i)^\s*\w+\s*=.*;\s*(memory_initialization_vector|coefdata|memdata)\s*=[^\[{(;]*(;|$)");
    head.lines().position(|line| joined.is_match(line))
}

pub(super) fn header(memory: &mut Memory, head: &str) -> Result<()> {
    if let Some(index) = joined_line(head).filter(|_| !states(&Scanner::tokens(head, Grammar::Coe), &DATA)) {
        memory.scanner.joined_line = memory.words.reading.skip_lines.unwrap_or(0) + index + 1;
        let warning = "read the words after a semicolon, which to AMD's tools starts a comment";
        memory.notes.warn("joined", warning);
    }
    memory.statements(&DATA, "; any text after a semicolon is a comment")?;
    if !memory.scanner.take("=")? {
        refuse!("expected = before the words");
    } else if memory.words.radix.or(memory.words.reading.radix).is_none() {
        memory.notes.warn("radix", "took the words for decimal, as no radix is stated above them");
    }
    Ok(())
}

/// Reads a word of the vector, and returns whether there was one.
pub(super) fn word(memory: &mut Memory) -> Result<bool> {
    let mut is_due = memory.image.address == 0;
    loop {
        match memory.scanner.next()?.as_deref() {
            Some(",") if is_due => refuse!("a word is missing before this comma"),
            Some(",") => is_due = true,
            // Where a word is due, a semicolon only starts a comment, unless no word follows.
            Some(";") if is_due && !regex!(r"^$|^\w+\s*=").is_match(memory.scanner.peek()?) => {}
            Some(";") => return ignore_keywords(memory).map(|()| false),
            Some(word) => return memory.write(word).map(|_| true),
            None => {
                memory.notes.warn("end", "no semicolon ends its words, so it may be cut short");
                return Ok(false);
            }
        }
    }
}

fn ignore_keywords(memory: &mut Memory) -> Result<()> {
    let (end, mut is_in_statement) = (memory.scanner.line, false);
    while let Some(token) = memory.scanner.next()? {
        let (line, text) = (memory.scanner.line, quote(&token));
        if token != ";" && !is_in_statement {
            if !memory.scanner.take("=")? && number::is_numeric(&token, memory.words.radix()) {
                refuse_at!(line, "{text} follows the semicolon of line {end}, which ends the words");
            }
            memory.notes.warn("after", format!("passed over {text} in line {line}, and all below it"));
        }
        is_in_statement = token != ";";
    }
    Ok(())
}

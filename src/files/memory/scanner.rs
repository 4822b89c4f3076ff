//! The words and signs of a memory file, without its comments.

use std::io::Cursor;

use super::Grammar;
use crate::files::{Lines, Result};

/// What opens a comment, and what closes it.
type Comment = (&'static str, &'static str);

/// These can be nothing but comments in any of the formats, so all accept them.
const COMMENTS: [Comment; 6] =
    [("//", "\n"), ("/*", "*/"), ("--", "\n"), ("#", "\n"), ("%", "\n"), ("`", "\n")];
const SIGNS: [&str; 7] = ["=", ":", ";", ",", "[", "]", ".."];

pub(super) struct Scanner {
    lines: Lines,
    grammar: Grammar,
    /// The line that is being read, with its end, and how much of it has been.
    text: String,
    at: usize,
    pub(super) line: usize,
    /// What closes the comment that is open, and where that began.
    pub(super) closer: Option<(&'static str, usize)>,
    /// In this line of a `.coe` file, a statement after a semicolon is no comment.
    pub(super) joined_line: usize,
}

impl Scanner {
    pub(super) fn new(lines: Lines, grammar: Grammar) -> Self {
        Self { lines, grammar, text: String::new(), at: 0, line: 0, closer: None, joined_line: 0 }
    }

    /// The tokens at the start of a file, in lower case.
    pub(super) fn tokens(head: &str, grammar: Grammar) -> Vec<String> {
        let lines = Lines::new(Box::new(Cursor::new(head.to_ascii_lowercase())), 0);
        let mut scanner = lines.ok().map(|lines| Self::new(lines, grammar));
        std::iter::from_fn(|| scanner.as_mut()?.next().ok()?).collect()
    }

    fn comment(&self, text: &str) -> Option<Comment> {
        match self.grammar {
            Grammar::Coe if text.starts_with(';') => Some((";", "\n")),
            Grammar::Mif if text.starts_with('%') => Some(("%", "%")),
            _ => COMMENTS.into_iter().find(|(opener, _)| text.starts_with(opener)),
        }
    }

    /// What is left of the line.
    pub(super) fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// Goes to the next token, and gives the line from there on, which is empty at the end of the file.
    pub(super) fn peek(&mut self) -> Result<&str> {
        loop {
            let rest = self.text[self.at..].trim_start_matches([' ', '\t', '\x0b', '\x0c']);
            self.at = self.text.len() - rest.len();
            // The semicolon of a .coe file is a token too.
            let opened = self.comment(rest).filter(|&(opener, _)| self.closer.is_none() && opener != ";");
            if let Some(end) = self.closer.and_then(|(closer, _)| Some(rest.find(closer)? + closer.len())) {
                (self.at, self.closer) = (self.at + end, None);
            } else if let Some((opener, closer)) = opened {
                (self.at, self.closer) = (self.at + opener.len(), Some((closer, self.line)));
            } else if self.closer.is_none() && !matches!(rest, "" | "\n") {
                return Ok(self.rest());
            } else if let Some((line, text)) = self.lines.next()? {
                (self.line, self.text, self.at) = (line, text + if self.lines.is_cut { "" } else { "\n" }, 0);
            } else if let Some((closer @ ("%" | "*/"), line)) = self.closer {
                refuse_at!(line, "this comment lacks its {closer}");
            } else {
                return Ok("");
            }
        }
    }

    pub(super) fn next(&mut self) -> Result<Option<String>> {
        if self.peek()?.is_empty() {
            return Ok(None);
        }
        let (rest, sign) = (self.rest(), |text: &str| SIGNS.into_iter().find(|sign| text.starts_with(sign)));
        let is_mark = |text: &str| sign(text).is_some() || self.comment(text).is_some();
        let ends = |&(at, c): &(_, char)| c.is_whitespace() || (!c.is_alphanumeric() && is_mark(&rest[at..]));
        let word = || rest.char_indices().skip(1).find(ends).map_or(rest, |(at, _)| &rest[..at]);
        let token = sign(rest).unwrap_or_else(word).to_owned();
        let is_joined = self.line == self.joined_line && regex!(r"^;\s*\w+\s*=").is_match(rest);
        self.closer = self.comment(&token).filter(|_| !is_joined).map(|(_, closer)| (closer, self.line));
        self.at += token.len();
        Ok(Some(token))
    }

    /// Whether the next token is `expected`, in either case.
    pub(super) fn is_next(&mut self, expected: &str) -> Result<bool> {
        Ok(self.peek()?.get(..expected.len()).is_some_and(|start| start.eq_ignore_ascii_case(expected)))
    }

    pub(super) fn take(&mut self, expected: &str) -> Result<bool> {
        Ok(self.is_next(expected)? && self.next()?.is_some())
    }
}

//! Memory files, each read by its grammar.

mod coe;
mod header;
mod image;
mod mif;
mod readmem;
mod scanner;

use self::image::Image;
use self::scanner::Scanner;
use super::number::{self, Word, is_unknown};
use super::numbering::Entry;
use super::{Content, Layout, Lines, Notes, Radix, Result, Words, quote, radix, scale};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grammar {
    Coe,
    Mif,
    Readmem,
    /// As `Readmem`, but only by its looks: it has no address, and no such extension.
    BareWords,
    /// Lattice's or ModelSim's: `Readmem` below a header, and with addresses before a colon too.
    Dump,
}

impl Grammar {
    pub(super) fn states_radix(self) -> bool {
        !matches!(self, Self::Readmem | Self::BareWords)
    }
}

pub(super) struct Memory {
    pub(super) grammar: Grammar,
    pub(super) words: Words,
    pub(super) notes: Notes,
    scanner: Scanner,
    image: Image,
    address_radix: Radix,
}

/// The grammar of a text that starts with `head`, if it has one. Otherwise `words` may get a radix for loose text.
pub(super) fn grammar(head: &str, extension: &str, words: &mut Words) -> Result<Option<Grammar>> {
    Ok(match () {
        _ if words.reading.fields.is_some() => None,
        _ if extension != "coe" && mif::starts(head, extension) => Some(Grammar::Mif),
        _ if coe::starts(head, extension) => Some(Grammar::Coe),
        _ if !header::in_comments(head).is_empty() => Some(Grammar::Dump),
        _ => radix::guess(head, extension, words).map(|()| readmem::starts(head, extension, words))?,
    })
}

impl Memory {
    pub(super) fn open(grammar: Grammar, lines: Lines, head: &str, words: Words) -> Result<Self> {
        let (mut notes, mut image, wanted) = (Notes::default(), Image::default(), words.wanted);
        let top = (lines.number..).zip(head.lines()).take(100);
        top.for_each(|(line, text)| scale::check(text, line, &wanted, &mut notes));
        // A pipe gets each frame's answer at once, so there a word cannot be written again.
        image.may_rewrite = head.contains('@') && (words.is_file || wanted.content == Content::Indices);
        let (scanner, words) = (Scanner::new(lines, grammar), Words { holds_integers: true, ..words });
        let mut memory = Self { grammar, words, notes, scanner, image, address_radix: Radix::Hex };
        let header = match grammar {
            _ if memory.words.reading.layout == Some(Layout::Columns) => refuse!("a memory has no columns"),
            Grammar::Coe => coe::header(&mut memory, head),
            Grammar::Mif => mif::header(&mut memory),
            _ => header::in_comments(head).iter().try_for_each(|[key, value]| memory.declare(key, value)),
        };
        header.map_err(|fault| fault.at(memory.scanner.line)).map(|()| memory)
    }

    pub(super) fn next(&mut self) -> Result<Option<Entry>> {
        loop {
            let goes_on = match (self.image.take(), self.grammar) {
                (entry, _) if entry.is_some() || self.image.has_ended => return Ok(entry),
                (_, Grammar::Coe) => coe::word(self),
                (_, Grammar::Mif) => mif::entry(self),
                _ => readmem::item(self),
            };
            let step = goes_on.and_then(|goes_on| if goes_on { Ok(()) } else { self.image.end() });
            step.map_err(|fault| fault.at(self.scanner.line))?;
        }
    }

    /// Writes a word of the file, and returns its values.
    fn write(&mut self, text: &str) -> Result<Vec<f64>> {
        let (radix, line, mut values) = (self.words.radix(), self.scanner.line, Vec::new());
        // Only to $readmemh is the x of 0x1 a digit.
        let is_known = self.grammar.states_radix() || !is_unknown(text);
        if let Some(word) = Word::parse(text, radix).filter(|_| is_known) {
            self.words.push(&word, &mut values).map_err(|cause| format!("{} {cause}", quote(text)))?;
        } else if let (Radix::Dec, Ok(value)) = (radix, number::decimal(text, false)) {
            self.words.has_fractions |= text.contains(['.', 'e', 'E']);
            values.push(value);
        } else if is_unknown(text) {
            refuse!("{} {}", quote(text), number::UNKNOWN);
        } else {
            let option = self.words.wanted.option("radix", "RADIX");
            refuse!("{} is no {} word; {option} gives another radix", quote(text), radix.adjective());
        }
        self.image.write(&values, line)?;
        if self.image.rewritten == values.len() {
            self.notes.note("again", format!("line {line} writes an address again; the last word counts"));
        }
        Ok(values)
    }
}

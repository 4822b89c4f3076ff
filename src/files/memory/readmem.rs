//! Files of Verilog's `$readmemh` and `$readmemb`, by IEEE 1364-2005, 17.2.9.
//!
//! They hold white space, comments of both kinds, words without a size or a base, and addresses such as `@1f`. A word
//! may have underscores, and `x` or `z` for unknown digits.

use super::{Grammar, Memory, Scanner};
use crate::files::number::{self, is_hex, is_unknown};
use crate::files::radix::MEMORY_EXTENSIONS;
use crate::files::{Layout, Radix, Result, Words, quote};

/// The grammar of a file whose start holds nothing else than such a file may, unless options make it a table.
pub(super) fn starts(head: &str, extension: &str, words: &Words) -> Option<Grammar> {
    let (tokens, radix, reading) = (Scanner::tokens(head, Grammar::Readmem), words.radix(), &words.reading);
    let (addresses, words): (Vec<_>, Vec<_>) = tokens.iter().partition(|token| token.starts_with('@'));
    let is_digit = |digit: char| digit.is_digit(radix as u32) || "xz?_".contains(digit);
    // 0x1 is a literal of C, unless it is as long as all the plain words around it.
    let (literals, plain): (Vec<&String>, Vec<_>) = words.iter().partition(|word| word.starts_with("0x"));
    let is_word = |word: &&String| literals.first().is_none_or(|literal| literal.len() == word.len());
    let has_digits = words.iter().all(|word| word.chars().all(is_digit));
    let fits = has_digits && (literals.is_empty() || !plain.is_empty()) && plain.iter().all(is_word);
    let is_table = reading.layout.is_some_and(|layout| layout != Layout::Flat) || reading.variable.is_some();
    let is_bare = addresses.is_empty() && !MEMORY_EXTENSIONS.contains(&extension);
    let grammar = if is_bare { Grammar::BareWords } else { Grammar::Readmem };
    // A mask's lone 0s and 1s show no radix, but its unknown bits are words all the same.
    let has_unknown = !is_bare && plain.iter().any(|word| is_unknown(word));
    (fits && !is_table && (has_unknown || matches!(radix, Radix::Hex | Radix::Bin))).then_some(grammar)
}

/// Reads a word or an address, and returns whether there was one.
pub(super) fn item(memory: &mut Memory) -> Result<bool> {
    let (before, is_dump) = (memory.scanner.line, memory.grammar == Grammar::Dump);
    let Some(token) = memory.scanner.next()? else { return Ok(false) };
    let (line, is_word) = (memory.scanner.line, |word: &str| is_hex(word) || is_unknown(word));
    if token.starts_with('@') || (is_dump && memory.scanner.rest().trim_start().starts_with(':')) {
        memory.image.seek(number::address(token.trim_start_matches('@'), memory.address_radix)?, line);
    } else if line > before && !is_word(&token) && regex!(r"^[^\d_]{3,}$").is_match(&token) {
        // A simulator's closing remarks may follow the words that it printed, and a title may head a dump.
        memory.scanner.closer = Some(("\n", line));
        let next = memory.scanner.peek()?.split_whitespace().next();
        let is_title = is_dump && memory.image.address == 0;
        if !is_title && next.is_some_and(|next| is_word(next.trim_matches('@'))) {
            refuse_at!(line, "{} is no word, and more words follow", quote(&token));
        }
        memory.notes.pass_over(&format!("the remark in line {line}"));
    } else if token != ":" || !is_dump {
        memory.write(&token)?;
    }
    Ok(true)
}

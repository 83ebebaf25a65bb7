//! Text files as people save them: any Unicode encoding, any line ending.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::error::require;
use crate::{Error, Result, limits};

/// The text of a file, with `\n` for every line ending.
pub(crate) fn read(path: &Path) -> Result<String> {
    Ok(decode(&read_bytes(path)?))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
    let bytes = opened.map_err(unreadable).and_then(|(size, file)| read_limited(file, size));
    bytes.map_err(|error| error.in_file(path))
}

/// Reads to the end. `size` is the size where it is known beforehand, and else 0.
pub(crate) fn read_limited(source: impl Read, size: u64) -> Result<Vec<u8>> {
    let (mut bytes, most) = (vec![], limits::FILE_BYTES >> 30);
    if size <= limits::FILE_BYTES {
        source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    require!(
        size.max(bytes.len() as u64) <= limits::FILE_BYTES,
        "the input is larger than {most} GiB",
        "check the path, or split the file"
    );
    Ok(bytes)
}

fn unreadable(cause: std::io::Error) -> Error {
    Error::input(format!("cannot read the file: {cause}"))
        .remedy("check the path; in a config it is relative to the config")
}

/// Bytes of a legacy code page become U+FFFD. That is harmless in a comment and an error elsewhere.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let unmarked = match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    // A byte-order mark overrides the guess.
    let (text, _, _) = unmarked.decode(bytes);
    // MS-DOS ended a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// The lines from the first that holds data, each with its number, less those without fields.
pub(crate) fn data_lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| fields(line).next().is_some());
    let next_lines = lines.clone().skip(1).map(|(_, line)| line).chain([""]);
    let titles =
        lines.clone().zip(next_lines).take_while(|((_, line), next)| is_title(line, next)).count();
    lines.skip(titles)
}

/// What a spreadsheet writes for a failed formula. Taken for a comment, it would hide its row.
const FAILED_CELLS: [&str; 7] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

fn uncommented(line: &str) -> &str {
    let is_comment = |&at: &usize| !FAILED_CELLS.iter().any(|cell| line[at..].starts_with(cell));
    let mark = line.match_indices(['#', '%']).map(|(at, _)| at).find(is_comment);
    let end = mark.into_iter().chain(line.find("//")).min();
    &line[..end.unwrap_or(line.len())]
}

/// Refuses two commas or semicolons around nothing, with more numbers to follow.
pub(crate) fn check_cells(line: &str) -> Result<()> {
    let is_empty = |cell: &&str| fields(cell).next().is_none();
    let cells = uncommented(line).split([',', ';']).skip_while(is_empty);
    let has_hole = line.contains([',', ';'])
        && cells.skip_while(|cell| !is_empty(cell)).any(|cell| !is_empty(&cell));
    require!(!has_hole, "a cell is empty", "write every value, also the zeros");
    Ok(())
}

/// Whether a line has a comma between digits, and something else that separates its numbers.
pub(crate) fn has_decimal_comma(line: &str) -> bool {
    let line = uncommented(line).trim().as_bytes();
    let has_inner_comma =
        line.windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
    let has_other_separator = line.windows(3).any(|three| {
        matches!(
            three,
            [b'0'..=b'9', b';' | b' ' | b'\t', b'0'..=b'9' | b'-' | b' ']
                | [b'"', b',' | b';', b'"']
        )
    });
    has_inner_comma && has_other_separator && !line.contains(&b'.')
}

pub(crate) fn not_a(what: &str, field: &str) -> Error {
    let shown: String = field.chars().take(24).flat_map(char::escape_debug).collect();
    Error::input(format!("`{shown}` is not a {what}"))
        .remedy("correct it, or start a comment with #")
}

/// The fields of a line, before any comment and whatever separates or quotes them.
pub(crate) fn fields(line: &str) -> impl Iterator<Item = &str> + Clone {
    let is_separator = |c: char| c.is_whitespace() || ",;|\"'[]{}\u{200b}\u{feff}".contains(c);
    uncommented(line).split(is_separator).filter(|field| !field.is_empty())
}

/// A number, also with a typographic minus.
pub(crate) fn number(field: &str) -> Option<f64> {
    match field.strip_prefix(['−', '–']) {
        Some(magnitude) => magnitude.parse().ok().map(|value: f64| -value),
        None => field.parse().ok(),
    }
}

/// A lone dash, also a typographic one, which stands for a zero block.
pub(crate) fn is_dash(field: &str) -> bool {
    matches!(field, "-" | "−" | "–")
}

/// Whether a line before the data is a title or a header, and not data with a slip in it.
fn is_title(line: &str, next_line: &str) -> bool {
    let is_word = |field: &str| number(field).is_none() && !is_dash(field);
    let (words, all) = (fields(line).filter(|field| is_word(field)).count(), fields(line).count());
    let starts_with_word = fields(line).next().is_some_and(|field| {
        is_word(field) && field.len() > 1 && field.starts_with(char::is_alphabetic)
    });
    // No format has a header of more than three numbers, so a longer line is a row.
    let width = fields(next_line).count();
    let is_damaged_row = words == 1 && width > 3 && (width..=width + 1).contains(&all);
    !is_damaged_row && (starts_with_word || 2 * words > all)
}

//! From the bytes of a file, however it was saved, to text with plain line ends and spaces.

use crate::MAX_BYTES;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The text of a file, or of standard input for `-`. The error names the file and the cause.
pub fn read_text(path: &Path) -> Result<String, String> {
    let failure = |cause: &dyn std::fmt::Display| format!("cannot read {}: {cause}", path.display());
    let too_large = || failure(&format_args!("it is larger than the limit of {} MB", MAX_BYTES >> 20));
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes)
    } else {
        let file = File::open(path).map_err(|error| failure(&error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        if size > MAX_BYTES {
            return Err(too_large());
        }
        bytes.try_reserve_exact(size as usize + 1).map_err(|error| failure(&error))?;
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes)
    };
    if read.map_err(|error| failure(&error))? as u64 > MAX_BYTES {
        return Err(too_large());
    }
    decode(bytes).map_err(|cause| failure(&cause))
}

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that are not UTF-8 are taken as Latin-1.
pub fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    let text = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] => wide(&bytes, 4, false)?,
        [0, 0, 0xFE, 0xFF, ..] => wide(&bytes, 4, true)?,
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => wide(&bytes, 2, false)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => wide(&bytes, 2, true)?,
        _ if is_compressed(&bytes) => return Err("it is compressed; unpack it first"),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let mut text = String::new();
            for chunk in error.as_bytes().utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
            }
            text
        }),
    };
    if text.contains('\0') {
        return Err("it holds binary data, not text");
    }
    if text.is_ascii() && !text.contains('\r') && !text.contains('\u{1A}') {
        return Ok(text);
    }
    let plain = |c: char| match c {
        '\r' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{FEFF}' | '\u{200B}' | '\u{2060}' | '\u{AD}' | '\u{1A}' => None,
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    };
    Ok(text.replace("\r\n", "\n").chars().filter_map(plain).collect())
}

/// Whether the bytes start as a file of gzip, zip, xz, zstd, 7-Zip or bzip2 does.
fn is_compressed(bytes: &[u8]) -> bool {
    let marks: [&[u8]; 5] = [b"\x1F\x8B", b"PK\x03\x04", b"\xFD7zXZ", b"\x28\xB5\x2F\xFD", b"7z\xBC\xAF"];
    let is_bzip2 = bytes.starts_with(b"BZh") && bytes.get(4..10) == Some(b"1AY&SY");
    is_bzip2 || marks.iter().any(|mark| bytes.starts_with(mark))
}

fn wide(bytes: &[u8], width: usize, big_endian: bool) -> Result<String, &'static str> {
    let unit = |chunk: &[u8]| {
        let join = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        if big_endian { chunk.iter().fold(0, join) } else { chunk.iter().rev().fold(0, join) }
    };
    let units = bytes.chunks_exact(width).map(unit);
    let text: Option<String> = match width {
        _ if !bytes.len().is_multiple_of(width) => None,
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    text.ok_or("it starts like UTF-16 or UTF-32, but is cut off or is not text")
}

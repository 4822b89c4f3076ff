//! NumPy's `.npz`: a zip archive with a `.npy` file for each array, as `numpy.lib.format` defines it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::variables::{self, Variable};
use super::{Array, npy};
use crate::files::{Fault, Input, Notes, Reading, Result, Wanted, input, quote};

const MAX_MEMBERS: u64 = 10_000;

/// The count of files in a ZIP64 end record (APPNOTE 4.3.14), or else 0. Their directory might not fit in memory.
fn stated_members(mut file: &File) -> io::Result<u64> {
    let mut tail = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(1 << 17)))?;
    file.read_to_end(&mut tail)?;
    let is_record = |bytes: &&[u8]| bytes.starts_with(b"PK\x06\x06") && bytes[56..] == *b"PK\x06\x07";
    let count = tail.windows(60).rfind(is_record).and_then(|record| record[32..].first_chunk());
    Ok(count.map_or(0, |&count| u64::from_le_bytes(count)))
}

pub(crate) fn open(input: Input, reading: &Reading, wanted: &Wanted, notes: &mut Notes) -> Result<Array> {
    let limit = wanted.unpacked_limit();
    let file = input.file.map_or_else(|| input::store(input.stream, Some(limit)), Ok)?;
    let damaged = |cause| format!("it is a damaged archive or workbook, and no .npz: {cause}");
    let check = |count| {
        (count <= MAX_MEMBERS).then_some(()).ok_or(format!("an archive may have up to {MAX_MEMBERS} files"))
    };
    check(stated_members(&file)?)?;
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    check(archive.len() as u64)?;
    let mut variables = Vec::new();
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        let Some(name) = name.strip_suffix(".npy").map(str::to_owned) else {
            refuse!("it is an archive or a workbook with {}, and no .npz; save CSV or .npy", quote(&name));
        };
        let header = npy::header(&mut member).ok().map(|(header, _)| header);
        let element = header.as_ref().and_then(|header| npy::element(&header.dtype()));
        let axes = header.iter().flat_map(npy::axes).collect();
        let (is_complex, data) = (element.is_some_and(|element| element.complex), element.map(|_| index));
        variables.push(Variable { name, axes, is_complex, data: data.ok_or("no plain numbers") });
    }
    let (variable, &index) = variables::choose(&variables, reading, wanted, notes)?;
    let member = archive.by_index(index).map_err(damaged)?;
    let read = || {
        limit.check(member.size() as usize)?;
        // Unpacking it whole checks its CRC before any frame is given out.
        npy::open(Input::of_file("", input::store(member, Some(limit))?)?, reading, wanted)
    };
    read().map_err(|Fault(_, cause)| format!("in its array {}, {cause}", quote(&variable.name)).into())
}

//! A user's own frames of bits or LLRs, as text or as a NumPy array.

use npyz::{NpyFile, WriterBuilder};

use super::text;
use crate::error::require;
use crate::{Error, Result};

/// What the numbers of a frame are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Bits,
    Llrs,
}

impl Content {
    fn check(self, value: f64) -> Result<f32> {
        let is_bit = value == 0.0 || value == 1.0;
        require!(self == Self::Llrs || is_bit, "{value} is not a bit", "use 0 and 1");
        require!(!value.is_nan(), "an LLR is not a number", "use 0 where nothing is known");
        Ok(value as f32)
    }
}

/// Frames of `length` numbers each. Messages call the input `name`.
pub(crate) fn parse(
    bytes: &[u8],
    name: &str,
    content: Content,
    length: usize,
) -> Result<Vec<Vec<f32>>> {
    let values = match bytes.starts_with(b"\x93NUMPY") {
        true => parse_npy(bytes, content, length),
        false => parse_text(&text::decode(bytes), name, content, length),
    };
    let frames = |values: Vec<f32>| {
        let count = values.len();
        require!(
            count > 0 && count.is_multiple_of(length),
            "there are {count} values",
            "give one or more whole frames of {length}"
        );
        Ok(values.chunks(length).map(<[f32]>::to_vec).collect())
    };
    values.and_then(frames).map_err(|error| error.at(name))
}

/// A frame may take several lines, and a line may hold several whole frames.
fn parse_text(text: &str, name: &str, content: Content, length: usize) -> Result<Vec<f32>> {
    let mut values = vec![];
    for (number, line) in text::data_lines(text) {
        let before = values.len();
        let parsed = parse_line(line, content, &mut values).and_then(|()| {
            let (count, used) = (values.len() - before, before % length);
            require!(
                used + count <= length || used == 0 && count.is_multiple_of(length),
                "the {count} values of this line run past the end of a frame",
                "a frame has {length} values; check this line and the one before"
            );
            Ok(())
        });
        parsed.map_err(|error| error.at(format!("{name}:{number}")))?;
    }
    Ok(values)
}

fn parse_line(line: &str, content: Content, values: &mut Vec<f32>) -> Result<()> {
    text::check_cells(line)?;
    require!(
        !text::has_decimal_comma(line),
        "the commas here could be decimal marks or separators",
        "write numbers with a decimal point"
    );
    for field in text::fields(line) {
        if content == Content::Bits && field.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
            values.extend(field.bytes().map(|digit| f32::from(digit - b'0')));
        } else {
            values.push(
                content.check(text::number(field).ok_or_else(|| text::not_a("number", field))?)?,
            );
        }
    }
    Ok(())
}

fn parse_npy(bytes: &[u8], content: Content, length: usize) -> Result<Vec<f32>> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::input(format!("this NumPy file cannot be read: {cause}"))
            .remedy("save an array of booleans, integers or floats with `numpy.save`")
    };
    let file = NpyFile::new(bytes).map_err(|error| damaged(&error))?;
    let shape = file.shape().to_vec();
    require!(
        shape.len() == 1 || shape.len() == 2 && shape[1] == length as u64,
        "the array has shape {shape:?}",
        "give a flat array, or one row of {length} values for each frame"
    );
    let is_by_column = shape.len() == 2 && file.order() == npyz::Order::Fortran;
    macro_rules! first_type_that_fits {
        ($file:ident: $($number:ty),*) => {{
            let mut values = None;
            $(if let Ok(data) = NpyFile::new(bytes).map_err(|error| damaged(&error))?.data::<$number>() {
                values = Some(data.map(|value| value.map(|value| value as f64)).collect::<Result<Vec<_>, _>>());
            })*
            values.or_else(|| Some($file.data::<bool>().ok()?.map(|value| value.map(f64::from)).collect()))
        }};
    }
    let values = first_type_that_fits!(file: f32, f64, i8, i16, i32, i64, u8, u16, u32, u64);
    let values = values
        .ok_or_else(|| damaged(&"its type is not a plain number"))?
        .map_err(|error| damaged(&error))?;
    let place = |index: usize| {
        if is_by_column { index % length * (values.len() / length) + index / length } else { index }
    };
    let checked = |index: usize| {
        content
            .check(values[place(index)])
            .map_err(|error| error.within(format!("value {index} (from 0)")))
    };
    (0..values.len()).map(checked).collect()
}

/// One frame a line, with spaces between its numbers.
pub(crate) fn to_text(frames: &[Vec<f32>]) -> Vec<u8> {
    let line = |frame: &Vec<f32>| Vec::from_iter(frame.iter().map(f32::to_string)).join(" ") + "\n";
    frames.iter().map(line).collect::<String>().into()
}

/// One frame a row: `uint8` for bits and `float32` for LLRs. There is at least one frame.
pub(crate) fn to_npy(frames: &[Vec<f32>], content: Content) -> Vec<u8> {
    fn write<T: npyz::AutoSerialize>(
        shape: [usize; 2],
        values: impl Iterator<Item = T>,
    ) -> std::io::Result<Vec<u8>> {
        let mut bytes = vec![];
        let options =
            npyz::WriteOptions::new().default_dtype().shape(&shape.map(|size| size as u64));
        let mut writer = options.writer(&mut bytes).begin_nd()?;
        writer.extend(values)?;
        writer.finish().map(|()| bytes)
    }
    let (shape, values) = ([frames.len(), frames[0].len()], frames.iter().flatten().copied());
    match content {
        Content::Bits => write(shape, values.map(|bit| bit as u8)),
        Content::Llrs => write(shape, values),
    }
    .expect("the array goes into memory")
}

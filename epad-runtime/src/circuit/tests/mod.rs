mod evaluation;
mod mistakes;
mod sample;
mod widths;

pub(crate) use sample::{Operations, Sample, WIDTHS};

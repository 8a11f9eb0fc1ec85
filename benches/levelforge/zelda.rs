use crate::Benchmark;

pub const ALL: &[Benchmark] = &[];

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tlars_fuzz::module(bytes));

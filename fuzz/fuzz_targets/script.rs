#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| djvukit_fuzz::script(data));

// Compiles the Rust half into lib/native.

import { run } from "./run.js";

run("cargo build --release --target wasm32-unknown-unknown --target-dir target");
run("cargo run -p bindgen --target-dir target -- target/wasm32-unknown-unknown/release/djvukit_wasm.wasm lib/native");

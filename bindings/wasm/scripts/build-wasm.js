// Compiles the Rust half into lib/native.

import { run } from "./run.js";

const TARGET = "wasm32-unknown-unknown";

run(`cargo build --locked --release --target ${TARGET} --target-dir target`);
for (const [crate, name] of Object.entries({ djvukit_wasm: "djvukit", djvukit_wasm_pdf: "djvukit_pdf" })) {
  run(`cargo run --locked -p bindgen --target-dir target -- target/${TARGET}/release/${crate}.wasm lib/native ${name}`);
}

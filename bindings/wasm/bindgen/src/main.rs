//! Writes the JavaScript glue for a WebAssembly file, as the `wasm-bindgen` command does.
//!
//! That command must have exactly the version of the crate. Here one lock file sees to that.

use std::env;
use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [input, folder, name] = &arguments[..] else { return Err("usage: bindgen WASM FOLDER NAME".into()) };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(input).out_name(name).web(true)?.typescript(true).omit_default_module_path(false);
    Ok(bindgen.remove_name_section(true).remove_producers_section(true).generate(folder)?)
}

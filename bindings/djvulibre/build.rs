//! Gives the shared library the name that programs ask the loader for.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |key: &str, value: &str| env::var(key).is_ok_and(|own| own == value);
    if is("CARGO_CFG_TARGET_VENDOR", "apple") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libdjvulibre.21.dylib");
    } else if is("CARGO_CFG_TARGET_FAMILY", "unix") {
        // Viewers unload their plugins, and our threads may still be running then.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libdjvulibre.so.21,-z,nodelete");
    }
}

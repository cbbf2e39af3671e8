//! Rebuilds when a folder that `include_dir!` compiles in has changed.

fn main() {
    for folder in ["data", "forms", "keymaps", "themes"] {
        println!("cargo:rerun-if-changed={folder}");
    }
}

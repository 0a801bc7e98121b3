//! Lists the files that `bfasp init` writes, so that the binary can embed them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // `configs` is a link, which packaging follows. Git on Windows may check it out as a file.
    let configs = if Path::new("configs").is_dir() { "configs" } else { "../../configs" };
    let mut entries = Vec::new();
    for (name, folder) in [("configs", configs), ("models", "examples/models")] {
        println!("cargo::rerun-if-changed={folder}");
        list(name, &std::path::absolute(folder)?, &mut entries)?;
    }
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("files.rs"), format!("&[{}]", entries.join(",\n")))
}

fn list(name: &str, path: &Path, entries: &mut Vec<String>) -> io::Result<()> {
    if path.is_dir() {
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            list(&format!("{name}/{}", entry.file_name().display()), &entry.path(), entries)?;
        }
    } else if !name.contains("/.") {
        entries.push(format!("({name:?}, include_bytes!({path:?}))"));
    }
    Ok(())
}

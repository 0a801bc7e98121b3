//! Any bytes as a sweep config. Planning a sweep runs nothing.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use bfasp_bench::{Host, Selection, Sweep};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = TempDir::new().unwrap();
    for name in ["a.mzn", "a.dzn", "b.dzn"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    folder
});

libfuzzer_sys::fuzz_target!(|config: &[u8]| {
    // Planning reads the files that a config names, so none may lie outside the folder.
    let text = bfasp_lang::decode(config.to_vec());
    if ["/", "..", "\\u", "\\U", "\\x", "\\\n", "\\\r", "\\ ", "\\\t"]
        .iter()
        .any(|way_out| text.contains(way_out))
    {
        return;
    }
    let path = FOLDER.path().join("config.toml");
    fs::write(&path, config).unwrap();
    let host = Host::new([("exhaustive".to_owned(), true), ("magic".to_owned(), false)], |_| Ok(()));
    let _ = Sweep::plan(&path, &FOLDER.path().join("results"), Selection::default(), &host);
});

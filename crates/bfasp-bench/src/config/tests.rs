use super::*;

const ROADS: &str = "name = \"x\"\nstrategies = [\"magic\"]\n";
const GENERATOR: &str = "[generator]\nfamily = \"roadcon\"\nrows = [{ nodes = 10, sccs = 2 }]\n";

fn load(bytes: impl AsRef<[u8]>) -> std::result::Result<Config, String> {
    let folder = tempfile::tempdir().unwrap();
    for file in ["m.mzn", "n100.dzn", "n20.DZN", "._n20.dzn"] {
        fs::write(folder.path().join(file), "").unwrap();
    }
    let path = folder.path().join("c.toml");
    fs::write(&path, bytes).unwrap();
    let strategies = [("magic".to_owned(), false), ("bottom-up".to_owned(), true)];
    let host = Host::new(strategies, |words| match words[2].starts_with("--turbo") {
        true => Err("no such option".into()),
        false => Ok(()),
    });
    Config::load(&path, &host).map_err(|error| error.0.replace(&format!("{}/", folder.path().display()), ""))
}

fn rows(config: &Config) -> Vec<String> {
    config.rows.iter().map(|row| row.parameters.to_string()).collect()
}

#[test]
fn lists_make_grids_of_rows_and_columns() {
    let generator = GENERATOR.replace("nodes = 10, sccs = 2", "sccs = [1, 2], nodes = [10, 20]");
    let peers = "[[peers]]\nname = 'p'\ncommand = ['sh', '-t{threads}']\nstatus.optimal = 'x'\n";
    let options = "[options]\nthreads = [1, 2]\nsearch = ['a', 'b']\n";
    let config = load(format!("{ROADS}seeds = [7, 3]\n{generator}{options}{peers}")).unwrap();
    assert_eq!(rows(&config), ["sccs=1 nodes=10", "sccs=1 nodes=20", "sccs=2 nodes=10", "sccs=2 nodes=20"]);
    assert_eq!(config.seeds, [Some(7), Some(3)]);
    let options: Vec<String> = config.contenders.iter().map(|own| own.column.options.to_string()).collect();
    assert_eq!(options[2..], ["threads=2 search=a", "threads=2 search=b", "threads=1", "threads=2"]);
}

#[test]
fn instance_files_are_found_beside_the_config_in_natural_order() {
    let config =
        load(format!("{ROADS}model = 'm.mzn'\ninstances = ['*.dzn', 'n100.dzn']\nparameters.k = 1")).unwrap();
    assert_eq!(rows(&config), ["instance=n20.DZN k=1", "instance=n100.dzn k=1"]);
}

#[test]
fn files_are_read_as_people_save_them() {
    let text = format!("# caf\u{e9}\n{ROADS}{GENERATOR}");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 5] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in variants {
        assert_eq!(rows(&load(bytes).unwrap()), ["nodes=10 sccs=2"]);
    }
}

#[test]
fn faults_give_place_cause_and_remedy() {
    let top = |line: &str| format!("{ROADS}{line}\n{GENERATOR}");
    let peer = |lines: &str| top(&format!("[[peers]]\nname = 'p'\n{lines}"));
    let cases = [
        (top("seed = 3"), "3:1: unknown key `seed`", "did you mean `seeds`?"),
        (top("limits = { second = 3 }"), "3:12: unknown key `second`", "did you mean `seconds`?"),
        (top("seeds =\u{a0}3"), "3:8: ", "holds U+00A0"),
        (top("seeds = 0"), "3:9: `seeds` must be a count", "seeds = 10"),
        (top("seeds = [1, 1]"), "3:9: the seed 1 is listed twice", ""),
        (top("seeds = 9000000000000"), "3:9: `seeds` must be a count", ""),
        (top("repetitions = 4000000000"), "1:8: this sweep has more than", ""),
        (top("limits.seconds = nan"), "3:18: a time limit must be", ""),
        (top("limits.memory = '8'"), "3:17: `8` is not a size", "8 GiB"),
        (top("options.threads = 0"), "3:19: `threads` must be", ""),
        (top("options.turbo = true"), "3:9: no such option", ""),
        (top("options.time_limit = 3"), "3:9: the sweep itself decides", ""),
        (top("model = 'none.mzn'"), "3:9: there is no file `none.mzn`", "relative to the config"),
        (top("instances = ['*.dzn']"), "3:13: a config has either", ""),
        (
            top("").replace("magic", "botom-up"),
            "2:15: unknown strategy `botom-up`",
            "did you mean `bottom-up`?",
        ),
        (top("").replace("\"x\"", "\"../x\""), "1:8: the name must", ""),
        (top("").replace("roadcon", "roadcom"), "5:10: unknown family", "did you mean `roadcon`?"),
        (top("").replace("nodes", "node"), "6:11: unknown parameter `node`", "did you mean `nodes`?"),
        (top("").replace("10", "-1"), "6:9: `nodes` must be a whole number", ""),
        (top("").replace("10", "[]"), "6:19: `nodes` has no value", ""),
        (format!("{ROADS}model = 'm.mzn'\ninstances = ['*.json']"), "4:14: no file matches", ""),
        (ROADS.to_owned(), "1:8: this sweep has no `model`", ""),
        (String::new(), "1:1: the key `name` is missing", ""),
        (peer("command = ['no-such-solver']\nstatus.optimal = 'x'"), "5:12: cannot find a program", "PATH"),
        (peer("command = ['sh', '{fact}']\nstatus.optimal = 'x'"), "5:18: unknown placeholder", "`facts`?"),
        (peer("command = ['sh']\nstatus.optimal = '('"), "6:18: this is not a regular expression", ""),
        (peer("command = ['sh']\nstatus.optimal = 'x'\nobjective = 'x'"), "7:13: this pattern needs", ""),
        (peer("command = ['sh']"), "4:8: the peer `p` has no `status`", ""),
    ];
    for (text, cause, remedy) in cases {
        let error = load(&text).err().unwrap_or_default();
        assert!(
            error.starts_with(&format!("c.toml:{cause}")) && error.contains(remedy),
            "{text}\ngave: {error}"
        );
    }
}

use super::*;

#[test]
fn solver_options_are_columns_and_instance_files_are_rows() {
    let config = "strategies = ['bottom-up']\ninstances = ['data/*']\n\
                  options.search = ['branch-and-bound', 'core-guided']";
    let dir = project(config, &[("data/a b.dzn", "n = 4;"), ("data/c.json", "{\"n\": 5}")]);
    // From another folder, since paths are relative to the config.
    bfasp(dir.path().join("data"), "sweep ../c.toml --results ../results --reports ../reports").exits(0);
    let table = read(&dir, "reports/s/table.md");
    assert_eq!(column(&dir, "/objective"), "4 4 5 5");
    assert!(
        table.contains("bottom-up search=core-guided Solve") && table.contains("| data/a b.dzn |"),
        "{table}"
    );
    assert!(column(&dir, "/command").contains("'data/a b.dzn' --strategy=bottom-up --search=core-guided"));
}

#[test]
fn instance_files_can_be_whole_models() {
    let config = "name = 's'\nstrategies = ['magic']\ninstances = ['*.mzn']";
    let dir = folder(&[
        ("c.toml", config),
        ("a.mzn", "var 1..3: x; solve maximize x;"),
        ("b.mzn", "constraint false;"),
    ]);
    sweep(&dir, "");
    assert_eq!([column(&dir, "/status"), column(&dir, "/sense")], ["optimal unsatisfiable", "maximize null"]);
}

#[test]
fn an_option_reaches_the_run_and_a_wrong_one_is_caught_before() {
    let dir = project("strategies = ['exhaustive']\nparameters.n = 1\noptions.max_rules = [0, 99]", &[]);
    sweep(&dir, "");
    assert_eq!(column(&dir, "/status"), "error optimal");
    edit(&dir, "c.toml", "max_rules", "max_rule");
    bfasp(&dir, "sweep c.toml").fails(1, "c.toml:5:9: unknown option; did you mean `max-rules`?");
    edit(&dir, "c.toml", "max_rule", "search");
    bfasp(&dir, "sweep c.toml").fails(1, "c.toml:5:9: invalid value '0'");
}

#[test]
fn a_users_generator_gets_each_row_and_seed_once() {
    let config = "strategies = ['magic', 'bottom-up']\nseeds = [1, 3]\n\
                  [generator]\ncommand = ['sh', 'make.sh', '{size}', '{seed}']\nrows = [{ size = [2, 5] }]";
    let dir = project(config, &[("make.sh", "echo >> calls; echo \"n = $1 + $2;\"")]);
    sweep(&dir, "");
    assert_eq!(column(&dir, "/objective"), "3 3 5 5 6 6 8 8");
    assert_eq!(read(&dir, "calls").lines().count(), 4);
    write(&dir, "make.sh", "echo no luck >&2; exit 3");
    bfasp(&dir, "sweep c.toml").fails(1, "cannot generate size=2: `sh` ended with exit code 3\nno luck");
}

#[test]
fn a_sweep_can_stop_after_grounding() {
    let config = "strategies = ['bottom-up']\nparameters.n = 1\nground_only = true\n\
                  [[peers]]\nname = 'p'\ncommand = ['echo', '12 rules']\nrules = '(\\d+) rules'";
    let dir = project(config, &[]);
    sweep(&dir, "");
    assert!(read(&dir, "reports/s/table.md").contains("| n | bottom-up Flat | p Total |"));
    assert_eq!([column(&dir, "/status"), column(&dir, "/rules")], ["grounded grounded", "1 12"]);
}

#[test]
fn the_paper_configs_plan_all_of_its_instances() {
    let dir = folder(&[]);
    bfasp(&dir, "init .").exits(0);
    let sizes =
        [("roadcon", 50), ("utilpol", 60), ("companycon", 60), ("roadcon-hard", 25), ("utilpol-hard", 30)];
    for (name, instances) in sizes {
        let runs = bfasp(&dir, &format!("sweep configs/{name}.toml --dry-run --only magic-bounds")).text();
        assert_eq!(runs.lines().count(), instances, "{name}");
    }
}

//! Specs, overrides and lock files.

use crate::support::Folder;

#[test]
fn the_spec_from_init_is_the_embedded_default_and_is_never_overwritten() {
    let folder = Folder::new();
    folder.run("init");
    assert_eq!(folder.json("inspect polarperm.toml"), folder.json("inspect"));
    folder.write("polarperm.toml", "mine");
    folder.refuses("init", &["polarperm.toml", "exists"]);
    assert_eq!(folder.read("polarperm.toml"), "mine");
}

#[test]
fn a_lock_file_locks_to_itself() {
    let folder = Folder::new();
    for settings in [
        "",
        "--set code.construction=joint --set hardware.cores=3 --set hardware.stop_after=2 --set quantization.gain=0.1",
        "--set code.n=4 --set code.k=4 --set hardware.nodes=PLAIN",
        "--set hardware.cores=4 --set hardware.stage_rows=0",
    ] {
        let lock = folder.run(&format!("inspect --lock {settings}"));
        folder.write("lock.toml", &lock);
        assert_eq!(folder.run("inspect lock.toml --lock"), lock);
        let cycles = |spec: &str| folder.json(&format!("inspect {spec}"))["decode_cycles"].clone();
        assert_eq!(cycles("lock.toml"), cycles(settings));
    }
}

#[test]
fn a_left_out_size_and_distance_shrink_to_what_exists() {
    let folder = Folder::new();
    assert_eq!(folder.json("inspect --set code.n=8 --set code.k=4")["size"], 6);
    let design = folder.json("inspect --set code.n=16 --set code.k=8");
    assert_eq!((&design["size"], &design["ensemble"]["min_distance"]), (&16.into(), &2.into()));
}

#[test]
fn a_wrong_spec_is_refused_with_its_place_and_what_would_be_right() {
    let folder = Folder::new();
    let code = "[code]\nn = 8\nk = 4\n";
    let cases: [(&str, &[&str]); 22] = [
        ("", &["bad.toml", "code.n is missing"]),
        ("[code\n", &["bad.toml:1", "not valid TOML"]),
        ("[code]\nn = 100\nk = 4", &["bad.toml:2:5", "64 or 128"]),
        ("[code]\nn = 8\nk = 9", &["bad.toml:3:5", "from 1 to 8"]),
        ("[code]\nn = 2048\nk = 9", &["5G", "\"ga\""]),
        ("[code]\nn = 8\nfrozen = [0, 1, 1]", &["bad.toml:3:17", "twice"]),
        ("[code]\nn = 32\nk = 10\nconstruction = 'reed-muller'", &["k = 6 and k = 16"]),
        ("format_version = 3\nnew_key = 1", &["newer"]),
        (&format!("name = 'module'\n{code}"), &["keyword"]),
        (&format!("name = 'a b'\n{code}"), &["identifier"]),
        (&format!("{code}frozen = [0]"), &["code.k has no effect"]),
        (&format!("{code}lanes = 2"), &["bad.toml:4:1", "hardware.lanes?"]),
        (&format!("{code}[quantisation]\ngain = 1"), &["[quantization]?"]),
        (&format!("{code}[quantization]\ngain = nan"), &["quantization.gain", "NaN"]),
        (&format!("{code}[ensemble]\nsize = 7"), &["size = 6"]),
        (&format!("{code}[ensemble]\nsize = 6\nmin_distance = 3"), &["min_distance = 2", "size = 3"]),
        (&format!("{code}[ensemble]\nseed = 3"), &["ensemble.seed has no effect"]),
        (&format!("{code}[ensemble]\ncolumns = [[1, 2, 3]]"), &["bad.toml:5:19", "singular", "7 would do"]),
        (&format!("{code}[hardware]\nstop_after = 2"), &["hardware.stop_after has no effect"]),
        (&format!("{code}[hardware]\nstage_rows = 1"), &["hardware.stage_rows has no effect"]),
        (
            &format!("{code}[hardware]\ncores = 1\nlanes = 1\nstage_rows = 3"),
            &["stage_rows", "such as 2 or 4"],
        ),
        (&format!("{code}[hardware]\ncores = 1\nstage_rows = 2"), &["stage_rows", "from 0 to 1"]),
    ];
    for (spec, words) in cases {
        folder.write("bad.toml", spec);
        folder.refuses("inspect bad.toml", words);
    }
    for (line, cause) in [("n\u{a0}= 8", "no-break space"), ("frozen_file = \"C:\\data\"", "forward slashes")]
    {
        folder.write("bad.toml", format!("[code]\n{line}"));
        folder.refuses("inspect bad.toml", &["bad.toml:2", cause]);
    }
    folder.refuses("inspect --set code.m=3", &["--set code.m=3", "unknown key"]);
    folder.refuses("inspect --set ensemble.method=automorphism", &["trained"]);
    folder.refuses("inspect missing.toml", &["missing.toml"]);
}

//! Inputs that are too large, and requests that cannot succeed.

use std::process::Command;

use crate::formats::gzip;
use crate::support::Folder;

#[cfg(target_os = "linux")]
#[test]
fn an_input_past_its_limit_is_refused_within_a_gigabyte() {
    let folder = Folder::new();
    let small = "--set code.n=8 --set code.k=4";
    folder.run(&format!("simulate {small} --snr 1 --max-frames 64 -o r"));
    folder.write("big.toml", format!("[code]\nn = 8\nfrozen = [{}]", "0,".repeat(25_000_000)));
    folder.write("deep.toml", format!("x = [{}]", "{a.a.a.a.a.a=1},".repeat(100_000)));
    folder.write("big.json", format!("{{\"points\": [{}0]}}", "0,".repeat(1_100_000)));
    folder.write(
        "rows.csv",
        (0..30_000).fold("ebn0,bler\n".to_owned(), |text, x| text + &format!("{x}e-3,0.1\n")),
    );
    // Two gibibytes, once unpacked.
    folder.write("big.gz", gzip(" ".repeat(1 << 20)).repeat(2048));
    folder.write("far.hex", "@ffffffffffff 00");
    folder.write("busy.mif", format!("DEPTH=1048576; CONTENT BEGIN {}", "[0..FFFFF] : 0;".repeat(10_000)));
    // The end of a ZIP64 archive of 2^32 files.
    folder
        .write("many.npz", [&b"PK\x03\x04PK\x06\x06"[..], &[0; 32], &[1], &[0; 19], b"PK\x06\x07"].concat());
    for (arguments, words) in [
        ("decode --input many.npz", "up to 10000 files"),
        ("inspect big.gz", "2 MiB"),
        ("inspect --set code.frozen_file=big.gz", "16 MiB"),
        ("decode --input big.gz --input-format mat", "64 MiB"),
        ("decode --input far.hex", "too far out of order"),
        ("decode --input busy.mif", "too far out of order"),
        ("inspect big.toml", "2 MiB, the limit for a spec"),
        ("inspect --set code.frozen_file=/dev/zero", "16 MiB"),
        ("inspect deep.toml", "is no spec"),
        ("report big.json -o out", "more than 1048576 values"),
        ("simulate --checkpoint big.json", "more than 1048576 values"),
        ("report r --overlay /dev/zero -o out", "32 MiB"),
        ("report r --overlay rows.csv -o out", "line 20002: an overlay may have up to 20000 points"),
        ("decode --input /dev/zero --input-format mat", "64 MiB"),
        ("synth --liberty /dev/zero", "256 MiB"),
    ] {
        let mut command = Command::new("sh");
        command.args([
            "-c",
            &format!("ulimit -v 1000000; exec \"$0\" {arguments}"),
            env!("CARGO_BIN_EXE_polarperm"),
        ]);
        let output = command.current_dir(folder.path("")).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(words), "{arguments}: {message}");
    }
    let library = polarperm::Design::from_toml(&"\n".repeat(3 << 20)).unwrap_err();
    assert!(library.to_string().contains("2 MiB"));
}

#[test]
fn a_request_that_cannot_succeed_is_refused_before_training() {
    let folder = Folder::new();
    folder.write("mine", "not polarperm's");
    let long = "--set code.n=8192 --set code.k=4096 --set code.construction=ga";
    for (arguments, words) in [
        (&*format!("generate {long} -o out"), "n <= 4096"),
        (&format!("run {long}"), "n <= 4096"),
        (&format!("vectors {long} -o out"), "n <= 4096"),
        (&format!("verify {long}"), "n <= 4096"),
        (&format!("synth {long}"), "n <= 4096"),
        ("generate -o mine/out", "mine/out"),
        ("generate -o out --set ensemble.size=4 --set hardware.cores=5", "from 1 to 4"),
        ("decode --input missing", "missing"),
        ("encode --input mine -o mine", "did not make it"),
        ("export -o mine", "did not make it"),
        ("verify --wave mine", "did not make it"),
        ("synth --liberty mine", "Liberty"),
        ("simulate --send noise", "code.crc"),
        ("simulate --checkpoint mine", "checkpoint"),
        ("simulate -o out --overlay mine", "ebn0_db"),
        ("sweep --channel-bits 8 --internal-bits 4", "--internal-bits"),
    ] {
        let output = folder.exits(2, &format!("{arguments} --set ensemble.method=trained"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains(words) && !message.contains("training"), "{arguments}: {message}");
    }
}

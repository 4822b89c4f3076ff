"""`simulate` on real ranks. Usage: test_mpi.py POLARPERM_WITH_MPI POLARPERM_WITHOUT"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

WITH_MPI, WITHOUT = sys.argv[1:3]
CODE = "--set code.n=16 --set code.k=8 --set ensemble.size=3"
# One point ends at its errors, and one at a frame count that is no whole number of chunks.
SHORT = f"simulate {CODE} --decoders float,fixed,scl2 --snr 0,4,9 --errors 300 --max-frames 10001 --json"
ENDLESS = f"simulate {CODE} --decoders fixed --snr 5 --errors 1e12 --checkpoint counts.json --json"
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader"]
if os.geteuid() == 0:
    MPIRUN.append("--allow-run-as-root")


def on(ranks, arguments, binary=WITH_MPI):
    return [*MPIRUN, "-n", str(ranks), binary, *arguments.split()]


class Ranks(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def finish(self, command, status=0):
        done = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, timeout=300, check=False
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def points(self, command):
        return json.loads(self.finish(command).stdout)["points"]

    def counted(self):
        path = self.folder / "counts.json"
        return (
            sum(point["frames"] for point in json.loads(path.read_text())["points"]) if path.exists() else 0
        )

    def stop_ranks(self, ranks, how, only=None):
        """Starts an endless run, and signals its ranks, or `only` one, once the checkpoint has grown."""
        before = self.counted()
        note_pid = ["sh", "-c", 'echo $$ >"pid$OMPI_COMM_WORLD_RANK"; exec "$@"', "sh", WITH_MPI]
        command = [*MPIRUN, "-n", str(ranks), *note_pid, *f"{ENDLESS} --max-frames 1e12 -o report".split()]
        job = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(job.terminate)
        while self.counted() <= before:
            self.assertIsNone(job.poll())
            time.sleep(0.05)
        for rank in range(ranks) if only is None else [only]:
            os.kill(int((self.folder / f"pid{rank}").read_text()), how)
        job.communicate(timeout=300)
        self.assertNotEqual(job.returncode, 0)

    def test_any_number_of_ranks_gives_the_counts_of_one_process(self):
        alone = self.points([WITHOUT, *SHORT.split()])
        self.assertEqual(self.points([WITH_MPI, *SHORT.split()]), alone)
        for ranks, threads in [(1, 1), (2, 1), (3, 2), (5, 1)]:
            self.assertEqual(self.points(on(ranks, f"{SHORT} --threads {threads}")), alone, ranks)

    def test_ranks_count_a_links_errors_and_false_alarms_as_one_process_does(self):
        link = "simulate --set code.link=uci --set code.a=16 --set code.e=64 --snr 0 --errors 50 --json"
        for arguments in [link, f"{link} --send other", f"{link} --channel rayleigh --modulation 16qam"]:
            self.assertEqual(self.points(on(2, arguments)), self.points([WITHOUT, *arguments.split()]))

    def test_every_rank_counts_and_only_the_first_needs_the_spec(self):
        (self.folder / "elsewhere").mkdir()
        (self.folder / "spec.toml").write_text("[code]\nn = 16\nk = 8")
        arguments = "simulate spec.toml --decoders fixed --snr 12 --max-frames 1e5 --threads 1"
        others = [":", "-n", "2", "--wdir", str(self.folder / "elsewhere"), WITH_MPI, *arguments.split()]
        self.assertRegex(self.finish(on(1, arguments) + others).stderr, "3 ranks counted from [1-9]")

    def test_a_job_that_is_stopped_or_loses_a_rank_resumes_to_the_same_counts(self):
        self.stop_ranks(3, signal.SIGTERM)
        results = json.loads((self.folder / "report/results.json").read_text())
        self.assertEqual((results["complete"], results["points"][0]["frames"]), (False, self.counted()))
        self.stop_ranks(2, signal.SIGKILL, only=1)

        # A checkpoint's limit may not fall on resuming, so the endless one is taken out of it.
        path, frames = self.folder / "counts.json", self.counted() + 10_001
        path.write_text(json.dumps(json.loads(path.read_text()) | {"max_frames": frames}))
        resumed = self.points(on(4, f"{ENDLESS} --max-frames {frames}"))
        path.unlink()
        self.assertEqual(resumed, self.points([WITHOUT, *f"{ENDLESS} --max-frames {frames}".split()]))

    def test_bad_input_is_reported_once_and_ends_every_rank(self):
        self.assertEqual(
            self.finish(on(3, "simulate missing.toml"), status=2).stderr.count("missing.toml"), 1
        )

    def test_a_process_that_mpi_starts_alone_in_a_job_of_several_refuses(self):
        done = self.finish(["env", "PMI_SIZE=4", "PMI_RANK=1", WITH_MPI, *ENDLESS.split()], status=1)
        self.assertIn("started 4 processes", done.stderr)
        self.assertFalse((self.folder / "counts.json").exists())

    def test_a_build_without_mpi_refuses_to_be_one_of_several_ranks(self):
        self.assertIn("--features mpi", self.finish(on(2, SHORT, WITHOUT), status=2).stderr)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])

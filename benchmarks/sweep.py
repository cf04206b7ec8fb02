"""The speed and the memory of sweeps of the geothermal ORC, with imports apart: python benchmarks/sweep.py

It times the grid of 400 points on one process and on two, in turns; checks that those, a resumed sweep and one on a
local Dask cluster give the same rows; and follows the resident memory over 10 000 points.
"""

from __future__ import annotations

import argparse
import statistics
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from cyclewright.flowsheets import geothermal_orc
from cyclewright.studies import sweep


def run(side: int, path: Path, **options: Any) -> tuple[pd.DataFrame, float]:
    vary = {"specific_speed": f"0.3:0.5:{side}", "velocity_ratio": f"0.64:0.76:{side}"}
    began = time.perf_counter()
    frame = sweep(geothermal_orc, vary, out=path, progress=False, **{"overwrite": True, **options})
    seconds = time.perf_counter() - began
    if failures := (frame["status"] != "converged").sum():
        raise SystemExit(f"{failures} of {len(frame)} points failed.")
    return frame, seconds


def spread(values: list[float]) -> str:
    return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def compare(name: str, frame: pd.DataFrame, plain: pd.DataFrame) -> None:
    pd.testing.assert_frame_equal(frame, plain, rtol=1e-9)
    largest = (frame.select_dtypes("number") / plain.select_dtypes("number") - 1).abs().max().max()
    print(f"  {name}: the same rows, to {largest:.0e}")


def speed(path: Path, repeats: int) -> None:
    turns = [(run(20, path, workers=1), run(20, path, workers=2)) for _ in range(repeats)]
    ones, twos = ([turn[i][1] for turn in turns] for i in (0, 1))
    print(f"400 points, all converged; median (range) of {repeats} runs")
    print(f"  one process: {spread(ones)} s\n  two processes: {spread(twos)} s")
    print(f"  ratio: {spread([one / two for one, two in zip(ones, twos, strict=True)])}")
    plain = turns[0][0][0]
    compare("two processes", turns[0][1][0], plain)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    compare("resumed", run(20, path, workers=1, overwrite=False)[0], plain)

    from distributed import Client, LocalCluster

    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        client.run(lambda: geothermal_orc().name)
        frame, seconds = run(20, path, client=client)
    compare(f"two Dask workers, {seconds:.2f} s", frame, plain)


def memory(path: Path, side: int, workers: int) -> None:
    """That of the largest process, since forked ones share most of theirs."""
    samples: list[tuple[int, float]] = []
    finished, own = threading.Event(), psutil.Process()
    path.unlink(missing_ok=True)

    def watch() -> None:
        while not finished.wait(0.25):
            try:
                samples.append(
                    (path.stat().st_size, max(each.memory_info().rss for each in [own, *own.children()]) / 1e6)
                )
            except (psutil.NoSuchProcess, FileNotFoundError):
                continue

    threading.Thread(target=watch, daemon=True).start()
    _, seconds = run(side, path, workers=workers)
    finished.set()
    shares = (0.1, 0.25, 0.5, 0.75, 1.0)
    peaks = [max(size for length, size in samples if length <= share * path.stat().st_size) for share in shares]
    print(f"{side**2} points with workers={workers} in {seconds:.0f} s; peak memory after")
    print("  " + ", ".join(f"{share:.0%}: {peak:.1f} MB" for share, peak in zip(shares, peaks, strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["speed", "memory"])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--side", type=int, default=100, help="of the square grid whose memory is followed")
    parser.add_argument("--workers", type=int, default=1, help="for that grid")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grid.csv")
        if arguments.only != "speed":
            memory(path, arguments.side, arguments.workers)
        if arguments.only != "memory":
            speed(path, arguments.repeats)


if __name__ == "__main__":
    main()

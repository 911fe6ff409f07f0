"""Runs a command, and prints its times, peak memory and exit code as JSON. Node cannot see a child's memory."""
import json
import resource
import subprocess
import sys
import time


def measure(command: list[str]) -> dict[str, object]:
    started = time.perf_counter()
    child = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False)
    seconds = time.perf_counter() - started
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return {
        "seconds": seconds,
        "cpuSeconds": usage.ru_utime + usage.ru_stime,
        "megabytes": usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024),
        "status": child.returncode,
        "stderr": child.stderr[-500:],
    }


print(json.dumps(measure(sys.argv[1:])))

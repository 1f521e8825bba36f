"""Every benchmark, each in a process of its own: python benchmarks/run_all.py"""

import subprocess
import sys
from pathlib import Path


def main():
    failed = []
    for script in sorted(set(Path(__file__).parent.glob("*.py")) - {Path(__file__)}):
        print(f"\n=== {script.stem} ===", flush=True)
        if subprocess.run([sys.executable, script], check=False).returncode:
            failed.append(script.stem)
    return f"Failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())

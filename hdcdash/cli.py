"""The `hdcdash` command."""

import argparse
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="hdcdash",
        description="Open the dashboard. Options such as --server.port go on to Streamlit.",
    )
    _, for_streamlit = parser.parse_known_args(sys.argv[1:] if argv is None else argv)
    from hdcdash.ui.launch import launch  # Streamlit is slow to import

    launch(for_streamlit)
    return 0

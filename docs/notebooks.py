"""Runs the notebooks, and keeps their outputs in them: python docs/notebooks.py"""

import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"


def executed(path: Path, folder: Path) -> Any:
    """In a kernel of this Python, whose files go to the folder."""
    book = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    where = {"metadata": {"path": str(folder)}}
    NotebookClient(book, kernel_name="python3", record_timing=False, resources=where).execute()
    for cell in book.cells:  # a warning names the kernel's own file, and the result repeats it
        if cell.cell_type == "code":
            cell.outputs = [x for x in cell.outputs if x.get("name") != "stderr"]
    return book


if __name__ == "__main__":
    for path in sorted(FOLDER.glob("*.ipynb")):
        with tempfile.TemporaryDirectory() as folder:
            nbformat.write(executed(path, Path(folder)), path)  # type: ignore[no-untyped-call]

"""Searches a folder of Markdown notes by meaning and by words. Only new and changed passages are embedded.

From a checkout:
    pip install . --requirement examples/notes/requirements.txt
    python examples/notes/notes.py FOLDER "what to cook tonight"
"""

import argparse
import re
import time
from itertools import islice
from pathlib import Path
from typing import Any

import wordllama  # type: ignore[import-not-found, import-untyped, unused-ignore]

import sectord

DIMENSIONS = 256
PASSAGES_PER_COMMIT = 256
# docs/good-results.md says how to choose these.
WEIGHT_OF_MEANING = 0.3
FLOOR_OF_MEANING = 0.2
PASSAGES_PER_NOTE = 2
RECENT_SECONDS = 7 * 24 * 60 * 60
BOOST_OF_RECENT = 1.2
PARAGRAPH = re.compile(r"\S.*(?:\n.*\S.*)*")


def load_model() -> Any:
    # The package holds the model, but looks for its tokenizer only in the cache directory.
    return wordllama.WordLlama.load(cache_dir=Path(wordllama.__file__).parent, disable_download=True)


def stamp_of(file: Path) -> str:
    status = file.stat()
    return f"{status.st_mtime_ns} {status.st_size}"


def passages_of(folder: Path, path: str) -> list[dict[str, Any]]:
    """One record for each paragraph, since one vector for a whole note would blur its topics."""
    text = (folder / path).read_text(encoding="utf-8", errors="replace")
    note = {"path": path, "modified": int((folder / path).stat().st_mtime)}
    return [
        {**note, "line": 1 + text.count("\n", 0, paragraph.start()), "text": paragraph[0]}
        for paragraph in PARAGRAPH.finditer(text)
    ]


def update(store: sectord.Store, passages: sectord.DefinedFile, folder: Path) -> None:
    files = store.define("files", key="path")
    known = {record["path"]: record["stamp"] for _, record in files.entries()}
    found = {file.relative_to(folder).as_posix(): stamp_of(file) for file in folder.rglob("*.md") if file.is_file()}
    changed = [path for path, stamp in sorted(found.items()) if known.get(path) != stamp]
    removed = sorted(known.keys() - found.keys())

    # A file's passages and its stamp change in one commit, so an interrupted run goes on where it stopped.
    for path in changed:
        records = passages_of(folder, path)
        with store.batch() as batch:
            # A passage whose text is stored already keeps its embedding, even if it has moved to another line.
            batch.on(passages).replace_where({"path": path}, records, key="text", merge=True)
            batch.on(files).put([{"path": path, "stamp": found[path]}])
    with store.batch() as batch:
        for file in (passages, files):
            batch.on(file).delete_where({"path": {"in": removed}})
    print(f"Read {len(changed)} of {len(found)} files, and removed {len(removed)}.")


def embed_missing(store: sectord.Store, passages: sectord.DefinedFile, model: Any) -> None:
    """Asks the store what lacks an embedding, and so also finishes the work of a run that was interrupted."""
    missing = passages.entries({"$not": {"embedding": {}}}, select=["text"])
    count = 0
    while entries := list(islice(missing, PASSAGES_PER_COMMIT)):
        embeddings = model.embed([entry.record["text"] for entry in entries])
        with store.batch() as batch:
            # The text is the key, so an id never gets another. If a second window has removed it, nothing matches.
            for entry, embedding in zip(entries, embeddings, strict=True):
                batch.on(passages).update_where({"$rid": entry.rid}, set={"embedding": embedding})
        count += len(entries)
    print(f"Passages embedded: {count}.")


def search(passages: sectord.DefinedFile, model: Any, query: str, explain: bool) -> None:
    hits = passages.search(
        query,
        mode="any",
        similar={"vector": model.embed([query])[0], "weight": WEIGHT_OF_MEANING, "min_score": FLOOR_OF_MEANING},
        per={"field": "path", "limit": PASSAGES_PER_NOTE},
        boost=[{"where": {"modified": {"gt": time.time() - RECENT_SECONDS}}, "by": BOOST_OF_RECENT}],
        # Without `select`, each hit would bring its embedding along.
        select=["path", "line", "text"],
        explain=explain,
        limit=5,
    )
    for hit in hits:
        print(f"{hit.record['path']}:{hit.record['line']}: {' '.join(hit.record['text'].split())[:100]}")
        if hit.explanation:
            print(f"    {hit.score:.2f} = {formula_of(hit.explanation)}")
    if not hits:
        print("Nothing matches.")


def formula_of(explanation: sectord.Explanation) -> str:
    shares = [f'{share.score:.2f} for "{share.word}"' for share in explanation.words]
    if explanation.vector:
        shares.append(f"{explanation.vector:.2f} for meaning")
    return f"({' + '.join(shares)})" + "".join(f" * {boost.by} for a recent note" for boost in explanation.boosts)


def main() -> None:
    parser = argparse.ArgumentParser(description="Searches a folder of Markdown notes by meaning and by words.")
    parser.add_argument("folder", type=Path, help="the notes; the store goes in its .sectord")
    parser.add_argument("query")
    parser.add_argument("--explain", action="store_true", help="show what each score is made of")
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")

    model = load_model()
    with sectord.open(arguments.folder / ".sectord") as store:
        passages = store.define(
            "passages",
            indexes=["path"],
            text={"fields": ["text"], "language": "english"},
            vector={"field": "embedding", "dimensions": DIMENSIONS, "model": "wordllama"},
        )
        update(store, passages, arguments.folder)
        embed_missing(store, passages, model)
        search(passages, model, arguments.query, arguments.explain)


if __name__ == "__main__":
    main()

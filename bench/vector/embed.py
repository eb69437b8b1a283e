"""Embeds a JSON list of texts from standard input, and writes the vectors to a file as float32, back to back."""

import json
import sys
from pathlib import Path

import wordllama

BATCH_TEXTS = 10_000


def main() -> None:
    # The package holds the model, but looks for its tokenizer only in the cache directory.
    model = wordllama.WordLlama.load(cache_dir=Path(wordllama.__file__).parent, disable_download=True)
    texts = json.load(sys.stdin.buffer)
    with Path(sys.argv[1]).open("wb") as output:
        for first in range(0, len(texts), BATCH_TEXTS):
            # A batch is padded to its longest text, so small ones waste less.
            output.write(model.embed(texts[first : first + BATCH_TEXTS], batch_size=4).astype("<f4").tobytes())


if __name__ == "__main__":
    main()
